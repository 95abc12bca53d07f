// Runs the field on one input again, unclamped, on some elements, to see whether it leaves its range or
// is not finite. Loops and shaders cannot afford to say so themselves.

import { Fields } from '../../fields/channel-fields.ts';
import { readColumn, type Elements } from '../../fields/elements.ts';
import { Program } from '../../fields/program.ts';
import { clampMessage } from '../../graph/evaluate/clamps.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { slotsOf, type PlacedItem } from '../../graph/plan/graph.ts';
import { fallibleOf } from '../../kernel/graph.ts';
import { random } from '../../kernel/noise.ts';
import { add } from '../../kernel/scalar.ts';
import { NOT_FINITE } from '../../kit/field.ts';
import type { Port } from '../../kit/ports.ts';

/** Of one mesh part or cloud. */
const MOST_TRIED = 4096;
/** What single precision may add to a result that lies on a bound. */
const ROUNDING = 1e-4;

/** An input whose value differs from one element to the next. */
export interface VaryingInput {
  readonly placed: PlacedItem;
  readonly leaf: Port;
  /** What is looked for. `notFinite` covers the whole channel, and all the nodes that are wired to it. */
  readonly fault: 'outOfRange' | 'notFinite';
}

export class FieldProbe {
  private readonly program?: Program;

  /** The seed is that of the simulation which the elements are in. */
  constructor(
    evaluator: Evaluator,
    private readonly input: VaryingInput,
    seed: number,
  ) {
    const { placed, leaf, fault } = input;
    const fields = new Fields(evaluator);
    const read = fields.slotReader({
      sample: (name) => (name === 'random' ? random(seed, -1, fields.sample('id')) : undefined),
    });
    const values = slotsOf(placed, fault === 'notFinite' ? leaf.whole : leaf).flatMap(read);
    const roots = fault === 'notFinite' ? fallibleOf(fields.checks) : values;
    // The editor leaves images to the graphics card, and would stall if it decoded them for this.
    if (roots.length && (!evaluator.version.allowsDrafts || !fields.images.length))
      this.program = new Program(fields, [add(...roots)]);
  }

  /** It says nothing if the elements lack a sample that the field reads. */
  warningFor(elements: Elements): string | undefined {
    const { program } = this;
    const { leaf, fault } = this.input;
    if (!program?.needs.samples.every((name) => elements.column(name) !== undefined)) return;
    const [values] = program.columns(elements);
    if (fault === 'notFinite') return values.every(Number.isFinite) ? undefined : NOT_FINITE;
    const span = (leaf.spec.range ?? leaf.spec.clampsTo) as readonly number[];
    const [low, high] = span;
    if (values.some((value) => value < low - ROUNDING))
      return clampMessage(leaf, span, 'lower in places', low);
    if (values.some((value) => value > high + ROUNDING))
      return clampMessage(leaf, span, 'higher in places', high);
  }
}

/** At most `MOST_TRIED` of the elements from `first` on, spread evenly. */
export function someOf(all: Elements, first = 0): Elements {
  const range = all.count - first;
  const count = Math.min(range, MOST_TRIED);
  // The golden ratio keeps them out of step with a grid's rows.
  const indexOf = (at: number): number =>
    first + Math.floor(((at + ((at * 0.618034) % 1)) * range) / count);
  const one = new Float32Array(1);
  return {
    count,
    column(sample) {
      const column = all.column(sample);
      if (column === undefined) return undefined;
      return (into, start) => {
        for (let at = 0; at < into.length; at++) {
          readColumn(column, one, indexOf(start + at));
          into[at] = one[0];
        }
      };
    },
  };
}
