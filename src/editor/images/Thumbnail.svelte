<script lang="ts">
  import { onDestroy } from 'svelte';
  import { PREVIEW } from '../../shade/preview.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { t } from '../locale.svelte.ts';
  import { Thumbnail } from './thumbnail.ts';

  let { editor, id }: { editor: Editor; id: string } = $props();
  const INTERVAL = 120;
  let canvas: HTMLCanvasElement;
  let thumbnail: Thumbnail | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;

  $effect(() => {
    void editor.ticks;
    timer ??= setTimeout(() => {
      timer = undefined;
      void (thumbnail ??= new Thumbnail(editor.scene, id, canvas)).paint();
    }, INTERVAL);
  });
  onDestroy(() => clearTimeout(timer));
</script>

<canvas bind:this={canvas} aria-label={t('Thumbnail')} width={PREVIEW.width} height={PREVIEW.side}
></canvas>

<style>
  canvas {
    display: block;
    margin: 4px auto 0;
  }
</style>
