// Edits of the selected elements. They go into a node just before the mesh, so what it is made from stays live.

import { InputError, quote } from '../../core/errors.ts';
import type { Item } from '../../document/types.ts';
import { editsFit, noEdits, readEdits, spansOf, type Edit } from '../../geometry/edits.ts';
import { countOf, type Geometry } from '../../geometry/geometry.ts';
import { findMap } from '../../geometry/maps.ts';
import { convertMarks, marksOf } from '../../geometry/marks.ts';
import { middleOf } from '../../geometry/middle.ts';
import { placementMatrix } from '../../geometry/placement-matrix.ts';
import { vec, type Vec } from '../../core/vec.ts';
import { known } from '../../kernel/expression.ts';
import { determinant, invertMatrix, multiplyMatrices, type Matrix } from '../../kernel/matrix.ts';
import type { Layout } from '../../kit/layout.ts';
import { nodeTypes, requirePort, requireType } from '../../kit/registry.ts';
import { argument, itemArgument, typeArgument } from '../arguments.ts';
import { defineCommand, type CommandContext } from '../define-command.ts';
import { read, setValues } from '../edit/editing.ts';
import { inherits } from '../../graph/compose/relations.ts';
import {
  chosenElements,
  geometryOf,
  insertBefore,
  layersIn,
  needsMesh,
  editsElements,
  selectElements,
  type Chosen,
} from '../edit/mesh-layers.ts';
import { invoke } from '../syntax/parse.ts';
import { parseValue } from '../syntax/value-text.ts';

type Change = Edit extends infer One
  ? One extends Edit
    ? Omit<One, 'type' | 'elements'>
    : never
  : never;

const item = argument.optional(itemArgument('The mesh. Left out, it is the foreground.'));
const center = argument.optional(
  argument.text('A place in the world. Left out, it is the middle of the elements.'),
);
const ON_SELECTION = 'With no elements selected, it acts on all.';

/** The mesh's own node of edits, if it has one that nothing else reads and that still fits. */
function editsNodeOf(context: CommandContext, { item: mesh, geometry }: Chosen): Item | undefined {
  const scene = context.composed();
  const node = scene.items.get(scene.find(mesh.id).links.get('geometry')?.[0].item ?? '');
  if (node?.type !== 'meshEdit' || inherits(node) || [...scene.readerIds(node.id)].length > 1)
    return undefined;
  const text = read<string>(context, node.id, 'edits');
  return read<boolean>(context, node.id, 'enable') && (!text || editsFit(readEdits(text), geometry))
    ? node
    : undefined;
}

/** The selections that an edit has used or left behind. Picking elements always makes a new one. */
const leftOver = new WeakSet<Uint8Array>();

function record(context: CommandContext, chosen: Chosen, change: Change): void {
  leftOver.add(chosen.marks);
  const id =
    editsNodeOf(context, chosen)?.id ??
    insertBefore(context, chosen.item, 'meshEdit', `${chosen.item.id} edits`);
  const text = context.store.find(id).values.get('edits') as string | undefined;
  const list = text ? readEdits(text) : noEdits(chosen.geometry);
  const edit = { type: chosen.type, elements: spansOf(chosen.marks), ...change };
  const last = list.edits.at(-1);
  if (
    last &&
    'move' in last &&
    'move' in edit &&
    last.type === edit.type &&
    last.elements === edit.elements
  )
    last.move = vec.add(last.move, edit.move) as typeof last.move;
  else list.edits.push(edit);
  setValues(context, id, { edits: JSON.stringify(list) });
}

function recordAll(given: Item | undefined, context: CommandContext, change: Change): void {
  for (const chosen of chosenElements(given, context)) record(context, chosen, change);
}

/** Three numbers, in the units of one of the mesh's own channels. */
function parseLike({ store }: CommandContext, { item }: Chosen, path: string, text: string): Vec {
  return parseValue(text, requirePort(item, path), store.settings.fps) as number[];
}

function worldOf(context: CommandContext, { item }: Chosen): Vec {
  const world = read(context, item.id, 'worldMatrix');
  if (!determinant(world)) throw new InputError(`${quote(item.name)} is scaled to nothing`);
  return world;
}

/** A transform that acts in a space, as seen from outside that space. */
const actingIn = (space: Matrix, transform: Matrix): Matrix =>
  multiplyMatrices(multiplyMatrices(space, transform), invertMatrix(space));

