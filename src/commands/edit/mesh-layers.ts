// Meshes as layers. The selected ones are the foreground, which mesh commands act on; the last of them
// is the primary one; and the other visible ones are the background.

import { InputError, quote } from '../../core/errors.ts';
import { inOrder, type Item } from '../../document/types.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { elementCount, type Element } from '../../geometry/marks.ts';
import type { CommandContext, Selection } from '../define-command.ts';
import { createItem, read, wire, wrongType } from './editing.ts';
import { openLevel } from '../../graph/compose/relations.ts';
import { startingSwitches } from './starting-values.ts';
import { isEditableMesh } from '../../kit/item-traits.ts';
import { realized } from '../../geometry/realize.ts';

const NO_MESH = 'no mesh is selected, and none is given';

export const LAYER_GROUPS = ['foreground', 'background', 'primary', 'all'] as const;

export function layersIn(context: CommandContext, group: (typeof LAYER_GROUPS)[number]): Item[] {
  const { items } = context.composed();
  const foreground = context.selection.ids
    .flatMap((id) => items.get(id) ?? [])
    .filter(isEditableMesh);
  if (group === 'foreground') return foreground;
  if (group === 'primary') return foreground.slice(-1);
  const all = inOrder(items.values()).filter(isEditableMesh);
  return group === 'all'
    ? all
    : all.filter(
        (item) => !foreground.includes(item) && read<boolean>(context, item.id, 'worldVisible'),
      );
}

/** Whether commands such as `delete` are meant for elements, and not for their mesh. */
export const editsElements = (context: CommandContext): boolean =>
  context.selection.type !== 'item' && layersIn(context, 'foreground').length > 0;

/** The enable test of a command that acts on a mesh, or else on the foreground. */
export const needsMesh = ({ item }: { item?: Item }, context: CommandContext): string | false =>
  !item && !layersIn(context, 'foreground').length && NO_MESH;

export function requireMesh(item: Item): Item {
  if (isEditableMesh(item)) return item;
  throw wrongType(item, 'a mesh');
}

export function layersOr(
  given: Item | undefined,
  context: CommandContext,
  group: 'foreground' | 'primary' = 'foreground',
): Item[] {
  const layers = given ? [requireMesh(given)] : layersIn(context, group);
  if (!layers.length) throw new InputError(NO_MESH);
  return layers;
}

/** Before its deformers. Instances are realized, as modeling nodes get them, so elements have the same numbers. */
export function geometryOf(
  context: CommandContext,
  { id, name }: Item,
  path = 'geometry',
): Geometry {
  const geometry = read<Geometry | null>(context, id, path);
  if (!geometry) throw new InputError(`${quote(name)} has no geometry`);
  return realized(geometry);
}

/** Nothing, if none is selected. A selection lapses when the mesh's count changes. */
export function selectedOf(
  { elements }: Selection,
  id: string,
  geometry: Geometry,
  type: Element,
): Uint8Array | undefined {
  const marks = elements.get(id)?.[type];
  return marks?.length === elementCount(geometry, type) && marks.includes(1) ? marks : undefined;
}

export function selectElements(
  selection: Selection,
  id: string,
  type: Element,
  marks?: Uint8Array,
): void {
  selection.elements = new Map(selection.elements).set(id, {
    ...selection.elements.get(id),
    [type]: marks,
  });
}

export interface Chosen {
  readonly item: Item;
  readonly geometry: Geometry;
  readonly type: Element;
  readonly marks: Uint8Array;
  readonly isAll: boolean;
}

/** As in Modo, where nothing at all is selected, everything is. */
export function chosenElements(given: Item | undefined, context: CommandContext): Chosen[] {
  const { selection } = context;
  const type = selection.type === 'item' ? 'polygon' : selection.type;
  const layers = layersOr(given, context).map((item) => ({
    item,
    type,
    geometry: geometryOf(context, item),
  }));
  const chosen = layers.flatMap((layer) => {
    const marks =
      selection.type !== 'item' && selectedOf(selection, layer.item.id, layer.geometry, type);
    return marks ? { ...layer, marks, isAll: false } : [];
  });
  return chosen.length
    ? chosen
    : layers.map((layer) => ({
        ...layer,
        isAll: true,
        marks: new Uint8Array(elementCount(layer.geometry, type)).fill(1),
      }));
}

export function addBeside(context: CommandContext, type: string, name: string, near: Item): string {
  return createItem(context.store, type, name, {
    assembly: openLevel(context.store, near.assembly),
    values: startingSwitches(type),
  });
}

/** From one column of the schematic to the next. */
const COLUMN = 264;

/** Puts a new node between a mesh and what gives it its geometry. In the schematic, the mesh and what is to its right make room. */
export function insertBefore(
  context: CommandContext,
  mesh: Item,
  type: string,
  name: string,
): string {
  const [source] = context.composed().find(mesh.id).links.get('geometry') ?? [];
  const id = addBeside(context, type, name, mesh);
  const { store } = context;
  const { position, assembly } = store.find(mesh.id);
  if (position && store.find(id).assembly === assembly) {
    for (const other of [...store.items.values()]) {
      const [x, y] = other.position ?? [-Infinity, 0];
      if (other.assembly === assembly && x >= position[0])
        store.edit(other.id, (draft) => (draft.position = [x + COLUMN, y]));
    }
    store.edit(id, (draft) => (draft.position = [...position]));
  }
  if (source) wire(context, source, id, 'source');
  wire(context, { item: id, channel: 'geometry' }, mesh.id, 'geometry');
  return id;
}
