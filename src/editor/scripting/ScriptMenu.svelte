<!-- The user's own scripts and plug-ins, under what the commands put into the Scripts menu. -->
<script lang="ts">
  import { Trash2, TriangleAlert } from '@lucide/svelte';
  import { commandRegistry } from '../../commands/define-command.ts';
  import { isScriptName } from '../../commands/script/scripts.ts';
  import { runCommand } from '../commands/command-actions.ts';
  import type { Editor } from '../editor.svelte.ts';
  import type { Scripts } from './scripts.svelte.ts';
  import type { Plugins } from './plugins.svelte.ts';
  import type { Prompts } from '../commands/prompts.svelte.ts';
  import { chooseFiles } from '../files.ts';
  import { t } from '../locale.svelte.ts';
  import IconButton from '../shell/IconButton.svelte';

  interface Props {
    editor: Editor;
    scripts: Scripts;
    plugins: Plugins;
    prompts: Prompts;
  }

  let { editor, scripts, plugins, prompts }: Props = $props();
  const { notices } = $derived(editor);
  const command = commandRegistry.require('script.run');
</script>

{#each scripts.files.keys() as name (name)}
  <div>
    {#if isScriptName(name)}
      <button
        title={t('Run %1', name)}
        onclick={() => runCommand(editor, prompts, { command, values: { name } })}
      >
        <code class="clip">@{name}</code>
      </button>
    {:else}
      <code class="clip plugin muted" title={t('A file that came with a script')}>{name}</code>
    {/if}
    <IconButton
      icon={Trash2}
      size={13}
      muted
      label={t('Forget %1', name)}
      onclick={() => scripts.remove(name)}
    />
  </div>
{/each}
<h2>{t('Plug-ins')}</h2>
<button
  onclick={() => notices.attempt(async () => plugins.propose(await chooseFiles(['.mjs', '.js'])))}
>
  {t('Load a plug-in…')}
</button>
{#each plugins.list as { bundle, failure, isOffered } (bundle)}
  <div title={failure}>
    <code class="clip plugin">{bundle.name}</code>
    {#if failure}<TriangleAlert size={13} color="var(--error)" aria-label={failure} />{/if}
    {#if isOffered}
      <span class="muted offered">{t('from the command line')}</span>
    {:else}
      <IconButton
        icon={Trash2}
        size={13}
        muted
        label={t('Remove %1', bundle.name)}
        onclick={() => notices.attempt(() => plugins.remove(bundle))}
      />
    {/if}
  </div>
{/each}

<style>
  div {
    display: flex;
    align-items: center;
  }

  .plugin {
    flex: 1;
    padding: 6px 8px;
  }

  .offered {
    padding-right: 8px;
  }
</style>
