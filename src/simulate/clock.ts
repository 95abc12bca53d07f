// Fixed steps (S1). Step 0 is the start and takes no time. Step n leads from the time of n − 1 to that of n.

/** A step's end is sampled this many seconds before it, so that a jump there belongs to the next step. */
export const JUST_BEFORE = 1e-9;

export class Clock {
  /** `rate` is in steps a second. A time within `tolerance` steps of a step lies on it. */
  constructor(
    readonly start: number,
    readonly rate: number,
    private readonly tolerance = 1e-6,
  ) {}

  timeOf(step: number): number {
    return this.start + step / this.rate;
  }

  /** The last step at or before a time. It is negative before the start. */
  stepBefore(time: number): number {
    return Math.floor((time - this.start) * this.rate + this.tolerance);
  }

  /** The first step at or after a time. */
  stepAfter(time: number): number {
    return Math.ceil((time - this.start) * this.rate - this.tolerance) + 0;
  }

  /** The steps that it takes to show a time: none before the start, and two between steps. */
  stepsAt(time: number): number[] {
    const before = this.stepBefore(time);
    const after = this.stepAfter(time);
    if (before < 0) return [];
    return before === after ? [before] : [before, after];
  }

  /** Whether it takes this step to show some frame at this frame rate. */
  showsFrame(step: number, fps: number): boolean {
    const frame = this.timeOf(step) * fps;
    return (
      this.stepAfter(Math.floor(frame) / fps) >= step ||
      this.stepBefore(Math.ceil(frame) / fps) <= step
    );
  }
}
