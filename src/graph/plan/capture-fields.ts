// A pass for the plain functions that take fields. What is wired to such an input is traced once, and
// the values that it depends on become further arguments, so the node runs again when one changes.

import type { Texture } from '../../media/images/texture.ts';
import { input, type Scalar } from '../../kernel/expression.ts';
import { textOf } from '../../kernel/graph.ts';
import { COLUMN, UNIFORM } from '../../kernel/hoist.ts';
import { add } from '../../kernel/scalar.ts';
import { Field, NOT_FINITE, type FieldShape } from '../../kit/field.ts';
import type { Port } from '../../kit/ports.ts';
import { inRange, isHost, type HostRoutine } from '../../kit/steps.ts';
import { fieldReader, slotVaries } from './fields.ts';
import type { Operation, SlotGraph } from './graph.ts';

const KEPT = 1024;

/** Its numbers count the arguments of the operation. */
interface Capture {
  readonly at: number;
  readonly shape: FieldShape;
  readonly uniforms: readonly (readonly [arg: number, part: number])[];
  readonly images: readonly number[];
}

/** The same wiring is the same routine, whose last result then outlives the plan. */
const routines = new WeakMap<HostRoutine, Map<string, HostRoutine>>();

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

function capture(
  graph: Parameters<typeof fieldReader>[0],
  port: Port,
  first: number,
  args: number[],
): Omit<Capture, 'at'> {
  const [samples, uniforms, images]: [string[], [number, number][], number[]] = [[], [], []];
  const places = new Map<number, number>();
  const argOf = (slot: number): number =>
    places.get(slot) ?? (places.set(slot, args.push(slot) - 1).get(slot) as number);
  const known = new Map<number, Scalar>();
  const numberIn = <T>(list: T[], entry: T): number =>
    list.includes(entry) ? list.indexOf(entry) : list.push(entry) - 1;
  const checks: Scalar[] = [];
  const fieldOf = fieldReader(graph, {
    check: (value) => checks.push(value),
    sample: (name) => input(COLUMN, numberIn(samples, name)),
    uniform(slot, part) {
      if (!known.has(16 * slot + part))
        known.set(16 * slot + part, input(UNIFORM, uniforms.push([argOf(slot), part]) - 1));
      return known.get(16 * slot + part) as Scalar;
    },
    image: (slot) => numberIn(images, argOf(slot)),
  });
  const values = port.leaves.map((leaf, part) => inRange(leaf, fieldOf(first + part)[0]));
  const check = add(0, ...checks);
  return {
    shape: { key: JSON.stringify(samples) + textOf([...values, check]), values, samples, check },
    uniforms,
    images,
  };
}

function routineFor(plain: HostRoutine, captures: readonly Capture[]): HostRoutine {
  const known = routines.get(plain) ?? new Map<string, HostRoutine>();
  const key = JSON.stringify(captures.map((own) => ({ ...own, shape: own.shape.key })));
  const routine: HostRoutine = known.get(key) ?? {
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
  };
  if (known.size >= KEPT) known.clear();
  routines.set(plain, known.set(key, routine));
  return routine;
}
