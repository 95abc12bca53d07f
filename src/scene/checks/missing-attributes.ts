// Finds the attributes that a field reads by name and that its elements lack, and the materials that read
// more of them than the graphics card is given.

import { cached } from '../../core/arrays.ts';
import { quote } from '../../core/errors.ts';
import { attributesOf, findAttribute, type AttributeOwner } from '../../geometry/find-attribute.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { slotVaries } from '../../graph/plan/fields.ts';
import { slotsOf, type Diagnostic, type PlacedItem } from '../../graph/plan/graph.ts';
import { parseAttributeSample, type AttributeSample } from '../../kit/attribute-samples.ts';
import type { Material } from '../../kit/material.ts';
import { MAX_VERTEX_NUMBERS } from '../../shade/attributes.ts';
import { isCopyable, type Copyable } from '../drawables/drawable.ts';
import type { InstancesDrawable, MeshDrawable } from '../drawables/drawable.ts';
import { drawnItemsOf } from '../drawables/drawn-item.ts';
import { shownDrawablesOf } from '../drawables/list.ts';
import {
  atHand,
  fieldUsersOf,
  fieldUsesOf,
  itemsOfMaterial,
  shadedPartsAmong,
} from './field-uses.ts';

/** So many of the names that do exist are suggested. */
const NAMES_SHOWN = 8;

/** One number of an attribute, and the node that reads it. */
interface Read extends AttributeSample {
  readonly node: PlacedItem;
}

/** A read that none of `owners` answers. `user` is the item whose elements those are. */
interface Miss {
  readonly read: Read;
  readonly user: PlacedItem;
  readonly owners: readonly AttributeOwner[];
  /** The same miss in the prototype that `user` copies. */
  readonly inner?: Miss;
  /** Whether `user` has instances of other prototypes, which may have the attribute. */
  readonly isPartial?: boolean;
}

/** By the id of each item that runs a field: the attributes that are wired to it, however indirectly. */
const readsOf = cached(({ plan }: Evaluator): Map<string, Read[]> => {
  const bySlot = new Map<number, Read>();
  for (const node of plan.samples.size ? plan.items.values() : [])
    for (const slot of node.layout.followers.flatMap((port) => slotsOf(node, port))) {
      const sample = parseAttributeSample(plan.samples.get(slot) ?? '');
      if (sample) bySlot.set(slot, { ...sample, node });
    }
  const reads = new Map<string, Read[]>();
  for (const placed of bySlot.size ? plan.items.values() : []) {
    const inputs = placed.layout.channels.filter(({ spec }) => spec.mayVary);
    const slots = new Set(
      inputs.flatMap((port) => slotsOf(placed, port)).map((slot) => plan.root[slot]),
    );
    // The loop also visits the slots that it adds.
    for (const slot of slots) {
      if (plan.samples.has(slot) || !slotVaries(plan, slot)) continue;
      for (const arg of plan.operations[plan.producer[slot]].args) slots.add(plan.root[arg]);
    }
    const own = [...slots].flatMap((slot) => bySlot.get(slot) ?? []);
    if (own.length) reads.set(placed.item.id, own);
  }
  return reads;
});

/** With `thorough`, it also looks at hidden items, and runs the modeling nodes that nothing has asked for. */
export function missingAttributesIn(evaluator: Evaluator, thorough: boolean): Diagnostic[] {
  if (!readsOf(evaluator).size) return [];
  const search = new Search(evaluator);
  const misses = fieldUsersOf(evaluator).flatMap((user) => {
    const item = drawnItemsOf(evaluator).get(user.item.id);
    const mayRun = thorough || Boolean(item?.isVisible());
    const drawables = item && mayRun ? shownDrawablesOf(item) : [];
    return [
      ...drawables.flatMap((drawable) => (isCopyable(drawable) ? search.missesIn(drawable) : [])),
      ...search.missesOfFields(user, mayRun),
    ];
  });
  return search.diagnostics(misses);
}

class Search {
  private readonly warnings = new Map<string, Diagnostic>();
  /** A prototype may be shown by itself as well. It is not warned of for what its copies find. */
  private readonly foundOnCopies = new Set<string>();

  constructor(private readonly evaluator: Evaluator) {}

  /** What neither the drawable's meshes nor its own instances answer. */
  readonly missesIn = cached((drawable: Copyable): Miss[] =>
    drawable.kind === 'mesh'
      ? this.missesOfMesh(atHand(drawable))
      : this.missesOfInstances(drawable),
  );

