// Fields: values that differ from one element to the next, because they are wired from a sample such
// as a particle's position. The plan computes them once, for the samples' defaults, as a preview. A
// consumer that runs for each element takes them as expressions instead, and fuses them into its loop.

import { texel, type Scalar } from '../../kernel/expression.ts';
import { fallibleOf, substitute } from '../../kernel/graph.ts';
import { isHost, type Routine } from '../../kit/steps.ts';
import type { Plan } from './compile.ts';
import { NONE, type Operation, type SlotGraph } from './graph.ts';

export function slotVaries(graph: Readonly<SlotGraph>, root: number): boolean {
  const { samples, producer, operations } = graph;
  return samples.has(root) || (producer[root] !== NONE && operations[producer[root]].varies);
}

/** Whether it can run for each element. */
export const isArithmetic = (routine: Routine): boolean =>
  !isHost(routine) || routine.inline !== undefined;

/** A compiler pass. */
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

export interface FieldInputs {
  /** By name: `pos.X`. */
  sample(name: string): Scalar;
  /** One number of a root slot that is the same for all elements. */
  uniform(slot: number, part: number): Scalar;
  /** The number of the image that a root slot holds. */
  image(slot: number): number;
  /** Is given each result in use that may not be finite. That is an error, which a later node could hide. */
  check?(value: Scalar): void;
}

/** Gives the function that turns a slot into expressions, one for each of its numbers. */
export function fieldReader(
  plan: Readonly<SlotGraph> & Pick<Plan, 'root'>,
  inputs: FieldInputs,
): (slot: number) => readonly Scalar[] {
  const { root, producer, operations, samples, width } = plan;
  const built = new Map<number, readonly Scalar[]>();
  const unchecked = new Set<Scalar>();
  const isPending = (slot: number): boolean =>
    !built.has(slot) && !samples.has(slot) && slotVaries(plan, slot);

  const valuesOf = (slot: number): readonly Scalar[] => {
    const name = samples.get(slot);
    if (name !== undefined) return [inputs.sample(name)];
    for (const value of built.get(slot) ?? []) if (unchecked.delete(value)) inputs.check?.(value);
    return (
      built.get(slot) ??
      Array.from({ length: width[slot] }, (_, part) => inputs.uniform(slot, part))
    );
  };
  const inline = ({ routine, args, results }: Operation): void => {
    const given = args.map((arg) => valuesOf(root[arg]));
    const own = isHost(routine) ? [] : routine.outputs.flatMap((output) => output.values);
    const values = isHost(routine)
      ? (routine.inline?.(given.flat(), (u, v) => texel(inputs.image(root[args[0]]), u, v)) ?? [])
      : substitute(own, (index, part) => given[index][part]);
    for (const value of fallibleOf(own)) unchecked.add(values[own.indexOf(value)]);
    results.forEach((slot) => built.set(slot, values.splice(0, width[slot])));
  };

  return (slot) => {
    const stack = [root[slot]];
    for (let top = stack.pop(); top !== undefined; top = stack.pop()) {
      if (!isPending(top)) continue;
      const operation = operations[producer[top]];
      const waiting = operation.args.map((arg) => root[arg]).filter(isPending);
      if (waiting.length) stack.push(top, ...waiting);
      else inline(operation);
    }
    return valuesOf(root[slot]);
  };
}
