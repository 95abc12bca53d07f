// Finds the inputs whose values are out of range, and so are clamped with a warning (E11).

import type { ChannelSpec } from '../../kit/channel.ts';
import type { Layout } from '../../kit/layout.ts';
import type { Port } from '../../kit/ports.ts';
import { requirePort } from '../../kit/registry.ts';
import { GATHER } from '../plan/bind-drivers.ts';
import type { Plan } from '../plan/compile.ts';
import { slotVaries } from '../plan/fields.ts';
import type { Diagnostic, PlacedItem } from '../plan/graph.ts';

/** What single precision adds to a value that lies on a bound. */
const ROUNDING = 1e-6;

/** One number of an input that has a range, or a warning of its own. */
export interface Bounded {
  readonly placed: PlacedItem;
  readonly leaf: Port;
  /** A root slot. */
  readonly slot: number;
  readonly low: number;
  readonly high: number;
}

/** What it needs of an evaluator. */
interface Values {
  read(placed: PlacedItem, port: Port): unknown;
  numberIfCurrent(slot: number): number | undefined;
  isSlotTimed(slot: number): boolean;
}

const boundedLeaves = new WeakMap<Layout, Port[]>();
const isBounded = ({ range, clampsTo, warning }: ChannelSpec): boolean =>
  Boolean(range ?? clampsTo ?? warning);

/** Fields are left out: they have no value in the plan, and `scene/checks/field-warnings.ts` samples them. */
export function boundedInputsOf(plan: Plan): Bounded[] {
  const found: Bounded[] = [];
  const add = (placed: PlacedItem, leaf: Port, slot: number, span?: readonly number[]): void => {
    const [low, high] = span ?? leaf.spec.range ?? leaf.spec.clampsTo ?? [-Infinity, Infinity];
    if (!slotVaries(plan, plan.root[slot]))
      found.push({ placed, leaf, slot: plan.root[slot], low, high });
  };
  for (const placed of plan.items.values()) {
    const { layout, base } = placed;
    const leaves =
      boundedLeaves.get(layout) ??
      layout.leaves.filter(
        ({ role, width, spec }) => role !== 'output' && width === 1 && isBounded(spec),
      );
    boundedLeaves.set(layout, leaves);
    for (const leaf of leaves) add(placed, leaf, base + leaf.index);
  }
  for (const { routine, owner, port, args } of plan.operations) {
    if (routine === GATHER && isBounded(port.spec)) for (const arg of args) add(owner, port, arg);
    // A number that is wired to a choice picks an option by its place.
    else if (routine.name.startsWith('to choice'))
      add(owner, port, args[0], [0, (port.spec.options?.length ?? 1) - 1]);
  }
  return found;
}

/** The warnings at the evaluator's time. An input that waits for a costly node is passed over (E5). */
export function clampsIn(evaluator: Values, inputs: readonly Bounded[]): Diagnostic[] {
  const found: Diagnostic[] = [];
  for (const input of inputs) {
    const { placed, leaf, slot } = input;
    const value = evaluator.numberIfCurrent(slot);
    if (value === undefined) continue;
    const message =
      clampOf(evaluator, input, value) ??
      leaf.spec.warning?.(value, (path) => evaluator.read(placed, requirePort(placed.item, path)));
    if (message)
      found.push({ severity: 'warning', item: placed.item.id, channel: leaf.path, message });
  }
  return found;
}

function clampOf(
  evaluator: Values,
  { leaf, slot, low, high }: Bounded,
  value: number,
): string | undefined {
  const wanted = leaf.type === 'choice' ? Math.round(value) : value;
  const used = Math.min(Math.max(wanted, low), high);
  if (Math.abs(wanted - used) <= ROUNDING * (Math.abs(used) || ROUNDING)) return undefined;
  // A value that changes is not named, so that a whole range of frames gives one message.
  const given = evaluator.isSlotTimed(slot)
    ? `${wanted < low ? 'lower' : 'higher'} at times`
    : shown(leaf, value);
  return clampMessage(leaf, [low, high], given, used);
}

const shown = ({ type }: Port, x: number): string =>
  type === 'angle'
    ? `${Number(((x * 180) / Math.PI).toPrecision(7))}°`
    : String(Number.isInteger(x) ? x : Number(x.toPrecision(7)));

export function clampMessage(
  leaf: Port,
  span: readonly number[],
  given: string,
  used: number,
): string {
  const [low, high] = span.map((bound) => shown(leaf, bound));
  const range = span[1] === Infinity ? `at least ${low}` : `from ${low} to ${high}`;
  return `it must be ${range}, and is ${given}, so ${leaf.spec.options?.[used] ?? shown(leaf, used)} is used`;
}