/** Records a transform of the world about a centre, which is the middle of the elements unless it is given. */
function recordAbout(
  context: CommandContext,
  layers: readonly Chosen[],
  transform: Matrix,
  center?: string,
): void {
  const placed = layers.map((chosen) => ({ ...chosen, matrix: worldOf(context, chosen) }));
  const translation = center
    ? parseLike(context, layers[0], 'pos', center)
    : middleOf(placed, layers[0].type);
  const inWorld = actingIn(placementMatrix({ translation }), transform);
  for (const chosen of placed) {
    const exact = known(actingIn(invertMatrix(chosen.matrix), inWorld));
    if (!exact.every((part) => Number.isFinite(Math.fround(part))))
      throw new InputError('the numbers are too large for a mesh');
    record(context, chosen, { matrix: exact.map((part) => Number(part.toFixed(12)) + 0) });
  }
}

defineCommand({
  name: 'mesh.move',
  label: 'Move elements',
  category: 'Geometry',
  help: `Moves the selected points, edges or polygons. ${ON_SELECTION}`,
  example: 'mesh.move {0 0.5 0} item:{box}',
  args: { offset: argument.text('Three distances, in the world.'), item },
  enable: needsMesh,
  run({ offset: text, item }, context) {
    for (const chosen of chosenElements(item, context)) {
      const offset = parseLike(context, chosen, 'pos', text);
      const world = worldOf(context, chosen);
      const [x, y, z] = vec
        .direction(known(invertMatrix(world)), offset)
        .map((part) => Number(part.toPrecision(12)) + 0);
      if (![x, y, z].every((part) => Number.isFinite(Math.fround(part))))
        throw new InputError('the offset is too large for a mesh');
      record(context, chosen, { move: [x, y, z] });
    }
  },
});

defineCommand({
  name: 'mesh.rotate',
  label: 'Rotate elements',
  category: 'Geometry',
  help: `Turns the selected points, edges or polygons. ${ON_SELECTION}`,
  example: 'mesh.rotate {0 45 0} item:{box}',
  args: {
    angles: argument.text("Turns about the world's X, Y and Z. Z acts first, then X, then Y."),
    center,
    item,
  },
  enable: needsMesh,
  run({ angles: text, center, item }, context) {
    const layers = chosenElements(item, context);
    const angles = parseLike(context, layers[0], 'rot', text);
    recordAbout(context, layers, placementMatrix({ angles }), center);
  },
});

defineCommand({
  name: 'mesh.scale',
  label: 'Scale elements',
  category: 'Geometry',
  help: `Scales the selected points, edges or polygons. ${ON_SELECTION}`,
  example: 'mesh.scale {2 1 2} item:{box}',
  args: {
    factors: argument.text('One for each of X, Y and Z.'),
    center,
    axes: argument.optional(
      argument.text(
        "Three angles that turn those axes, as `mesh.rotate` does. Left out, they are the world's.",
      ),
    ),
    item,
  },
  enable: needsMesh,
  run({ factors, center, axes = '0 0 0', item }, context) {
    const layers = chosenElements(item, context);
    const scale = parseLike(context, layers[0], 'scl', factors);
    const angles = parseLike(context, layers[0], 'rot', axes);
    recordAbout(
      context,
      layers,
      actingIn(placementMatrix({ angles }), placementMatrix({ scale })),
      center,
    );
  },
});

defineCommand({
  name: 'mesh.tag',
  label: 'Tag polygons',
  category: 'Geometry',
  help: `Gives the selected polygons a material tag. ${ON_SELECTION}`,
  example: 'mesh.tag lid item:{box}',
  args: { tag: argument.text('With {}, they have none.'), item },
  enable: needsMesh,
  run: ({ tag, item }, context) => recordAll(item, context, { tag }),
});

defineCommand({
  name: 'mesh.weight',
  label: 'Weight points',
  category: 'Geometry',
  help: `Sets the selected points in a weight map, which is made if need be. ${ON_SELECTION}`,
  example: 'mesh.weight soft 50% item:{box}',
  args: { map: argument.text('Its name.'), weight: argument.number('1 is 100%.', 'percent'), item },
  enable: needsMesh,
  run: ({ map, weight, item }, context) => recordAll(item, context, { map, weight }),
});

defineCommand({
  name: 'mesh.crease',
  label: 'Crease edges',
  category: 'Geometry',
  help: `Makes the selected edges stay sharp when they are subdivided. ${ON_SELECTION}`,
  example: 'mesh.crease 2 item:{box}',
  args: { sharpness: argument.number('For how many levels. At 10 they always do.'), item },
  enable: needsMesh,
  run({ sharpness, item }, context) {
    if (sharpness < 0) throw new InputError(`sharpness must be at least 0, found ${sharpness}`);
    recordAll(item, context, { crease: sharpness });
  },
});

defineCommand({
  name: 'mesh.set',
  label: 'Keep a selection set',
  category: 'Geometry',
  help: `Keeps the selection as a selection set, which nodes can name. ${ON_SELECTION}`,
  example: 'mesh.set rim item:{box}',
  args: { name: argument.text('Its name.'), item },
  enable: needsMesh,
  run: ({ name, item }, context) => recordAll(item, context, { set: name }),
});

