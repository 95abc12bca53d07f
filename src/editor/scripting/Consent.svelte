<script lang="ts">
  import type { Bundle } from '../../commands/script/bundle.ts';
  import type { Plugins } from './plugins.svelte.ts';
  import type { Notices } from '../notices.svelte.ts';
  import { t } from '../locale.svelte.ts';
  import Modal from '../shell/Modal.svelte';

  interface Props {
    plugins: Plugins;
    notices: Notices;
    bundle: Bundle;
  }

  let { plugins, notices, bundle }: Props = $props();

  async function onsubmit(): Promise<void> {
    // The prop is gone once the dialog has closed.
    const agreed = bundle;
    const loading = notices.attempt(() => plugins.accept(agreed));
    plugins.candidate = undefined;
    if (await loading) notices.show('done', t('The plug-in %1 is ready.', agreed.name));
  }
</script>

<Modal
  title={t('Load the plug-in %1?', bundle.name)}
  action={t('Load')}
  focusesCancel
  {onsubmit}
  oncancel={() => (plugins.candidate = undefined)}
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
