// Runs the lazy part of a plan: TypeScript nodes and whatever needs them, only when asked (E5).

import { cached } from '../../core/arrays.ts';
import { messageOf } from '../../core/errors.ts';
import type { Particles, Problem } from '../../geometry/cloud.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { isHost, type HostRoutine, type Results } from '../../kit/steps.ts';
import { sameValue } from '../../kit/values.ts';
import type { Plan } from '../plan/compile.ts';
import { NONE, TIME_SLOT, type Operation } from '../plan/graph.ts';
import type { Machine } from './machine.ts';
import { defaultsOf, watchedBy } from './other-times.ts';
import type { Slots } from './slots.ts';
import type { Answer } from './version.ts';

interface Outcome {
  readonly routine: HostRoutine;
  readonly args: readonly unknown[];
  readonly results: Results;
  readonly failure?: string;
  /** The milliseconds that it took. */
  readonly cost: number;
}

/** The last outcome of each TypeScript node. It outlives the plan, so rewiring rebuilds no mesh. */
export type Memo = ReadonlyMap<string, Outcome>;

export const keyOf = cached(({ owner, port }: Operation) => `${owner.item.id}:${port.path}`);

export class Demand {
  readonly memo = new Map<string, Outcome>();
  /** By operation: the revision at which it was last known to be current. */
  private readonly checked: Float64Array;
  /** The slots that are being pulled, in the first `height` places. */
  private readonly stack: number[] = [];
  private height = 0;

  constructor(
    private readonly plan: Plan,
    private readonly machine: Machine,
    private readonly slots: Slots,
    earlier: Memo,
    private readonly lookUp: (operation: Operation, time: number) => Answer | undefined,
  ) {
    this.checked = new Float64Array(plan.operations.length);
    for (const operation of earlier.size ? plan.operations : []) {
      const outcome = isHost(operation.routine) && earlier.get(keyOf(operation));
      if (outcome) this.memo.set(keyOf(operation), outcome);
    }
  }

  /** Brings a root slot up to date, and counts the operations that ran. */
  pull(slot: number, revision: number): number {
    const { producer, operations, root } = this.plan;
    const { stack } = this;
    // A node that reads other times may pull again, above this call's part of the stack.
    const floor = this.height;
    let height = floor;
    let runs = 0;
    stack[height++] = slot;
    try {
      while (height > floor) {
        const top = stack[height - 1];
        if (this.isCurrent(top, revision)) {
          height--;
          continue;
        }
        const operation = operations[producer[top]];
        const before = height;
        // An operation that reads other times fetches its own inputs, through `OtherTimes`.
        if (!watchedBy(operation)) {
          for (const arg of operation.args)
            if (!this.isCurrent(root[arg], revision)) stack[height++] = root[arg];
        }
        if (height > before) continue;
        this.height = height;
        runs += this.run(operation);
        this.checked[producer[top]] = revision;
      }
    } finally {
      this.height = floor;
    }
    return runs;
  }

  /** Whether a root slot is up to date without being pulled. */
  isCurrent(slot: number, revision: number): boolean {
    const index = this.plan.producer[slot];
    return index === NONE || !this.plan.operations[index].lazy || this.checked[index] === revision;
  }

  /** What went wrong in a TypeScript node, on its current inputs. */
  failureOf(operation: Operation): string | undefined {
    if (this.machine.bytes[operation.flag]) return undefined;
    const outcome = this.memo.get(keyOf(operation));
    return outcome?.failure ?? outcome?.results.fault;
  }

  /** What a result says is wrong in other items. Particles do their work later, so it is what they have found so far. */
  problemsOf(operation: Operation): readonly Problem[] {
    if (this.machine.bytes[operation.flag]) return [];
    const results = this.memo.get(keyOf(operation))?.results;
    const { type } = operation.port;
    const first = type === 'particles' || type === 'geometry' ? results?.[0] : undefined;
    const found = (first as Particles | Geometry | null | undefined)?.problems ?? [];
    return results?.problems ? [...results.problems, ...found] : found;
  }

  private run(operation: Operation): number {
    const { routine, flag } = operation;
    if (!this.machine.bytes[flag]) return 0;
    if (!isHost(routine)) return this.machine.run(flag, flag + 1);

    this.machine.bytes[flag] = 0;
    // What is computed for each element has no value here, and running it could decode an image for nothing.
    return operation.varies ? 0 : this.runHost(operation, routine);
  }

  private runHost(operation: Operation, routine: HostRoutine): number {
    const { args: sources, results: targets } = operation;
    const key = keyOf(operation);
    const last = this.memo.get(key);
    let outcome: Outcome;
    if (routine.lookup) outcome = this.inquire(operation, routine);
    else {
      const args = new Array<unknown>(sources.length);
      for (let at = 0; at < args.length; at++)
        args[at] = this.slots.read(this.plan.root[sources[at]]);
      outcome = last && isOutcomeOf(last, routine, args) ? last : attempt(operation, routine, args);
    }
    this.memo.set(key, outcome);
    for (let at = 0; at < targets.length; at++) this.slots.write(targets[at], outcome.results[at]);
    return outcome === last ? 0 : 1;
  }

  private inquire(operation: Operation, routine: HostRoutine): Outcome {
    const start = performance.now();
    const time = this.slots.read(TIME_SLOT) as number;
    const answer = this.lookUp(operation, time) ?? { results: defaultsOf(operation) };
    return { routine, args: [], ...answer, cost: performance.now() - start };
  }
}

function isOutcomeOf(outcome: Outcome, routine: HostRoutine, args: unknown[]): boolean {
  if (outcome.routine !== routine || outcome.args.length !== args.length) return false;
  for (let at = 0; at < args.length; at++) if (!sameValue(outcome.args[at], args[at])) return false;
  return true;
}

/** A node that fails gives its outputs' defaults, and nothing else stops (E7). */
function attempt(operation: Operation, routine: HostRoutine, args: unknown[]): Outcome {
  const start = performance.now();
  try {
    return { routine, args, results: routine.run(args), cost: performance.now() - start };
  } catch (error) {
    return {
      routine,
      args,
      results: defaultsOf(operation),
      failure: messageOf(error),
      cost: performance.now() - start,
    };
  }
}