const fits = ({ ports }: Layout): boolean =>
  ports.get('source')?.type === 'geometry' && ports.get('geometry')?.role === 'output';

/** The nodes that need whole polygons to work on. */
const ON_POLYGONS = ['extrude', 'inset', 'subdivide', 'array', 'uvProjection', 'deletePolygons'];
/** The nodes that take no selection. */
const ON_ALL = ['mirror', 'smoothByAngle'];

const OFFERS = {
  extrude: 'Extrude',
  inset: 'Inset',
  subdivide: 'Subdivide',
  mirror: 'Mirror',
  array: 'Array',
  weld: 'Weld',
  smoothByAngle: 'Smooth by angle',
  uvProjection: 'UV projection',
};

/** What has become of the selected polygons, so that the next command goes on with those. */
function polygonsAfter(
  type: string,
  { marks }: Chosen,
  result: Geometry,
  set: string,
): Uint8Array | undefined {
  if (type === 'subdivide' || type === 'weld' || type === 'deletePolygons')
    return findMap(result, 'set', set) && marksOf(result, set, 'polygon');
  // The others add their polygons at the end, so the selected ones keep their numbers.
  const kept = new Uint8Array(countOf(result, 'polygon'));
  if (kept.length < marks.length) return undefined;
  kept.set(marks);
  return kept;
}

defineCommand({
  name: 'mesh.operate',
  label: 'Model',
  category: 'Geometry',
  menu: Object.entries(OFFERS).map(([type, label]) => ({
    path: ON_ALL.includes(type) ? 'Mesh/Model the whole mesh' : 'Mesh/Model the selection',
    label,
    values: { type, ...(type === 'array' && { leftover: true }) },
  })),
  help: `Puts a modeling node just before a mesh, and hands it the selected elements if it takes a selection. ${ON_SELECTION}`,
  example: 'mesh.operate extrude item:{box}',
  args: {
    type: typeArgument('A type of node that has a `source` and gives `geometry`.', ({ layout }) =>
      fits(layout),
    ),
    item,
    leftover: argument.optional(
      argument.boolean(
        'Whether a selection counts that an earlier edit has used. Left out, it does for all but an array.',
      ),
    ),
  },
  enable: needsMesh,
  run({ type: name, item, leftover }, context) {
    const { selection } = context;
    const { type, layout } = requireType(name);
    if (!fits(layout)) {
      const others = nodeTypes().filter((other) => fits(other.layout) && !other.isUnlisted);
      throw new InputError(
        `a ${type} does not change geometry; these do: ${others.map((other) => other.type).join(', ')}`,
      );
    }
    for (const chosen of chosenElements(item, context)) {
      const set = context.store.freeId(`${chosen.item.id} ${type}`);
      const isPassedOver = leftOver.has(chosen.marks) && !(leftover ?? type !== 'array');
      const isPart = !chosen.isAll && layout.ports.has('selection') && !isPassedOver;
      if (isPassedOver && leftover === undefined)
        context.warn(
          `the selection is left from an earlier edit, so all of ${quote(chosen.item.name)} is copied; give leftover:1 to copy only that`,
        );
      if (
        isPart &&
        ON_POLYGONS.includes(type) &&
        !convertMarks(chosen.geometry, chosen.marks, chosen.type, 'polygon').includes(1)
      )
        context.warn(
          `the selected ${chosen.type}s surround no polygon of ${quote(chosen.item.name)}, so nothing changes; select polygons`,
        );
      if (isPart) record(context, chosen, { set });
      const id = insertBefore(context, chosen.item, type, set);
      if (isPart) setValues(context, id, { selection: set });
      // The mesh stays in the foreground, and the inspector shows the node.
      selection.ids = [
        ...new Set([
          ...layersIn(context, 'foreground').map((layer) => layer.id),
          chosen.item.id,
          id,
        ]),
      ];
      const result = geometryOf(context, chosen.item);
      if (!isPart || chosen.type !== 'polygon') continue;
      const marks = polygonsAfter(type, chosen, result, set);
      if (marks) leftOver.add(marks);
      selectElements(selection, chosen.item.id, 'polygon', marks);
    }
  },
});

defineCommand({
  name: 'mesh.delete',
  label: 'Delete polygons',
  category: 'Geometry',
  help: 'Deletes the selected polygons, with a node just before their mesh.',
  example: 'mesh.delete',
  container: { name: 'delete', rank: 10, applies: editsElements },
  args: {},
  enable: (_, context) =>
    (context.selection.type !== 'polygon' || chosenElements(undefined, context)[0].isAll) &&
    'no polygons are selected; to delete a whole mesh, select items',
  run: (_, { play }) => play([invoke('mesh.operate', { type: 'deletePolygons' })]),
});
