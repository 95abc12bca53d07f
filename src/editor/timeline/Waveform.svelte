<!-- The scene's sound along the ruler, before any gain. -->
<script lang="ts">
  import { playedAt, sampleAfter, type Clip } from '../../media/audio/clip.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { t } from '../locale.svelte.ts';
  import { voicesIn } from './speaker.ts';

  let { editor, width }: { editor: Editor; width: number } = $props();
  const HEIGHT = 34;
  /** The most samples that are looked at for one column. */
  const PROBES = 400;

  const clips = $derived(
    voicesIn(editor.evaluation.evaluator).flatMap((voice) => voice.clip() ?? []),
  );
  let drawn = { key: '', sounds: [] as unknown[] };

  function peakOf(clip: Clip, from: number, to: number): number {
    const [first, last] = [from, to].map((time) => Math.floor(playedAt(clip, time)));
    let peak = 0;
    for (let played = first; played <= last; played += Math.ceil((last - first + 1) / PROBES)) {
      const at = sampleAfter(clip, played);
      if (at >= 0)
        for (const samples of clip.sound.channels) peak = Math.max(peak, Math.abs(samples[at]));
    }
    return peak;
  }

  function draw(canvas: HTMLCanvasElement): void {
    const { start, end } = editor.range;
    const columns = Math.round(width * devicePixelRatio);
    const wanted = JSON.stringify([
      start,
      end,
      columns,
      clips.map((clip) => ({ ...clip, sound: 0, gain: 0 })),
    ]);
    const context = canvas.getContext('2d');
    if (
      !context ||
      (wanted === drawn.key &&
        canvas.width === columns &&
        clips.every(({ sound }, at) => sound === drawn.sounds[at]))
    )
      return;
    drawn = { key: wanted, sounds: clips.map(({ sound }) => sound) };
    const height = HEIGHT * devicePixelRatio;
    Object.assign(canvas, { width: columns, height });
    context.fillStyle = '#5fd4c855';
    const timeOf = (x: number): number => start + ((end - start) * x) / columns;
    for (const clip of clips) {
      for (let x = 0; x < columns; x++) {
        const reach = Math.min(1, peakOf(clip, timeOf(x), timeOf(x + 1))) * height * 0.48;
        context.fillRect(x, height / 2 - reach, 1, 2 * reach);
      }
    }
  }
</script>

{#if clips.length && width}<canvas class="fill" aria-label={t('Waveform')} {@attach draw}
  ></canvas>{/if}
