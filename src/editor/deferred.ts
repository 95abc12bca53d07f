// Work that many changes ask for, and that is done once for them all.

/** It runs on the next animation frame, or after `delay` milliseconds. */
export class Deferred {
  private cancelWait?: () => void;
  private isDisposed = false;

  constructor(
    protected readonly work: () => unknown,
    private readonly delay?: number,
  ) {}

  /** Starts the wait, unless it has begun. */
  schedule(): void {
    if (this.cancelWait || this.isDisposed) return;
    if (this.delay === undefined) {
      const frame = requestAnimationFrame(() => this.run());
      this.cancelWait = () => cancelAnimationFrame(frame);
    } else {
      const timer = setTimeout(() => this.run(), this.delay);
      this.cancelWait = () => clearTimeout(timer);
    }
  }

  /** Starts the wait again. */
  postpone(): void {
    this.cancel();
    this.schedule();
  }

  /** At once, in place of the run that is waiting. */
  run(): void {
    this.cancel();
    this.work();
  }

  cancel(): void {
    this.cancelWait?.();
    this.cancelWait = undefined;
  }

  /** Cancels it, and ignores all later requests. */
  dispose(): void {
    this.isDisposed = true;
    this.cancel();
  }
}
