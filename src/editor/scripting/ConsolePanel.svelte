<script lang="ts">
  import { untrack } from 'svelte';
  import type { Scenes } from '../scenes.svelte.ts';
  import type { Scripts } from './scripts.svelte.ts';
  import type { Prompts } from '../commands/prompts.svelte.ts';
  import { t } from '../locale.svelte.ts';
  import { openConsole } from './console.ts';
  import Prompt, { type Suggestion } from './Prompt.svelte';

  interface Props {
    scenes: Scenes;
    scripts: Scripts;
    prompts: Prompts;
  }

  let { scenes, scripts, prompts }: Props = $props();
  const { entries, transcript, enter } = untrack(() => openConsole(scenes, scripts, prompts));
  const EXAMPLE = "await scene.command('item.create', { type: 'locator' })";
  let text = $state('');

  function suggest(): Suggestion[] {
    const { start, names } = entries.complete(text);
    if (start === text.length && !text.endsWith('.')) return [];
    return names
      .map((label) => ({ label, text: text.slice(0, start) + label }))
      .filter((own) => own.text !== text);
  }
</script>

<Prompt
  name="console"
  label={t('JavaScript')}
  placeholder={t('Type JavaScript. Shift+Enter starts a new line.')}
  lines={transcript.lines}
  bind:text
  {suggest}
  isUnfinished={(code) => entries.isUnfinished(code)}
  onenter={enter}
>
  {t(
    'What you type here runs in this page. The open scene is “scene”, and each entry is one undo step.',
  )}
  <code>{EXAMPLE}</code>
</Prompt>

<style>
  code {
    display: block;
    margin-top: 8px;
  }
</style>
