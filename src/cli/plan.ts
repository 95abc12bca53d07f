import { splitDuration, timingsOf } from '../graph/evaluate/timings.ts';
import { printPlan } from '../graph/plan/print.ts';
import { load } from './files.ts';
import { printable } from './terminal.ts';

export async function plan(file: string, { timings }: { timings?: number }): Promise<void> {
  const scene = await load(file);
  const { evaluation, simulator } = scene;
  if (timings === undefined) return console.log(printable(printPlan(evaluation.evaluator.plan)));
  scene.setTime(timings);
  // That runs every node, simulations too.
  scene.diagnostics();
  for (const [id, cost] of [...timingsOf(evaluation, simulator.costs())].sort(
    ([, a], [, b]) => b - a,
  ))
    console.log(`${splitDuration(cost).join(' ').padStart(9)}  ${printable(id)}`);
}
