// A mesh's deformers, followed from frame to frame without running their nodes. What moves in a skin or a
// morph is a few numbers, and those are read where they lie in the evaluator's memory.

import { isMover } from '../../fields/movers.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import type { Operation } from '../../graph/plan/graph.ts';
import type { Deformer, Displacer, Joint } from '../../kit/deformer.ts';
import type { Field } from '../../kit/field.ts';
import { sameValue } from '../../kit/values.ts';
import type { DrawnItem } from './drawn-item.ts';

export const blendKindOf = ({ method }: Deformer): Displacer['exportsAs'] =>
  (method as Displacer).exportsAs;

function areFieldsAlike(a: Field, b: Field): boolean {
  if (a.shape.key !== b.shape.key || a.images.length !== b.images.length) return false;
  for (let at = 0; at < a.images.length; at++)
    if (a.images[at]?.bytes !== b.images[at]?.bytes) return false;
  return true;
}

const areJointsAlike = (a: Joint[], b: Joint[]): boolean =>
  a.length === b.length &&
  a.every(({ map, bind }, at) => map === b[at].map && sameValue(bind, b[at].bind));

/** Whether they agree in all that the card's tables and shaders are made from. */
function areAlike(a: Deformer | null, b: Deformer | null): boolean {
  if (!a || !b) return a === b;
  if (a.method !== b.method || a.weightMap !== b.weightMap) return false;
  if (isMover(a)) {
    for (const name in a.inputs)
      if (!areFieldsAlike(a.inputs[name] as Field, b.inputs[name] as Field)) return false;
    return areFieldsAlike(a.falloff, b.falloff);
  }
  if (a.falloff.shape.key !== b.falloff.shape.key) return false;
  if (blendKindOf(a) !== 'skin') return a.inputs.map === b.inputs.map;
  return (
    a.inputs.normalize === b.inputs.normalize &&
    areJointsAlike(a.inputs.joints as Joint[], b.inputs.joints as Joint[])
  );
}

const producerOf = ({ plan }: Evaluator, slot: number): Operation | undefined =>
  plan.operations[plan.producer[plan.root[slot]]];

/** The slot of an operation's own channel. */
const slotIn = ({ owner }: Operation, path: string): number =>
  owner.base + (owner.layout.ports.get(path)?.index ?? NaN);

/** The slots that a deformer is made from: the numbers that the card takes as they are, and all the others. */
function slotsBehind(
  evaluator: Evaluator,
  slot: number,
): Record<'numbers' | 'others', number[]> | undefined {
  const operation = producerOf(evaluator, slot);
  const without = ({ args }: Operation, own: number): number[] => args.filter((arg) => arg !== own);
  if (operation?.routine.name === 'morph') {
    const strength = slotIn(operation, 'strength');
    return { numbers: [strength], others: without(operation, strength) };
  }
  if (operation?.routine.name !== 'skin') return undefined;
  const list = slotIn(operation, 'joints');
  const numbers: number[] = [];
  const others = without(operation, list);
  for (const entry of producerOf(evaluator, list)?.args ?? []) {
    const joint = producerOf(evaluator, entry);
    if (joint?.routine.name !== 'joint' || joint.port.path !== 'joint') return undefined;
    const world = slotIn(joint, 'worldMatrix');
    numbers.push(world);
    others.push(...without(joint, world));
  }
  return { numbers, others };
}

export class LiveDeformer {
  /** Where there are `addresses`, the numbers in it may be those of an earlier frame. */
  deformer: Deformer | null = null;
  /**
   * Where a morph's strength, or each of a skin's world matrices, is in the machine's numbers. A deformer that
   * passes through another node has none, and is read whole.
   */
  readonly addresses?: Int32Array;
  readonly isTimed: boolean;
  /** A change in one of these has the deformer read again. */
  private readonly watched: { slot: number; isTimed: boolean; value?: unknown }[];
  private readonly timed: LiveDeformer['watched'];
  /** Those of its numbers that are computed only when they are asked for. */
  private readonly lazy: number[];
  /** The deformer as `update` last read it. */
  private compared: Deformer | null = null;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly slot: number,
  ) {
    const slots = slotsBehind(evaluator, slot);
    const { plan } = evaluator;
    this.isTimed = evaluator.isSlotTimed(slot);
    this.addresses =
      slots && Int32Array.from(slots.numbers, (own) => plan.address[plan.root[own]] >> 3);
    this.lazy = slots?.numbers.filter((own) => producerOf(evaluator, own)?.lazy) ?? [];
    this.watched = (slots?.others ?? [slot]).map((own) => ({
      slot: own,
      isTimed: evaluator.isSlotTimed(own),
    }));
    this.timed = this.watched.filter(({ isTimed }) => isTimed);
  }

  /** Says whether more than its values has changed. `isEdited` is off if only the time has. */
  update(isEdited: boolean): boolean {
    const { evaluator, lazy } = this;
    for (let at = 0; at < lazy.length; at++) evaluator.locateSlot(lazy[at]);
    const watched = isEdited ? this.watched : this.timed;
    let hasChanged = false;
    for (let at = 0; at < watched.length; at++) {
      const value = evaluator.readSlot(watched[at].slot);
      if (sameValue(value, watched[at].value)) continue;
      watched[at].value = value;
      hasChanged = true;
    }
    if (!hasChanged) return false;
    const before = this.compared;
    this.compared = this.read();
    return !areAlike(before, this.compared);
  }

  /** With all its numbers as they are now. */
  read(): Deformer | null {
    return (this.deformer = this.evaluator.readSlot(this.slot) as Deformer | null);
  }
}

/** One for each link to an item's ordered input of deformers, in their order. */
export function liveDeformersOf({ evaluator, placed }: DrawnItem, path: string): LiveDeformer[] {
  const slot = placed.base + (placed.layout.ports.get(path)?.index ?? NaN);
  const entries = producerOf(evaluator, slot)?.args ?? [];
  return entries.map((entry) => new LiveDeformer(evaluator, entry));
}