  missesOfFields(user: PlacedItem, mayRun: boolean): Miss[] {
    return fieldUsesOf(this.evaluator, user, mayRun).flatMap(({ items, elements }) => {
      const reads = this.readsOfItems(items);
      const given = reads.length ? elements() : undefined;
      if (given && 'geometry' in given) return missesAmong(reads, user, ownersIn(given.geometry));
      // An empty cloud does not show which attributes its particles will have.
      return given?.count ? missesAmong(reads, user, [given]) : [];
    });
  }

  diagnostics(misses: readonly Miss[]): Diagnostic[] {
    for (const miss of misses) {
      if (this.foundOnCopies.has(keyOf(miss))) continue;
      const { read, user, owners, isPartial } = miss;
      const names = [
        ...new Set(owners.flatMap((owner) => attributesOf(owner).map(({ name }) => quote(name)))),
      ];
      const shown = names.length > NAMES_SHOWN ? [...names.slice(0, NAMES_SHOWN), '…'] : names;
      const whose = `${isPartial ? 'a prototype of ' : ''}${this.nameOf(user)}`;
      const choice = `the attributes of ${isPartial ? 'that one' : whose} are ${shown.join(', ')}`;
      const lack = read.name
        ? `${whose} has no attribute ${quote(read.name)}, so it reads as 0`
        : 'it is empty, so the attribute reads as 0';
      this.warn(read.node.item.id, 'name', names.length ? `${lack}; ${choice}` : lack);
    }
    return [...this.warnings.values()];
  }

  private missesOfMesh(mesh: MeshDrawable): Miss[] {
    return shadedPartsAmong(mesh, readsOf(this.evaluator)).flatMap(({ material }) => {
      const reads = this.readsOfItems(itemsOfMaterial(this.evaluator, material));
      this.checkLimit(reads, material, mesh);
      return missesAmong(reads, mesh.item.placed, [mesh.geometry]);
    });
  }

  private missesOfInstances({ item, prototypes, source }: InstancesDrawable): Miss[] {
    const misses = new Map<string, Miss>();
    prototypes.forEach((pieces, prototype) => {
      for (const inner of pieces.flatMap(({ drawable }) => this.missesIn(drawable))) {
        const owner = 'cloud' in source ? source.cloud() : source.sets[prototype];
        if (owner.count && !findAttribute(owner, inner.read.name)) {
          const owners = [...inner.owners, owner];
          const isPartial = inner.isPartial || prototypes.length > 1;
          const miss = { ...inner, user: item.placed, owners, inner, isPartial };
          misses.set(keyOf(miss), miss);
        } else if ('cloud' in source) {
          for (let own: Miss | undefined = inner; own; own = own.inner)
            this.foundOnCopies.add(keyOf(own));
        }
      }
    });
    return [...misses.values()];
  }

  private checkLimit(reads: Read[], material: Material, { geometry, item }: MeshDrawable): void {
    const found = reads.filter(({ name }) => findAttribute(geometry, name));
    const { size } = new Set(found.map(({ name, part }) => `${part} ${name}`));
    if (size > MAX_VERTEX_NUMBERS && material.item !== null)
      this.warn(
        material.item,
        null,
        `it reads ${size} numbers from the attributes of ${this.nameOf(item.placed)}, and the viewport and the player show only ${MAX_VERTEX_NUMBERS}; renders and exports use all`,
      );
  }

  private warn(item: string, channel: string | null, message: string): void {
    this.warnings.set(`${item} ${message}`, { severity: 'warning', item, channel, message });
  }

  private readsOfItems(ids: readonly string[]): Read[] {
    return ids.flatMap((id) => readsOf(this.evaluator).get(id) ?? []);
  }

  private nameOf({ item }: PlacedItem): string {
    return quote(this.evaluator.version.document.items.get(item.id)?.name ?? item.name);
  }
}

const keyOf = ({ read, user }: Miss): string => JSON.stringify([read.node.item.id, user.item.id]);

/** A field that asks whether an attribute is `found` expects it to be missing in places. */
function missesAmong(
  reads: readonly Read[],
  user: PlacedItem,
  owners: readonly AttributeOwner[],
): Miss[] {
  const isOptional = ({ name }: Read): boolean =>
    reads.some((other) => other.name === name && other.part === 'found');
  return reads
    .filter((read) => !isOptional(read) && !owners.some((owner) => findAttribute(owner, read.name)))
    .map((read) => ({ read, user, owners }));
}

/** A geometry, its instances and their prototypes: all that it has once it is realized. */
function ownersIn(geometry: Geometry): AttributeOwner[] {
  const geometries = new Set([geometry]);
  for (const { instances = [] } of geometries)
    for (const set of instances) geometries.add(set.geometry);
  return [...geometries].flatMap((own) => [own, ...(own.instances ?? [])]);
}
