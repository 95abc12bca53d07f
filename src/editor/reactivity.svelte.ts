// Ties plain, mutable data to Svelte. A scene may have 10,000 nodes, too many to make each reactive.

import { untrack } from 'svelte';

/** A mutable object that is reactive as a whole: whoever reads `current` runs again after `notify`. */
export class Observed<T> {
  private box: { readonly value: T };

  constructor(private readonly value: T) {
    this.box = $state.raw({ value });
  }

  get current(): T {
    return this.box.value;
  }

  notify(): void {
    this.box = { value: this.value };
  }
}

/** An effect that depends on what `source` reads, and not on what `react` does. */
export function watch<T>(source: () => T, react: (value: T) => unknown): void {
  $effect(() => {
    const value = source();
    untrack(() => react(value));
  });
}

/**
 * An effect for costly drawing. After a change to anything that it read in its last run, it runs once
 * more: on the next animation frame, or after `delay` milliseconds.
 */
export class DeferredEffect {
  private cancel?: () => void;
  private unsubscribe?: () => void;
  private isDisposed = false;

  constructor(
    private readonly work: () => unknown,
    private readonly delay?: number,
  ) {}

  /** Also for a change to something that is not reactive. */
  schedule(): void {
    if (this.cancel || this.isDisposed) return;
    if (this.delay === undefined) {
      const frame = requestAnimationFrame(() => this.run());
      this.cancel = () => cancelAnimationFrame(frame);
    } else {
      const timer = setTimeout(() => this.run(), this.delay);
      this.cancel = () => clearTimeout(timer);
    }
  }

  /** Starts the wait again. */
  postpone(): void {
    this.stop();
    this.schedule();
  }

  run(): void {
    this.stop();
    let hasRun = false;
    this.unsubscribe = $effect.root(() => {
      // Unlike `$effect`, this has its first run at once.
      $effect.pre(() => {
        if (hasRun) return this.schedule();
        hasRun = true;
        try {
          this.work();
        } catch (error) {
          // Thrown on, it would end the effect, and no later change would try again.
          reportError(error);
        }
      });
    });
  }

  dispose(): void {
    this.isDisposed = true;
    this.stop();
  }

  private stop(): void {
    this.cancel?.();
    this.unsubscribe?.();
    this.cancel = this.unsubscribe = undefined;
  }
}
