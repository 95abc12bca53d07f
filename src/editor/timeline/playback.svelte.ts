// The playhead. Playing follows the wall clock, so a slow frame is skipped and never slows the scene.

import type { ReactiveScene } from '../reactive-scene.svelte.ts';
import { Speaker } from './speaker.ts';

export class Playback {
  isPlaying = $state(false);
  isMuted = $state(false);
  private readonly speaker = new Speaker();
  private animationRequest = 0;

  constructor(
    private readonly source: ReactiveScene,
    private readonly onSeek: (time: number) => void,
  ) {}

  private get isSilent(): boolean {
    return this.isMuted || this.source.scene.evaluation.isSetup;
  }

  play(): void {
    if (this.isPlaying) return;
    this.isPlaying = true;
    const { scene } = this.source;
    let last: number | undefined;
    const advance = (now: number): void => {
      const { start, end } = scene.range;
      const elapsed = Math.max(0, scene.time - start) + (now - (last ?? now)) / 1000;
      last = now;
      this.animationRequest = requestAnimationFrame(advance);
      scene.setTime(end > start ? start + (elapsed % (end - start)) : start);
      if (this.isSilent) this.speaker.stop();
      // The frame began a while ago, and the sound starts now.
      else
        this.speaker.follow(
          scene.evaluation.evaluator,
          scene.time + (performance.now() - now) / 1000,
        );
      this.source.refresh();
    };
    this.animationRequest = requestAnimationFrame(advance);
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
    const { time, range } = this.source.scene;
    this.seek((Math.round(time * range.fps) + frames) / range.fps);
  }

  seek(time: number): void {
    const { scene } = this.source;
    const wasPlaying = this.isPlaying;
    const isMoved = time !== scene.time;
    // What was shown while playing may have been only a draft.
    if (wasPlaying) scene.evaluation.renew();
    this.isPlaying = false;
    cancelAnimationFrame(this.animationRequest);
    scene.setTime(time);
    if (wasPlaying) this.speaker.stop();
    else if (isMoved && !this.isSilent) this.speaker.scrub(scene.evaluation.evaluator, time);
    this.onSeek(time);
    this.source.refresh();
  }
}
