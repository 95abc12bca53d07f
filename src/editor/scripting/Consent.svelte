<script lang="ts">
  import type { Bundle } from '../../commands/script/bundle.ts';
  import type { Desk } from '../desk.svelte.ts';
  import { t } from '../locale.svelte.ts';
  import Modal from '../shell/Modal.svelte';

  let { desk, bundle }: { desk: Desk; bundle: Bundle } = $props();
  const { workshop, notices } = $derived(desk);

  async function onsubmit(): Promise<void> {
    const [agreed, told] = [bundle, notices];
    const loading = told.attempt(() => workshop.accept(agreed));
    workshop.candidate = undefined;
    if (await loading) told.show('done', t('The plug-in %1 is ready.', agreed.name));
  }
</script>

<Modal
  title={t('Load the plug-in %1?', bundle.name)}
  action={t('Load')}
  isWary
  {onsubmit}
  oncancel={() => (workshop.candidate = undefined)}
>
  <p>
    {t(
      'A plug-in is a program. It can read and change every scene in this browser, and send them elsewhere. Load it only if you trust its author.',
    )}
  </p>
  <p class="muted">
    {t('It is loaded each time Rigwire starts, until you remove it in the Scripts menu.')}
  </p>
  {#each bundle.files.toReversed() as [path, code] (path)}
    <details>
      <summary><code>{path}</code></summary>
      <pre>{code}</pre>
    </details>
  {/each}
</Modal>

<style>
  summary {
    cursor: pointer;
  }

  pre {
    max-height: 240px;
    padding: 8px;
    overflow: auto;
    border-radius: 5px;
    background: var(--field);
    font: var(--code);
    user-select: text;
  }
</style>
