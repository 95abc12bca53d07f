// The time that each node takes to run once. A TypeScript node is timed whenever it runs. A kernel is over
// before a clock can tell, so each kind is timed once, over many runs.

import { isHost, type Routine } from '../../kit/steps.ts';
import type { Operation } from '../plan/graph.ts';
import { keyOf } from './demand.ts';
import type { Evaluation } from './evaluation.ts';
import type { Evaluator } from './evaluator.ts';

const BATCH = 5000;
const BATCHES = 5;
const kernelCosts = new WeakMap<Routine, number>();

/** In milliseconds, by item. `others` are added: the times of simulations, which run elsewhere. */
export function timingsOf(
  evaluation: Evaluation,
  others: Iterable<readonly [string, number]> = [],
): Map<string, number> {
  const { plan, memo } = evaluation.evaluator;
  const costs = new Map([...others].filter(([id]) => plan.items.has(id)));
  let bench: Evaluator | undefined;
  for (const operation of plan.schedule) {
    const { routine, owner, varies } = operation;
    if (varies) continue;
    if (!isHost(routine) && !kernelCosts.has(routine))
      kernelCosts.set(routine, timeKernel((bench ??= evaluation.fork()), operation));
    const cost = isHost(routine) ? memo.get(keyOf(operation))?.cost : kernelCosts.get(routine);
    if (cost !== undefined) costs.set(owner.item.id, (costs.get(owner.item.id) ?? 0) + cost);
  }
  return costs;
}

function timeKernel({ machine }: Evaluator, { flag, record }: Operation): number {
  const kernel = machine.kernelOf(record);
  const times = Array.from({ length: BATCHES }, () => {
    const start = performance.now();
    for (let run = 0; run < BATCH; run++) kernel(flag, record, 0);
    return (performance.now() - start) / BATCH;
  });
  return Math.min(...times);
}

/** With two digits, in the unit that suits it. */
export function splitDuration(milliseconds: number): [amount: number, unit: string] {
  const [scale, unit] =
    milliseconds >= 1 ? [1, 'ms'] : milliseconds >= 1e-3 ? [1e3, 'µs'] : [1e6, 'ns'];
  return [Number((milliseconds * scale).toPrecision(2)), unit];
}
