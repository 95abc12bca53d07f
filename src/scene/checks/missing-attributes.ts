// Finds the attributes that a field reads by name and that its elements lack, and the materials that read
// more of them than the graphics card is given.

import { cached } from '../../core/arrays.ts';
import { InputError, quote } from '../../core/errors.ts';
import type { Cloud, Particles } from '../../geometry/cloud.ts';
import { attributesOf, findAttribute, type AttributeOwner } from '../../geometry/find-attribute.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { MATERIAL } from '../../geometry/maps.ts';
import type { Surface } from '../../geometry/surface.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { slotVaries } from '../../graph/plan/fields.ts';
import { slotsOf, type Diagnostic, type PlacedItem } from '../../graph/plan/graph.ts';
import { parseAttributeSample, type AttributeSample } from '../../kit/attribute-samples.ts';
import type { Deformer } from '../../kit/deformer.ts';
import type { Material } from '../../kit/material.ts';
import type { Port } from '../../kit/ports.ts';
import { requirePort } from '../../kit/registry.ts';
import { MAX_VERTEX_NUMBERS } from '../../shade/attributes.ts';
import { membersOf } from '../../simulate/particles/filter-capture.ts';
import type { MeshDrawable, Piece } from '../drawables/drawable.ts';
import { drawnItemsOf, type DrawnItem } from '../drawables/drawn-item.ts';
import { cloudOf, drawablesOrRefusal, shadedPartsOf } from '../drawables/list.ts';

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
  const search = new Search(evaluator, thorough);
  for (const item of drawnItemsOf(evaluator).values())
    if (thorough || item.isVisible()) search.checkMaterials(item);
  for (const placed of evaluator.plan.items.values())
    if (placed.item.links.size && !placed.item.bypassed) search.checkFields(placed);
  return search.diagnostics();
}

class Search {
  private readonly misses: Miss[] = [];
  private readonly warnings = new Map<string, Diagnostic>();
  /** A prototype may be shown by itself as well. It is not warned of for what its copies find. */
  private readonly foundOnCopies = new Set<string>();
  private readonly known = new Map<Piece['drawable'], Miss[]>();

  constructor(
    private readonly evaluator: Evaluator,
    private readonly thorough: boolean,
  ) {}

  checkMaterials(item: DrawnItem): void {
    const drawables = drawablesOrRefusal(item);
    for (const drawable of drawables instanceof InputError ? [] : drawables) {
      if (drawable.kind === 'mesh' || drawable.kind === 'instances')
        this.misses.push(...this.missesIn(drawable));
      if (drawable.kind === 'points' && drawable.material)
        this.checkParticles(this.readsOfMaterial(drawable.material), item.placed, drawable.cloud);
    }
  }

  /** Those of a modeling node, of the deformers that it applies, and of a simulation's filters. */
  checkFields(placed: PlacedItem): void {
    const { evaluator } = this;
    const portOf = (role: string, ...types: string[]): Port | undefined =>
      placed.layout.channels.find((port) => port.role === role && types.includes(port.type));
    const result = portOf('output', 'geometry', 'particles');
    if (!result) return;
    const shape = portOf('input', 'geometry', 'surface');
    const isDrawn = drawnItemsOf(evaluator).get(placed.item.id)?.isVisible();
    if (
      !this.thorough &&
      !isDrawn &&
      !evaluator.isCurrent(evaluator.plan.root[placed.base + result.index])
    )
      return;

    if (result.type === 'particles' && placed.layout.ports.get('filters')?.type === 'filter') {
      const filters = membersOf(evaluator, placed).map((member) => member.placed.item.id);
      const particles = (): Cloud | undefined =>
        (evaluator.read(placed, result) as Particles | null)?.cloud();
      return this.checkParticles(this.readsOfItems(filters), placed, particles);
    }
    if (!shape) return;
    const stack = portOf('input', 'deformer');
    const deformers = stack ? ([evaluator.read(placed, stack)].flat() as (Deformer | null)[]) : [];
    const reads = this.readsOfItems([
      placed.item.id,
      ...deformers.flatMap((deformer) => deformer?.item ?? []),
    ]);
    const given = reads.length
      ? (evaluator.read(placed, shape) as Geometry | Surface | null)
      : null;
    if (given)
      this.misses.push(
        ...missesAmong(reads, placed, ownersIn('geometry' in given ? given.geometry : given)),
      );
  }

