<!-- Says whether the browser has all that is on screen. Where it has not promised to keep edits that no file has, a click leads to Save. -->
<script lang="ts">
  import { ShieldAlert } from '@lucide/svelte';
  import { MediaQuery } from 'svelte/reactivity';
  import type { SceneStorage } from '../storage/scene-storage.svelte.ts';
  import type { Actions } from '../commands/actions.svelte.ts';
  import { draft } from '../drafts.svelte.ts';
  import { t } from '../locale.svelte.ts';
  import Menu from './Menu.svelte';

  let { storage, actions }: { storage: SceneStorage; actions: Actions } = $props();
  const { state, isAtRisk, isEvictable } = $derived(storage);
  const isNarrow = new MediaQuery('width < 1400px');
  const text = $derived.by(() => {
    if (isAtRisk) return t('Not stored');
    if (draft.isPending) return t('Typing…');
    return state === 'saved' ? t('Kept in this browser') : t('Storing…');
  });
</script>

<span class="state muted" class:failed={isAtRisk}>{text}</span>
{#if isEvictable && !isAtRisk && storage.isUnsaved}
  <span class="caution">
    <Menu label={t('Save to be safe')} icon={isNarrow.current ? ShieldAlert : undefined}>
      <p>
        {t(
          'This browser has not agreed to keep your scenes for good. When its disk runs low, it may delete them all. A file is safe from that.',
        )}
      </p>
      <button class="primary" onclick={() => actions.run('file.save')}>
        {t('Save the scene as a file')}
      </button>
    </Menu>
  </span>
{/if}

<style>
  .state {
    flex: none;
    min-width: 124px;
    margin-right: 6px;
    text-align: right;
    white-space: nowrap;
  }

  .failed {
    color: var(--error);
  }

  .caution {
    display: flex;
    flex: none;
  }

  .caution > :global(button) {
    color: var(--warning);
  }

  .caution .primary {
    justify-content: center;
    width: calc(100% - 16px);
    margin: 0 8px 8px;
  }

  p {
    margin: 6px 8px 10px;
    white-space: normal;
  }

  @media (width < 1300px) {
    .state:not(.failed) {
      position: absolute;
      top: -40px;
    }
  }
</style>
