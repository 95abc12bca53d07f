<script lang="ts">
  import { untrack } from 'svelte';
  import { completeCommand } from '../../commands/completion.ts';
  import { isRequired } from '../../commands/define-command.ts';
  import { isScriptName } from '../../commands/script/scripts.ts';
  import { messageOf } from '../../core/errors.ts';
  import { linesOf } from '../../core/log.ts';
  import type { Editor } from '../editor.svelte.ts';
  import type { Scripts } from './scripts.svelte.ts';
  import type { Prompts } from '../commands/prompts.svelte.ts';
  import type { Transcript } from './transcript.svelte.ts';
  import { explained, named, t } from '../locale.svelte.ts';
  import Prompt, { type Suggestion } from './Prompt.svelte';

  interface Props {
    editor: Editor;
    scripts: Scripts;
    prompts: Prompts;
    transcript: Transcript;
  }

  let { editor, scripts, prompts, transcript }: Props = $props();
  // Completion follows the text, and need not be made again for each frame that plays.
  const { context } = untrack(() => editor.scene.runner);
  let text = $state('');
  const line = $derived(text.slice(text.lastIndexOf('\n') + 1));
  const { start, offers, command, argument } = $derived(
    completeCommand(line, context, [...scripts.files.keys()].filter(isScriptName)),
  );

  function suggest(): Suggestion[] {
    const before = text.slice(0, text.length - line.length + start);
    return offers.map(({ text, label, command, note = '' }) => ({
      text: before + text,
      label,
      note: command ? `${named(command.label)} · ${named(command.category)}` : explained(note),
    }));
  }

  async function onenter(typed: string): Promise<void> {
    let isEchoed = false;
    const onAnswer = (value: unknown): void => {
      if (!isEchoed) transcript.add('input', typed);
      isEchoed = true;
      transcript.add('answer', JSON.stringify(value));
    };
    const stop = editor.notices.log.listen((entry) => {
      if (entry?.level === 'info') transcript.add('note', linesOf(entry).join('\n'));
    });
    try {
      await editor.scene.perform(typed, {
        ...prompts.runOptions(),
        isInteractive: true,
        onAnswer,
      });
    } catch (error) {
      transcript.add('input', typed);
      transcript.add('error', messageOf(error));
    }
    stop();
    editor.refresh();
  }
</script>

<Prompt
  name="commands"
  label={t('Command')}
  placeholder={t('Type a command. Tab completes, and ↑ brings one back.')}
  lines={transcript.lines}
  bind:text
  {suggest}
  {onenter}
>
  {t('All that you do in the editor appears here as a command. Double-click one to use it again.')}
  {#snippet hint()}
    {#if command}
      <div class="hint">
        <code>
          {command.name}
          {#each Object.entries(command.args) as [name, spec] (name)}
            <span class:current={name === argument}>
              {isRequired(spec) ? `<${name}>` : `[${name}]`}
            </span>
          {/each}
        </code>
        <p class="muted">{explained(argument ? command.args[argument].help : command.help)}</p>
      </div>
    {/if}
  {/snippet}
</Prompt>

<style>
  .hint {
    padding: 6px 10px 0 22px;
  }

  span {
    margin-right: 1ch;
    color: var(--muted);
  }

  .current {
    color: var(--accent);
  }

  p {
    margin: 0;
  }
</style>
