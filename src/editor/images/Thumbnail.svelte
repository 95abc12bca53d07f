<script lang="ts">
  import { onMount } from 'svelte';
  import { PREVIEW } from '../../shade/preview.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { t } from '../locale.svelte.ts';
  import { DeferredEffect } from '../reactivity.svelte.ts';
  import { Thumbnail } from './thumbnail.ts';

  let { editor, id }: { editor: Editor; id: string } = $props();
  const INTERVAL = 120;
  let canvas: HTMLCanvasElement;

  onMount(() => {
    const thumbnail = new Thumbnail(id, canvas);
    const painting = new DeferredEffect(() => thumbnail.paint(editor.scene), INTERVAL);
    painting.schedule();
    return () => painting.dispose();
  });
</script>

<canvas bind:this={canvas} aria-label={t('Thumbnail')} width={PREVIEW.width} height={PREVIEW.side}
></canvas>

<style>
  canvas {
    display: block;
    margin: 4px auto 0;
  }
</style>
