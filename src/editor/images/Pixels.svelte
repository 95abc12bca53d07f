<script lang="ts">
  import type { Picture } from '../../kit/define-monitor.ts';

  let {
    picture,
    label,
    style,
  }: { picture: Picture<Uint8ClampedArray>; label?: string; style?: string } = $props();

  function paint(canvas: HTMLCanvasElement): void {
    const { width, height, data } = picture;
    Object.assign(canvas, { width, height })
      .getContext('2d')
      ?.putImageData(new ImageData(data as Uint8ClampedArray<ArrayBuffer>, width), 0, 0);
  }
</script>

<canvas aria-label={label} {style} {@attach paint}></canvas>
