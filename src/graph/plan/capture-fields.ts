// A pass for the plain functions that take fields. What is wired to such an input is traced once, and
// the values that it depends on become further arguments, so the node runs again when one changes.

import { Lru } from '../../core/lru.ts';
import type { Texture } from '../../media/images/texture.ts';
import { textOf } from '../../kernel/graph.ts';
import { add } from '../../kernel/scalar.ts';
import { Field, NOT_FINITE, type FieldShape } from '../../kit/field.ts';
import type { Port } from '../../kit/ports.ts';
import { inRange, isHost, type HostRoutine } from '../../kit/steps.ts';
import { Capture, type RootedGraph } from './capture.ts';
import { slotVaries } from './fields.ts';
import type { Operation, SlotGraph } from './graph.ts';

const ROUTINES_KEPT = 1024;

/** A field among an operation's arguments. `at`, `uniforms` and `images` say which arguments. */
interface FieldArgument {
  readonly at: number;
  readonly shape: FieldShape;
  readonly uniforms: readonly (readonly [arg: number, part: number])[];
  readonly images: readonly number[];
}

/** The same wiring is the same routine, whose last result then outlives the plan. */
const routines = new WeakMap<HostRoutine, Lru<string, HostRoutine>>();

export function captureFields(
  graph: SlotGraph,
  schedule: readonly Operation[],
  root: Int32Array,
): void {
  for (const operation of graph.samples.size ? schedule : []) {
    const { owner, routine, port: output } = operation;
    if (!isHost(routine) || output.role !== 'output') continue;
    const args = [...operation.args];
    const captures = operation.args.flatMap((slot, at) => {
      const port = owner.layout.leaves[slot - owner.base]?.whole;
      if (!port?.spec.isField || slot !== owner.base + port.index) return [];
      const varies = port.leaves.some((_, part) => slotVaries(graph, root[slot + part]));
      return varies ? { at, ...capture({ ...graph, root }, port, slot, args) } : [];
    });
    if (captures.length) Object.assign(operation, { args, routine: routineFor(routine, captures) });
  }
}

/** It adds the slots that the field depends on to `args`. */
function capture(
  graph: RootedGraph,
  port: Port,
  first: number,
  args: number[],
): Omit<FieldArgument, 'at'> {
  const added = new Map<number, number>();
  const argOf = (slot: number): number => {
    if (!added.has(slot)) added.set(slot, args.push(slot) - 1);
    return added.get(slot) as number;
  };
  const field = new Capture(graph, {
    uniform: (slot, part) => [argOf(slot), part] as const,
    image: argOf,
  });
  const { samples, uniforms, images, checks } = field;
  const fieldOf = field.slotReader();
  const values = port.leaves.map((leaf, part) => inRange(leaf, fieldOf(first + part)[0]));
  const check = add(0, ...checks);
  return {
    shape: { key: JSON.stringify(samples) + textOf([...values, check]), values, samples, check },
    uniforms,
    images,
  };
}

function routineFor(plain: HostRoutine, captures: readonly FieldArgument[]): HostRoutine {
  const known = routines.get(plain) ?? new Lru<string, HostRoutine>(ROUTINES_KEPT);
  routines.set(plain, known);
  const key = JSON.stringify(captures.map((own) => ({ ...own, shape: own.shape.key })));
  return known.getOrCreate(key, () => ({
    name: plain.name,
    run(args) {
      const given = [...args];
      for (const { at, shape, uniforms, images } of captures) {
        const numbers = uniforms.map(([arg, part]) =>
          typeof args[arg] === 'number' ? args[arg] : (args[arg] as number[])[part],
        );
        given[at] = new Field(
          numbers,
          shape,
          images.map((arg) => args[arg] as Texture | null),
        );
      }
      const results = plain.run(given);
      const isFaulty = captures.some(({ at }) => (given[at] as Field).isFaulty);
      return isFaulty ? Object.assign([...results], { fault: NOT_FINITE }) : results;
    },
  }));
}
