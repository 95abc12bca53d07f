// Turns what a node computes into steps for the scheduler. A step reads some of the node's leaves
// and writes others, so dependencies are between channels and not between whole nodes (E2).

import type { Problem } from '../geometry/cloud.ts';
import { input, type Expression, type Kernel, type Scalar } from '../kernel/expression.ts';
import { inputsOf, rewrite } from '../kernel/graph.ts';
import { clamp } from '../kernel/scalar.ts';
import { familyOf } from './channel-types.ts';
import { Field } from './field.ts';
import { hasComponents, leavesOf, type Port } from './ports.ts';
import { decodeLeaf, encode, encodeLeaf, received, valueFault } from './values.ts';

/** The contents of the slots that a routine writes. */
export type Results = readonly unknown[] & {
  /** What went wrong in making them, short of failing. */
  readonly fault?: string;
  /** The same, where it may concern other items. */
  readonly problems?: readonly Problem[];
};

/** Work done in TypeScript. It takes and gives the contents of slots. */
export interface HostRoutine {
  readonly name: string;
  run(args: unknown[]): Results;
  /** In the place of `run`. */
  readonly lookup?: Lookup;
  /** The same as a kernel, if its first argument is a texture and `given` are the rest. */
  inline?(given: readonly Scalar[], read: (u: Scalar, v: Scalar) => readonly Scalar[]): Scalar[];
}

/** Yields a time, is given the watched arguments at that time, and ends with the results. */
export type Inquiry = Generator<number, unknown[], unknown[]>;

/** What the evaluator offers an inquiry that has a state. */
export interface InquiryContext {
  /**
   * Gives what `create` made for this operation since the last edit. The signature stays the same across
   * edits while nothing changes that could change its arguments, at any time.
   */
  recall<T>(create: (signature: string, services: { get<S>(service: new () => S): S }) => T): T;
  /** Says that a step is done, so that the limit on one value's work starts again. */
  noteProgress(): void;
}

/** Work that reads its inputs at other times (E8). */
export interface Lookup {
  /** How many of the first arguments are read so. The others are read at its own time. */
  readonly watched: number;
  inquire(others: unknown[], context: InquiryContext): Inquiry;
}

export type Routine = Kernel | HostRoutine;

export function isHost(routine: Routine): routine is HostRoutine {
  return 'run' in routine;
}

export interface Step {
  readonly routine: Routine;
  readonly reads: readonly Port[];
  readonly writes: readonly Port[];
  /** Whether an item's user channels are added to what it reads. */
  readonly readsUserChannels?: boolean;
  /** Makes the real routine for one item, from its sources' texts and its ordered inputs' lengths. It may throw. */
  readonly specialize?: (shape: readonly (string | number)[]) => Kernel;
}

export type Computation = (inputs: Record<string, unknown>) => Record<string, unknown>;

export function inRange(leaf: Port, value: Scalar): Scalar {
  const { range } = leaf.spec;
  return range ? clamp(value, range[0], range[1]) : value;
}

