// The evaluator that samples one solver's inputs. Each has a WebAssembly memory, and a browser gives a page
// only about a hundred of those, so solvers that have been idle longest pass theirs on.

import { cached } from '../core/arrays.ts';
import { Lru } from '../core/lru.ts';
import type { Memo } from '../graph/evaluate/demand.ts';
import { Evaluator } from '../graph/evaluate/evaluator.ts';
import type { Machine } from '../graph/evaluate/machine.ts';
import type { SceneVersion } from '../graph/evaluate/version.ts';
import type { Plan } from '../graph/plan/compile.ts';
import { SolverHost } from './host.ts';

const MOST_IDLE = 16;

interface Pool {
  readonly idle: Lru<InputEvaluator, true>;
  readonly spare: Machine[];
}

const poolOf = cached<SolverHost, Pool>(() => ({
  idle: new Lru(MOST_IDLE, { onDrop: (_, owner) => owner.release() }),
  spare: [],
}));

export class InputEvaluator {
  private evaluator?: Evaluator;
  /** What its costly nodes gave, which outlasts the evaluator. */
  private memo?: Memo;
  private isBusy = false;
  private readonly pool: Pool;

  /** One that `isPinned` keeps the same evaluator throughout. `earlier` must not be used again. */
  constructor(
    readonly plan: Plan,
    private readonly version: SceneVersion,
    private readonly isPinned: boolean,
    earlier?: InputEvaluator,
  ) {
    this.pool = poolOf(version.services.get(SolverHost));
    if (earlier) this.pool.idle.delete(earlier);
    earlier?.release();
    this.memo = earlier?.memo;
  }

  use<T>(work: (evaluator: Evaluator) => T): T {
    this.evaluator ??= new Evaluator(this.plan, this.version, this.memo, this.pool.spare.pop());
    this.isBusy = true;
    try {
      return work(this.evaluator);
    } finally {
      this.isBusy = false;
      if (!this.isPinned) this.pool.idle.set(this, true);
    }
  }

  /** Passes its memory on, unless it is waiting for a solver that feeds it. */
  release(): void {
    if (!this.evaluator || this.isBusy) return;
    this.memo = this.evaluator.memo;
    this.pool.spare.push(this.evaluator.machine);
    this.evaluator = undefined;
  }
}
