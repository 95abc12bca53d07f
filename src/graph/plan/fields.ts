// Fields: values that differ from one element to the next, because they are wired from a sample such
// as a particle's position. The plan computes them once, for the samples' defaults, as a preview. A
// consumer that runs for each element takes them as expressions instead, and fuses them into its loop.

import { isHost, type Routine } from '../../kit/steps.ts';
import { NONE, type Operation, type SlotGraph } from './graph.ts';

export function slotVaries(graph: Readonly<SlotGraph>, root: number): boolean {
  const { samples, producer, operations } = graph;
  return samples.has(root) || (producer[root] !== NONE && operations[producer[root]].varies);
}

/** Whether it can run for each element. */
export const isArithmetic = (routine: Routine): boolean =>
  !isHost(routine) || routine.inline !== undefined;

/** The pass that marks each operation whose result differs from one element to the next. */
export function markFields(
  graph: SlotGraph,
  schedule: readonly Operation[],
  root: Int32Array,
): void {
  for (const operation of graph.samples.size ? schedule : []) {
    const { routine, args } = operation;
    operation.varies = isArithmetic(routine) && args.some((arg) => slotVaries(graph, root[arg]));
  }
}