/** Traces `compute`, and makes one step of each set of outputs that needs the same inputs. */
export function kernelSteps(
  name: string,
  inputs: Port[],
  outputs: Port[],
  compute: Computation,
): Step[] {
  const leaves = new Map(leavesOf([...inputs, ...outputs]).map((leaf) => [leaf.index, leaf]));
  const traced = trace(inputs, outputs, compute);
  const groups = new Map<string, { needs: number[]; ports: Port[] }>();
  for (const port of outputs) {
    const needs = inputsOf(port.leaves.flatMap((leaf) => traced.get(leaf) ?? []));
    const group = groups.get(needs.join()) ?? { needs, ports: [] };
    groups.set(needs.join(), group);
    group.ports.push(port);
  }

  return [...groups.values()].map((group): Step => {
    // A step reads the outputs of one that needs less, instead of computing them again.
    const reusable = new Map<Scalar, Expression>();
    for (const other of groups.values()) {
      if (other === group || !other.needs.every((index) => group.needs.includes(index))) continue;
      for (const leaf of leavesOf(other.ports)) {
        traced.get(leaf)?.forEach((value, part) => reusable.set(value, input(leaf.index, part)));
      }
    }
    const writes = leavesOf(group.ports);
    const shared = rewrite(
      writes.flatMap((leaf) => traced.get(leaf) ?? []),
      (node) => (node.op === 'input' ? undefined : reusable.get(node)),
    );
    const reads = inputsOf(shared);
    const values = rewrite(shared, (node) =>
      node.op === 'input' ? input(reads.indexOf(node.index), node.part) : undefined,
    );
    const routine: Kernel = {
      name,
      inputCount: reads.length,
      outputs: writes.map((leaf) => ({
        values: values.splice(0, leaf.width),
        fallback: encode(leaf, leaf.initial).flat() as number[],
      })),
    };
    return { routine, reads: reads.map((index) => leaves.get(index) as Port), writes };
  });
}

function trace(inputs: Port[], outputs: Port[], compute: Computation): Map<Port, Scalar[]> {
  const placeholder = (port: Port): Scalar | Scalar[] => {
    if (hasComponents(port)) return port.leaves.flatMap(placeholder);
    if (port.width === 1) return inRange(port, input(port.index));
    return Array.from({ length: port.width }, (_, part) => input(port.index, part));
  };
  const numeric = inputs.filter((port) => port.width > 0);
  const results = compute(Object.fromEntries(numeric.map((p) => [p.path, placeholder(p)])));

  const traced = new Map<Port, Scalar[]>();
  for (const port of outputs) {
    const values = [results[port.path] ?? []].flat() as Scalar[];
    const count = port.leaves.length * port.width;
    if (count === 0) throw new Error(`a kernel cannot give the ${port.type} ${port.path}`);
    if (values.length !== count) throw new Error(`compute must give ${count} for ${port.path}`);
    for (const leaf of port.leaves) traced.set(leaf, values.splice(0, leaf.width));
  }
  return traced;
}

export function hostStep(name: string, inputs: Port[], outputs: Port[], run: Computation): Step {
  const writes = leavesOf(outputs);
  const routine: HostRoutine = {
    name,
    run(args) {
      const values: Record<string, unknown> = {};
      for (let at = 0, first = 0; at < inputs.length; first += inputs[at++].leaves.length)
        values[inputs[at].path] = valueIn(args, first, inputs[at]);
      return contentsOf(run(values), outputs, writes.length);
    },
  };
  return { routine, reads: leavesOf(inputs), writes };
}

/** An input as its node receives it, from the contents of its slots, which start at `first`. */
function valueIn(args: readonly unknown[], first: number, port: Port): unknown {
  const { leaves, spec } = port;
  if (spec.isField && args[first] instanceof Field) return args[first];
  if (!spec.isField && !hasComponents(port))
    return received(port, decodeLeaf(port, limited(port, args[first])));
  const parts = args.slice(first, first + leaves.length);
  for (let part = 0; part < parts.length; part++) parts[part] = limited(leaves[part], parts[part]);
  return spec.isField ? new Field(parts as number[]) : parts;
}

const limited = (leaf: Port, content: unknown): unknown =>
  leaf.width === 1 ? inRange(leaf, content as number) : content;

/** What a node's results put in its `length` slots. */
function contentsOf(results: Record<string, unknown>, outputs: Port[], length: number): unknown[] {
  const contents = new Array<unknown>(length);
  let next = 0;
  for (const port of outputs) {
    const value = results[port.path] ?? null;
    const fault = familyOf(port.type) === 'reference' ? undefined : valueFault(port, value);
    if (fault) throw new Error(`the node gave a bad ${port.path}: ${fault}`);
    if (!hasComponents(port)) contents[next++] = encodeLeaf(port, value);
    else for (const content of encode(port, value)) contents[next++] = content;
  }
  return contents;
}
