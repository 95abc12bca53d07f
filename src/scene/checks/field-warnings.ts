// Finds the inputs that a field takes out of their range, and those of materials where it is not finite,
// by probing each on the elements that it is now read for.

import { cached } from '../../core/arrays.ts';
import { cloudElements, vertexElements, type Elements } from '../../fields/elements.ts';
import { partsOf } from '../../geometry/bins.ts';
import { BORN, type Cloud } from '../../geometry/cloud.ts';
import type { GeometryPart } from '../../geometry/part.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { slotVaries } from '../../graph/plan/fields.ts';
import { slotsOf, type Diagnostic, type PlacedItem } from '../../graph/plan/graph.ts';
import type { Port } from '../../kit/ports.ts';
import { typeOf } from '../../kit/registry.ts';
import { drawnItemsOf, type DrawnItem } from '../drawables/drawn-item.ts';
import { shownDrawablesOf } from '../drawables/list.ts';
import { FieldProbe, someOf, type VaryingInput } from './field-probe.ts';
import { atHand, fieldUsersOf, fieldUsesOf, isShown, itemsOfMaterial } from './field-uses.ts';
import { shadedPartsAmong, type FieldUse } from './field-uses.ts';

const isRanged = ({ role, width, spec }: Port): boolean =>
  role !== 'output' && width === 1 && Boolean(spec.range ?? spec.clampsTo);

const searchOf = cached((evaluator: Evaluator) => new Search(evaluator));

/** It looks only at the meshes and particles that are up to date, and so runs no costly node (E5). */
export function fieldWarningsIn(evaluator: Evaluator): Diagnostic[] {
  return evaluator.plan.samples.size ? searchOf(evaluator).run() : [];
}

class Search {
  /** By item whose inputs are read for each element: the inputs that are tried for it. */
  private readonly varying = new Map<string, VaryingInput[]>();
  private readonly probes = new Map<string, FieldProbe>();
  private readonly found = new Map<string, Diagnostic>();

  constructor(private readonly evaluator: Evaluator) {
    for (const placed of evaluator.plan.items.values()) {
      const { item } = placed;
      if (!item.links.size) continue;
      const inputs = [...varyingBehind(evaluator, placed), ...shadedInputsOf(evaluator, placed)];
      if (inputs.length) this.varying.set(item.id, inputs);
    }
  }

  run(): Diagnostic[] {
    const { evaluator } = this;
    this.found.clear();
    for (const user of this.varying.size ? fieldUsersOf(evaluator) : []) {
      for (const use of fieldUsesOf(evaluator, user))
        this.tryOn(use.items, () => this.elementsOf(use), use.filter?.seed);
      const item = drawnItemsOf(evaluator).get(user.item.id);
      if (item?.draws.kind === 'geometry') this.tryMaterials(item);
    }
    return [...this.found.values()];
  }

  private elementsOf({ elements, filter }: FieldUse): Elements[] {
    const given = elements();
    if (!given) return [];
    if ('geometry' in given) return verticesOf(partsOf(given.geometry), given.matrix);
    const { fps } = this.evaluator.version.document.settings;
    return filter?.isAtBirth ? birthsOf(given, 1 / fps) : [particlesOf(given)];
  }

  private tryMaterials(item: DrawnItem): void {
    const { evaluator } = item;
    if (!isShown(item)) return;
    const mesh = shownDrawablesOf(item).find((drawable) => drawable.kind === 'mesh');
    for (const { part, material } of mesh ? shadedPartsAmong(atHand(mesh), this.varying) : [])
      this.tryOn(itemsOfMaterial(evaluator, material), () =>
        verticesOf([part], item.worldMatrix()),
      );
  }

  private tryOn(items: readonly string[], elementsOf: () => Elements[], seed = 0): void {
    const inputs = items.flatMap((id) => this.varying.get(id) ?? []);
    const all = inputs.length ? elementsOf() : [];
    for (const input of inputs) {
      const item = input.placed.item.id;
      const channel = input.leaf.whole.path;
      for (const elements of all) {
        const message = this.probeOf(input, seed).warningFor(elements);
        const key = `${item}:${channel} ${message}`;
        if (message) this.found.set(key, { severity: 'warning', item, channel, message });
      }
    }
  }

  private probeOf(input: VaryingInput, seed: number): FieldProbe {
    const key = `${input.placed.base + input.leaf.index} ${input.fault} ${seed}`;
    const probe = this.probes.get(key) ?? new FieldProbe(this.evaluator, input, seed);
    this.probes.set(key, probe);
    return probe;
  }
}

/** An item's own inputs that are read for each element, and those of the nodes that they are wired from. */
function varyingBehind({ plan }: Evaluator, start: PlacedItem): VaryingInput[] {
  const inputs = new Map<number, VaryingInput>();
  const note = (placed: PlacedItem, leaf?: Port): void => {
    const slot = placed.base + (leaf?.index ?? 0);
    // One that follows its own sample has no wire.
    if (leaf && !plan.samples.has(slot) && slotVaries(plan, plan.root[slot]))
      inputs.set(slot, { placed, leaf, fault: 'outOfRange' });
  };
  for (const leaf of start.layout.leaves) if (leaf.spec.mayVary) note(start, leaf);
  for (const slot of inputs.keys()) {
    const operation = plan.operations[plan.producer[plan.root[slot]]];
    for (const arg of operation?.args ?? [])
      note(operation.owner, operation.owner.layout.leaves[arg - operation.owner.base]);
  }
  return [...inputs.values()].filter(({ leaf }) => isRanged(leaf));
}

/** Deformers, modeling nodes and particle filters report a number that is not finite as they run. */
function shadedInputsOf({ plan }: Evaluator, placed: PlacedItem): VaryingInput[] {
  const { item, layout } = placed;
  const isMaterial = layout.channels.some(
    ({ role, type }) => role === 'output' && type === 'material',
  );
  if (!isMaterial && !typeOf(item)?.shader) return [];
  const varies = (slot: number): boolean => slotVaries(plan, plan.root[slot]);
  return layout.channels
    .filter((port) => port.spec.mayVary && slotsOf(placed, port).some(varies))
    .map(({ leaves }) => ({ placed, leaf: leaves[0], fault: 'notFinite' }));
}

const verticesOf = (parts: readonly GeometryPart[], matrix: readonly number[]): Elements[] =>
  parts.map((part) => someOf(vertexElements(part, matrix)));

const particlesOf = (cloud: Cloud, first = 0): Elements => someOf(cloudElements(cloud), first);

/** What is still known of how particles were born: the id of each, and the place of those younger than `age`. */
function birthsOf(cloud: Cloud, age: number): Elements[] {
  const births = cloud.columns.get(BORN) ?? [];
  let first = cloud.count;
  while (first && cloud.time - births[first - 1] < age) first--;
  const only = (pattern: RegExp, { count, column }: Elements): Elements => ({
    count,
    column: (sample) => (pattern.test(sample) ? column(sample) : undefined),
  });
  return [
    only(/^id$/, particlesOf(cloud)),
    only(/^(id$|(pos|objectPos|restPos)\.)/, particlesOf(cloud, first)),
  ];
}
