<!-- Which action plays, and where a typed value goes. -->
<script lang="ts">
  import { Circle, Plus } from '@lucide/svelte';
  import { invoke } from '../../commands/syntax/parse.ts';
  import { formatAddress } from '../../document/address.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { AUTO_KEY } from '../view-state.ts';
  import { named, t } from '../locale.svelte.ts';
  import { chooseAction, layerNames, recordingLayer, rememberRange } from './clips.ts';
  import IconButton from '../shell/IconButton.svelte';

  let { editor }: { editor: Editor } = $props();
  const names = $derived(layerNames(editor));
  const playing = $derived(editor.activeActions);
  const recorder = $derived(recordingLayer(editor));
  const editCount = $derived.by(() => {
    let count = 0;
    for (const { edits } of editor.items.values()) count += edits?.size ?? 0;
    return count;
  });

  async function addAction(): Promise<void> {
    rememberRange(editor);
    const name = editor.scene.store.freeId('action');
    if (await editor.run(t('Add action'), 'action.create', { name })) editor.select([name]);
  }

  /** Of several actions that play, the last covers the others, so that is the one to record. */
  function toggleRecording(): void {
    const commands = playing.map((item) =>
      invoke('channel.value', {
        value: recorder === undefined && item === playing.at(-1),
        channel: formatAddress({ item, channel: 'record' }),
      }),
    );
    void editor.perform(t('Record into the action'), commands);
  }
</script>

<div class="layers">
  {#if editCount && !editor.isSetup}
    <span class="edits">{t('%1 not keyed', editCount)}</span>
    <button onclick={() => editor.run(t('Key edits'), 'edit.apply', { shown: true })}>
      {t('Key edits')}
    </button>
    <button onclick={() => editor.run(t('Discard edits'), 'edit.discard')}>{t('Discard')}</button>
  {/if}
  <label title={t('Which channels a typed value sets a key on')}>
    <span class="muted">{t('Auto-key')}</span>
    <select
      class:recording={editor.autoKey === 'all'}
      bind:value={editor.autoKey}
      onchange={() => editor.saveView({ autoKey: editor.autoKey })}
    >
      {#each AUTO_KEY as mode (mode)}<option value={mode}>{named(mode)}</option>{/each}
    </select>
  </label>
  <label title={t('The action that plays')}>
    <span class="muted">{t('Action')}</span>
    <select
      value={playing.length > 1 ? null : (playing[0] ?? '')}
      onchange={({ currentTarget }) => chooseAction(editor, currentTarget.value || undefined)}
    >
      {#if playing.length > 1}<option value={null} disabled>
          {t('%1 at once', playing.length)}
        </option>{/if}
      {#each names as [id, name] (id ?? '')}
        <option value={id ?? ''}>{id === undefined ? t('none') : name}</option>
      {/each}
    </select>
  </label>
  {#if playing.length}
    <button
      class="icon"
      class:recording={recorder !== undefined}
      aria-label={t('Record into the action')}
      aria-pressed={recorder !== undefined}
      title="{t('Record into the action')}&#10;{t(
        'New curves go to: %1',
        names.get(recorder) ?? '',
      )}"
      onclick={toggleRecording}
    >
      <Circle size={11} fill={recorder === undefined ? 'none' : 'currentColor'} />
    </button>
  {/if}
  <IconButton
    icon={Plus}
    size={14}
    label={t('Add action')}
    title={t('Add an action')}
    onclick={addAction}
  />
  <button
    aria-pressed={editor.isSetup}
    title={t('Show and edit the rest pose, without animation')}
    onclick={() => editor.run(t('Setup'), 'action.setup', { state: !editor.isSetup })}
  >
    {t('Setup')}
  </button>
</div>

<style>
  .layers,
  label {
    display: flex;
    align-items: center;
    gap: 5px;
    white-space: nowrap;
  }

  .layers {
    flex-wrap: wrap;
    justify-content: end;
    row-gap: 2px;
    padding-block: 2px;
  }

  label {
    margin-left: 6px;
  }

  select {
    max-width: 130px;
    height: 22px;
  }

  button:not(.icon) {
    padding: 3px 8px;
    background: var(--raised);
  }

  button[aria-pressed='true']:not(.icon),
  button[aria-pressed='true']:not(.icon):hover:enabled {
    background: var(--accent);
    color: var(--ground);
  }

  .layers .recording {
    color: var(--error);
  }

  .edits {
    color: var(--warning);
  }
</style>
