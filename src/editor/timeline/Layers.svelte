<!-- Which action plays, and where a typed value goes. -->
<script lang="ts">
  import { Plus } from '@lucide/svelte';
  import { invoke } from '../../commands/parse.ts';
  import { actionsOf } from '../../compose/layers.ts';
  import { AUTO_KEY, type Editor } from '../editor.svelte.ts';
  import { named, t } from '../locale.svelte.ts';

  let { editor }: { editor: Editor } = $props();
  const actions = $derived(actionsOf(editor));
  const playing = $derived((void editor.edits, editor.scene.evaluation.activeActions));
  const editCount = $derived.by(() => {
    let count = 0;
    for (const { edits } of editor.items.values()) count += edits?.size ?? 0;
    return count;
  });

  const run = (step: string, ...call: Parameters<typeof invoke>): unknown =>
    editor.perform(step, [invoke(...call)]);

  async function addAction(): Promise<void> {
    const name = editor.scene.store.freeId('action');
    if (await run(t('Add action'), 'action.create', { name })) editor.select([name]);
  }
</script>

<div class="layers">
  {#if editCount && !editor.isSetup}
    <span class="edits">{t('%1 not keyed', editCount)}</span>
    <button onclick={() => run(t('Key edits'), 'edit.apply')}>{t('Key edits')}</button>
    <button onclick={() => run(t('Discard edits'), 'edit.discard')}>{t('Discard')}</button>
  {/if}
  <label title={t('Which channels a typed value sets a key on')}>
    <span class="muted">{t('Auto-key')}</span>
    <select
      class:recording={editor.autoKey === 'all'}
      bind:value={editor.autoKey}
      onchange={() => editor.remember({ autoKey: editor.autoKey })}
    >
      {#each AUTO_KEY as mode (mode)}<option value={mode}>{named(mode)}</option>{/each}
    </select>
  </label>
  <label title={t('The action that plays, and takes new keys')}>
    <span class="muted">{t('Action')}</span>
    <select
      value={playing.length > 1 ? null : (playing[0] ?? '')}
      onchange={({ currentTarget }) =>
        run(t('Choose action'), 'action.activate', { action: currentTarget.value })}
    >
      {#if playing.length > 1}<option value={null} disabled>
          {t('%1 at once', playing.length)}
        </option>{/if}
      <option value="">{t('none')}</option>
      {#each actions as { id, name } (id)}<option value={id}>{name}</option>{/each}
    </select>
  </label>
  <button class="icon" aria-label={t('Add action')} title={t('Add an action')} onclick={addAction}>
    <Plus size={14} />
  </button>
  <button
    aria-pressed={editor.isSetup}
    title={t('Show and edit the rest pose, without animation')}
    onclick={() => run(t('Setup'), 'action.setup', { state: !editor.isSetup })}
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

  button[aria-pressed='true'],
  button[aria-pressed='true']:hover:enabled {
    background: var(--accent);
    color: var(--ground);
  }

  .recording {
    color: var(--error);
  }

  .edits {
    color: var(--warning);
  }
</style>
