<script lang="ts">
  import type { Actions } from './actions.svelte.ts';
  import { t } from '../locale.svelte.ts';
  import Modal from '../shell/Modal.svelte';
  import { describeKey, keymap, keyOf } from './keymap.svelte.ts';
  import { X } from '@lucide/svelte';

  let { actions, onclose }: { actions: Actions; onclose: () => void } = $props();
  let query = $state('');
  /** The action that waits for its key. */
  let waiting = $state<string>();
  let remark = $state('');
  /** The order stays while keys change. */
  const keyed = [
    ...new Set(
      [...keymap.ids]
        .sort(([a], [b]) => Number(/^\d/.test(a)) - Number(/^\d/.test(b)))
        .map(([, id]) => id),
    ),
  ];
  const rank = (id: string): number => keyed.indexOf(id) + 1 || keyed.length + 1;
  const shown = $derived(
    [...actions.all.values()]
      .filter(({ id, label }) =>
        `${label} ${id} ${keymap.keysOf(id).map(describeKey)}`
          .toLowerCase()
          .includes(query.toLowerCase()),
      )
      .sort((a, b) => rank(a.id) - rank(b.id)),
  );

  function onkeydown(event: KeyboardEvent): void {
    const key = keyOf(event);
    if (waiting === undefined || !(key || event.key === 'Escape')) return;
    event.preventDefault();
    const old = actions.all.get(keymap.ids.get(key ?? '') ?? '');
    remark =
      key && old && old.id !== waiting
        ? t('%1 no longer does “%2”.', describeKey(key), old.label)
        : '';
    if (key) keymap.assign(waiting, key);
    waiting = undefined;
  }
</script>

<Modal title={t('Shortcuts')} width={560} oncancel={onclose}>
  <div class="top">
    <input aria-label={t('Search')} placeholder={t('Search')} bind:value={query} />
    <button
      type="button"
      disabled={!keymap.isChanged}
      onclick={() => {
        keymap.reset();
        remark = '';
      }}
    >
      {t('Reset all')}
    </button>
  </div>
  <ul>
    {#each shown as { id, label } (id)}
      {@const keys = keymap.keysOf(id).map(describeKey).join(', ')}
      <li>
        <span class="clip" title={id}>{label}</span>
        <button
          type="button"
          class="key"
          class:muted={!keys}
          aria-label={t('Key for %1: %2', label, keys || t('none'))}
          aria-pressed={waiting === id}
          onclick={() => (waiting = id)}
          onblur={() => (waiting = undefined)}
          {onkeydown}
        >
          {waiting === id ? t('Press a key') : keys || t('none')}
        </button>
        <button
          type="button"
          class="icon muted"
          style:visibility={keys ? undefined : 'hidden'}
          aria-label={t('Remove the key for %1', label)}
          onclick={() => keymap.assign(id, '')}
        >
          <X size={12} />
        </button>
      </li>
    {/each}
  </ul>
  <p role="status" class="muted">{remark || t('Click a key to change it.')}</p>
</Modal>

<style>
  .top,
  li {
    display: flex;
    align-items: center;
    gap: 6px;
  }

  input,
  span {
    flex: 1;
  }

  ul {
    height: 52vh;
    margin: 8px 0;
    padding: 0;
    overflow: auto;
  }

  li {
    height: 28px;
  }

  .key {
    justify-content: center;
    width: 190px;
    padding: 3px;
    background: var(--field);
  }

  [aria-pressed='true'] {
    color: var(--accent);
  }

  p {
    margin: 0;
  }
</style>
