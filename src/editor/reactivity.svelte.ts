// Ties plain, mutable data to Svelte. A scene may have 10,000 nodes, too many to make each reactive.

import { untrack } from 'svelte';
import { Deferred } from './deferred.ts';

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

/** An effect for costly drawing. A change to anything that it read in its last run schedules another. */
export class DeferredEffect extends Deferred {
  private unsubscribe?: () => void;

  override run(): void {
    this.cancel();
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

  override cancel(): void {
    super.cancel();
    this.unsubscribe?.();
    this.unsubscribe = undefined;
  }
}
