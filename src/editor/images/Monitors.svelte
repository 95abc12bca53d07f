<!-- What each monitor makes of a picture. They are drawn only while they are open. -->
<script lang="ts">
  import { messageOf } from '../../core/errors.ts';
  import { monitors, type Monitor, type Picture } from '../../kit/define-monitor.ts';
  import { drawMonitor } from '../../render/monitors/monitoring.ts';
  import { explained, named } from '../locale.svelte.ts';
  import Pixels from './Pixels.svelte';

  let { read }: { read: () => Picture<Float32Array> } = $props();
  const WIDTH = 256;
  const image = $derived(read());
  const shown = $state<Record<string, boolean>>({});

  function pictureOf(monitor: Monitor): Picture<Uint8ClampedArray> | string {
    try {
      return drawMonitor(monitor, image, WIDTH);
    } catch (error) {
      return messageOf(error);
    }
  }
</script>

{#each monitors.list() as monitor (monitor)}
  <details bind:open={shown[monitor.name]}>
    <summary title={explained(monitor.help)}>{named(monitor.label)}</summary>
    {#if shown[monitor.name]}
      {@const picture = pictureOf(monitor)}
      {#if typeof picture === 'string'}<p>{picture}</p>{:else}<Pixels
          {picture}
          label={named(monitor.label)}
        />{/if}
    {/if}
  </details>
{/each}

<style>
  details {
    padding: 3px 12px;
  }

  details :global(canvas) {
    width: 100%;
    margin-top: 4px;
    border-radius: 5px;
  }

  p {
    color: var(--error);
  }
</style>
