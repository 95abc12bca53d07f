// A replicator as a mesh that follows it.

import { located, quote } from '../../core/errors.ts';
import type { Address, Item } from '../../document/types.ts';
import { checkSize, countOf } from '../../geometry/geometry.ts';
import { sourcesFirst, withInstances } from '../../graph/compose/relations.ts';
import { requirePort } from '../../kit/registry.ts';
import { drawnItemsOf, type DrawnItem } from '../../scene/drawables/drawn-item.ts';
import { flattenInstances, type MeshCopies } from '../../scene/drawables/flatten.ts';
import { drawablesOf, shadedPartsOf } from '../../scene/drawables/list.ts';
import { branchesOf, leadsBackTo } from '../../scene/drawables/prototypes.ts';
import { POSING } from '../../scene/drawables/replicas.ts';
import { itemArgument } from '../arguments.ts';
import { defineCommand, type CommandContext } from '../define-command.ts';
import { isSteady } from '../compare/drivers.ts';
import { read, setValues, wire, wrongType } from '../edit/editing.ts';
import { Comparison } from '../compare/comparison.ts';
import { addBeside } from '../edit/mesh-layers.ts';

const from = (id: string, channel = 'geometry'): Address => ({ item: id, channel });

/** The meshes that an item draws, at any depth, each with how many copies of it there are. */
const meshesOf = (item: DrawnItem): Pick<MeshCopies, 'mesh' | 'count'>[] =>
  drawablesOf(item).flatMap((drawable) => {
    if (drawable.kind === 'instances') return flattenInstances(drawable);
    return drawable.kind === 'mesh' ? [{ mesh: drawable, count: 1 }] : [];
  });

function checkRealizedSize(replicator: DrawnItem): void {
  const meshes = meshesOf(replicator);
  try {
    checkSize(
      meshes.reduce((sum, { mesh, count }) => sum + count * countOf(mesh.geometry, 'corner'), 0),
    );
  } catch (error) {
    throw located(quote(replicator.name), error);
  }
}

/** Adds the nodes that make a replicator's copies, and those of the replicators within it, as geometry. */
class Realizer {
  /** The ids of the materials that the geometry has tags for. */
  private readonly materials = new Set<string>();
  private readonly shapes = new Map<DrawnItem, Address | undefined>();

  constructor(
    private readonly context: CommandContext,
    private readonly beside: Item,
  ) {}

  add(type: string, name: string, links: Record<string, Address | undefined>, values = {}): string {
    const { context } = this;
    const id = addBeside(context, type, name, this.beside);
    for (const [path, source] of Object.entries(links)) if (source) wire(context, source, id, path);
    setValues(context, id, values);
    return id;
  }

  /** In the replicator's own space. */
  copiesOf(replicator: DrawnItem): Address {
    const shared = ['particles', ...POSING].map((path) => [path, from(replicator.id, path)]);
    const copies = this.add(
      'realizeReplicas',
      `${replicator.id} copies`,
      Object.fromEntries(shared),
    );
    const ids = replicator.read<string[]>('prototypes');
    branchesOf(replicator).forEach((branch, at) => {
      const origin = branch.length ? from(ids[at], 'worldMatrix') : undefined;
      const merge = this.add('merge', `${ids[at]} prototype`, { origin });
      for (const member of branch) {
        const shape = leadsBackTo(member, replicator) ? undefined : this.shapeOf(member);
        if (shape) wire(this.context, shape, merge, 'sources');
      }
      wire(this.context, from(merge), copies, 'prototypes');
    });
    return from(copies);
  }

  /** A chain of masks, which gives each tag the material that it names. */
  material(): Address | undefined {
    let others: Address | undefined;
    for (const id of this.materials) {
      const links = { tagged: from(id, 'material'), others };
      others = from(this.add('materialMask', `${id} mask`, links, { tag: id }), 'material');
    }
    return others;
  }

