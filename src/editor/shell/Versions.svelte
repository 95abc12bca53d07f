<script lang="ts">
  import { untrack } from 'svelte';
  import type { Version } from '../storage/versions.ts';
  import type { Scenes } from '../scenes.svelte.ts';
  import { locale, t } from '../locale.svelte.ts';
  import Modal from './Modal.svelte';

  let { scenes, onclose }: { scenes: Scenes; onclose: () => void } = $props();
  const versions = untrack(() => scenes.storage.versions().catch(() => []));
  const dates = new Intl.DateTimeFormat(locale.translator.tag, {
    dateStyle: 'medium',
    timeStyle: 'medium',
  });

  function restore(version: Version, copyName?: string): void {
    onclose();
    void scenes.notices.attempt(() => scenes.restore(version, copyName));
  }
</script>

<Modal title={t('Earlier versions of “%1”', scenes.storage.name)} width={520} oncancel={onclose}>
  <p class="muted">
    {t(
      'One is kept every two minutes of work, and whenever you save. Going back loses nothing: the scene as it is now joins this list.',
    )}
  </p>
  <ul>
    {#await versions then list}
      {#each list as version (version)}
        <li>
          {dates.format(version.savedAt)}
          <span class="muted">{t('%1 items', version.itemCount)}</span>
          <button
            type="button"
            onclick={() => restore(version, t('%1 (copy)', scenes.storage.name))}
          >
            {t('Open a copy')}
          </button>
          <button type="button" class="back" onclick={() => restore(version)}>
            {t('Go back')}
          </button>
        </li>
      {:else}
        <li class="muted">{t('There are none yet.')}</li>
      {/each}
    {/await}
  </ul>
</Modal>

<style>
  ul {
    max-height: 50vh;
    margin: 0;
    padding: 0;
    overflow: auto;
  }

  li {
    display: flex;
    align-items: center;
    gap: 8px;
    height: 34px;
    border-top: 1px solid var(--hover);
  }

  span {
    margin-right: auto;
  }

  .back {
    color: var(--accent);
  }
</style>
