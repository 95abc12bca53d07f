<!-- What each monitor makes of an image node's picture. They are drawn only while they are open. -->
<script lang="ts">
  import { messageOf } from '../../document/errors.ts';
  import type { Item } from '../../document/types.ts';
  import type { Texture } from '../../images/texture.ts';
  import { monitors, type Monitor } from '../../kit/define-monitor.ts';
  import { requirePort } from '../../kit/registry.ts';
  import { drawMonitor } from '../../monitors/monitoring.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { explained, named } from '../locale.svelte.ts';

  let { editor, item }: { editor: Editor; item: Item } = $props();
  const WIDTH = 256;
  const texture = $derived(
    editor.read(item.id, requirePort(item, 'texture')) as Texture | null | undefined,
  );
  const shown = $state<Record<string, boolean>>({});

  function pictureOf(monitor: Monitor, from: Texture): ImageData | string {
    try {
      const { data, width } = drawMonitor(monitor, from, WIDTH);
      return new ImageData(data as Uint8ClampedArray<ArrayBuffer>, width);
    } catch (error) {
      return messageOf(error);
    }
  }
</script>

{#if texture}
  {#each monitors.list() as monitor (monitor)}
    <details bind:open={shown[monitor.name]}>
      <summary title={explained(monitor.help)}>{named(monitor.label)}</summary>
      {#if shown[monitor.name]}
        {@const picture = pictureOf(monitor, texture)}
        {#if typeof picture === 'string'}
          <p>{picture}</p>
        {:else}
          <canvas
            aria-label={named(monitor.label)}
            width={picture.width}
            height={picture.height}
            {@attach (canvas) => canvas.getContext('2d')?.putImageData(picture, 0, 0)}
          ></canvas>
        {/if}
      {/if}
    </details>
  {/each}
{/if}

<style>
  details {
    padding: 3px 12px;
  }

  summary {
    cursor: pointer;
  }

  canvas {
    width: 100%;
    margin-top: 4px;
    border-radius: 5px;
  }

  p {
    color: var(--error);
  }
</style>