  diagnostics(): Diagnostic[] {
    for (const miss of this.misses) {
      if (this.foundOnCopies.has(keyOf(miss))) continue;
      const { read, user, owners } = miss;
      const names = [
        ...new Set(owners.flatMap((owner) => attributesOf(owner).map(({ name }) => quote(name)))),
      ];
      const shown = names.length > NAMES_SHOWN ? [...names.slice(0, NAMES_SHOWN), '…'] : names;
      const choice = `the attributes of ${this.nameOf(user)} are ${shown.join(', ')}`;
      const lack = read.name
        ? `${this.nameOf(user)} has no attribute ${quote(read.name)}, so it reads as 0`
        : 'it is empty, so the attribute reads as 0';
      this.warn(read.node.item.id, 'name', names.length ? `${lack}; ${choice}` : lack);
    }
    return [...this.warnings.values()];
  }

  /** What neither the drawable's meshes nor its own instances answer. */
  private missesIn(drawable: Piece['drawable']): Miss[] {
    let misses = this.known.get(drawable);
    if (misses) return misses;
    const { item } = drawable;
    if (drawable.kind === 'mesh') {
      const { geometry } = drawable;
      const isRead = [drawable.material ?? [], drawable.partMaterials]
        .flat()
        .some((own) => own.byTag || this.readsOfMaterial(own).length);
      const materials = isRead ? shadedPartsOf(drawable).map(({ material }) => material) : [];
      for (const material of materials) this.checkVertices(material, drawable);
      misses = materials.flatMap((material) =>
        missesAmong(this.readsOfMaterial(material), item.placed, [geometry]),
      );
    } else {
      const isReplicator = item.draws.kind === 'replicas';
      misses = drawable.prototypes.flatMap((pieces, prototype) =>
        pieces
          .flatMap((piece) => this.missesIn(piece.drawable))
          .flatMap((miss) => {
            const owner = isReplicator ? cloudOf(item, 'particles')() : drawable.sets()[prototype];
            if (owner.count && !findAttribute(owner, miss.read.name))
              return { ...miss, user: item.placed, owners: [...miss.owners, owner], inner: miss };
            for (let own: Miss | undefined = miss; own && isReplicator; own = own.inner)
              this.foundOnCopies.add(keyOf(own));
            return [];
          }),
      );
      misses = [...new Map(misses.map((miss) => [keyOf(miss), miss])).values()];
    }
    this.known.set(drawable, misses);
    return misses;
  }

  /** An empty cloud does not show which attributes its particles will have. */
  private checkParticles(
    reads: readonly Read[],
    user: PlacedItem,
    cloudNow: () => Cloud | undefined,
  ): void {
    const cloud = reads.length ? cloudNow() : undefined;
    if (cloud?.count) this.misses.push(...missesAmong(reads, user, [cloud]));
  }

  /** What a material finds on a mesh, and cannot show as it is. */
  private checkVertices(material: Material, { geometry, item }: MeshDrawable): void {
    const mesh = this.nameOf(item.placed);
    const numbers = new Set<string>();
    for (const { name, part, node } of this.readsOfMaterial(material)) {
      const found = findAttribute(geometry, name);
      if (!found) continue;
      numbers.add(`${part} ${name}`);
      const isSetOrTag = found.kind === 'set' || (found.kind === 'tag' && name !== MATERIAL);
      if (isSetOrTag && found.domain === 'polygon')
        this.warn(
          node.item.id,
          'name',
          `${quote(name)} is a ${found.kind} of polygons, whose border a material blurs on ${mesh}; copy it with a Store attribute node`,
        );
    }
    if (numbers.size > MAX_VERTEX_NUMBERS && material.item !== null)
      this.warn(
        material.item,
        null,
        `it reads ${numbers.size} numbers from the attributes of ${mesh}, and the viewport and the player show only ${MAX_VERTEX_NUMBERS}; renders and exports use all`,
      );
  }

  private warn(item: string, channel: string | null, message: string): void {
    this.warnings.set(`${item} ${message}`, { severity: 'warning', item, channel, message });
  }

  /** A material's own, and those of its component shaders. */
  private readsOfMaterial({ item }: Material): Read[] {
    const { evaluator } = this;
    const placed = item === null ? undefined : evaluator.plan.items.get(item);
    if (!placed) return [];
    const shaders = placed.item.links.has('shaders')
      ? (evaluator.read(placed, requirePort(placed.item, 'shaders')) as string[])
      : [];
    return this.readsOfItems([placed.item.id, ...shaders]);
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