  /** What an item draws, in the world, if that can be copied. */
  private shapeOf(item: DrawnItem): Address | undefined {
    if (this.shapes.has(item)) return this.shapes.get(item);
    const { id, draws } = item;
    const placed = (source: Address): Address =>
      from(
        this.add('transformGeometry', `${id} placed`, { source, matrix: from(id, 'worldMatrix') }),
      );
    let shape: Address | undefined;
    if (draws.kind === 'replicas') shape = placed(this.copiesOf(item));
    if (draws.kind === 'geometry')
      shape = this.tagged(
        item,
        draws.undeformed ? from(id, 'surface') : placed(from(id, draws.geometry)),
      );
    this.shapes.set(item, shape);
    return shape;
  }

  /** An item's geometry, with each part tagged by the id of its material. */
  private tagged(item: DrawnItem, geometry: Address): Address {
    const parts = meshesOf(item).flatMap(({ mesh }) => shadedPartsOf(mesh));
    const tags = new Map(parts.map(({ part, material }) => [part.tag, material.item ?? '']));
    // Naming no selection is all of it, so untagged polygons come first, and the others are found again by a copy of their tag.
    let source = geometry;
    const kept = (tag: string): string => (tag && tags.size > 1 ? `was ${tag}` : '');
    for (const tag of [...tags.keys()].filter(kept)) {
      const values = { rule: 'named', from: tag, set: kept(tag) };
      source = from(this.add('selectByRule', `${item.id} ${tag}`, { source }, values));
    }
    for (const [tag, material] of [...tags].sort(([a], [b]) => a.length - b.length)) {
      const values = { tag: material, selection: kept(tag) };
      source = from(this.add('polygonTag', `${item.id} tag`, { source }, values));
      if (material) this.materials.add(material);
    }
    return source;
  }
}

/** Hides the replicator, but not its children or its instances. The mesh is shown whenever it would have been. */
function showInstead(
  context: CommandContext,
  replicator: Item,
  mesh: string,
  isCopied: boolean,
): void {
  const { id } = replicator;
  const { store, composed } = context;
  Comparison.during(context, (comparison) => {
    const isPlain =
      ![...composed().childIds(id)].length &&
      read<boolean>(context, id, 'visible') &&
      isSteady(comparison.before, { item: id, channel: 'visible' });
    const path = isPlain ? 'visible' : 'visibility';
    if (!isPlain) wire(context, { item: id, channel: 'visible' }, mesh, 'visible');
    // Another replicator copies it along with its parent, and must now find the mesh there.
    if (isPlain && isCopied) store.edit(mesh, (draft) => (draft.parent = replicator.parent));
    setValues(context, id, { [path]: isPlain ? false : 'off' });
    for (const other of sourcesFirst(store, withInstances(store, id)).slice(1))
      comparison.restore(other, requirePort(replicator, path));
  });
}

defineCommand({
  name: 'replicator.realize',
  label: 'Realize replicas',
  category: 'Geometry',
  help: "Adds a mesh with a replicator's copies as its own geometry, and hides the replicator. The mesh follows its settings, and has a tag for each material.",
  example: 'replicator.realize item:{copies}',
  args: { item: itemArgument('The replicator.') },
  run({ item }, context) {
    // The scene's own evaluator is replaced as nodes are added.
    const items = drawnItemsOf(context.evaluation.fork());
    const replicator = items.get(item.id);
    if (replicator?.draws.kind !== 'replicas') throw wrongType(item, 'a replicator');
    checkRealizedSize(replicator);
    const isCopied = [...items.values()].some(
      (other) =>
        other.draws.kind === 'replicas' &&
        branchesOf(other).some((branch) => branch.indexOf(replicator) > 0),
    );
    const realizer = new Realizer(context, item);
    const geometry = realizer.copiesOf(replicator);
    const mesh = realizer.add('mesh', `${item.id} mesh`, {
      geometry,
      material: realizer.material(),
      constraint: from(item.id, 'worldMatrix'),
    });
    showInstead(context, item, mesh, isCopied);
    context.selection.ids = [mesh];
  },
});
