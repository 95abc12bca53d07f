// Captures fields: what is wired to a channel becomes expressions over samples, uniforms and images.
// Materials, particle filters, and the nodes that take a `Field` all get theirs here.

import { input, texel, type Scalar } from '../../kernel/expression.ts';
import { fallibleOf, substitute } from '../../kernel/graph.ts';
import { UNIFORM } from '../../kernel/hoist.ts';
import { Inputs, type Derive } from '../../kernel/inputs.ts';
import { isHost } from '../../kit/steps.ts';
import { slotVaries } from './fields.ts';
import type { Operation, SlotGraph } from './graph.ts';

export type RootedGraph = Readonly<SlotGraph> & { readonly root: Int32Array };

/** How the user of a capture will find what is the same for all elements. Each is asked once. */
export interface SlotSources<Uniform, Image> {
  uniform(slot: number, part: number): Uniform;
  image(slot: number): Image;
}

/** What one reading of the graph does in its own way. */
export interface Reading {
  /** Gives a sample in the place of the capture's own input, or nothing. */
  sample?(name: string): Scalar | undefined;
  /** Gives what stands for the capture's uniform of this number. */
  uniform?(index: number): Scalar;
  /** The list that takes the results to check, in the place of the capture's. */
  checks?: Scalar[];
}

export class Capture<Uniform, Image> extends Inputs<Uniform, Image> {
  /** The results in use that may not be finite. That is an error, which a later node could hide. */
  readonly checks: Scalar[] = [];

  constructor(
    private readonly graph: RootedGraph,
    private readonly sources: SlotSources<Uniform, Image>,
    derive?: Derive,
  ) {
    super(derive);
  }

  /** One number of a slot that is the same for all elements. */
  slotUniform(slot: number, part: number, { uniform }: Reading = {}): Scalar {
    const index = this.once(
      `slot ${slot} ${part}`,
      () => this.uniforms.push(this.sources.uniform(slot, part)) - 1,
    );
    return uniform ? uniform(index) : this.once(`uniform ${index}`, () => input(UNIFORM, index));
  }

  /** The number of the image that a root slot holds. */
  image(slot: number): number {
    return this.once(`image ${slot}`, () => this.images.push(this.sources.image(slot)) - 1);
  }

  /** Gives the function that turns a slot into expressions, one for each of its numbers, in range or not. */
  slotReader(reading: Reading = {}): (slot: number) => readonly Scalar[] {
    const { graph } = this;
    const { root, producer, operations, samples, width } = graph;
    const { checks = this.checks } = reading;
    const built = new Map<number, readonly Scalar[]>();
    const unchecked = new Set<Scalar>();
    const isPending = (slot: number): boolean =>
      !built.has(slot) && !samples.has(slot) && slotVaries(graph, slot);

    const valuesOf = (slot: number): readonly Scalar[] => {
      const name = samples.get(slot);
      if (name !== undefined) return [reading.sample?.(name) ?? this.sample(name)];
      for (const value of built.get(slot) ?? []) if (unchecked.delete(value)) checks.push(value);
      return (
        built.get(slot) ??
        Array.from({ length: width[slot] }, (_, part) => this.slotUniform(slot, part, reading))
      );
    };
    const inline = ({ routine, args, results }: Operation): void => {
      const given = args.map((arg) => valuesOf(root[arg]));
      const own = isHost(routine) ? [] : routine.outputs.flatMap((output) => output.values);
      const values = isHost(routine)
        ? (routine.inline?.(given.flat(), (u, v) => texel(this.image(root[args[0]]), u, v)) ?? [])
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
}
