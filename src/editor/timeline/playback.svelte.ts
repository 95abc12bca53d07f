// The playhead. Playing follows the wall clock, so a slow frame is skipped and never slows the scene.

import type { Editor } from '../editor.svelte.ts';

export class Playback {
  isPlaying = $state(false);
  private frame = 0;

  constructor(private readonly editor: Editor) {}

  play(): void {
    if (this.isPlaying) return;
    this.isPlaying = true;
    const { scene } = this.editor;
    let last: number | undefined;
    const advance = (now: number): void => {
      const { start, end } = scene.range;
      const elapsed = Math.max(0, scene.time - start) + (now - (last ?? now)) / 1000;
      last = now;
      this.frame = requestAnimationFrame(advance);
      scene.setTime(end > start ? start + (elapsed % (end - start)) : start);
      this.editor.refresh();
    };
    this.frame = requestAnimationFrame(advance);
  }

  /** It stops on a whole frame, which is where keys belong. */
  pause(): void {
    if (this.isPlaying) this.step(0);
  }

  toggle(): void {
    if (this.isPlaying) this.pause();
    else this.play();
  }

  step(frames: number): void {
    const { time, range } = this.editor.scene;
    this.seek((Math.round(time * range.fps) + frames) / range.fps);
  }

  seek(time: number): void {
    // What was shown while playing may have been only a draft.
    if (this.isPlaying) this.editor.scene.evaluation.renew();
    this.isPlaying = false;
    cancelAnimationFrame(this.frame);
    this.editor.scene.setTime(time);
    this.editor.remember({ time });
    this.editor.refresh();
  }
}
