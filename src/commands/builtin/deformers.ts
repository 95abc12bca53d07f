// Adding deformers, fitted to their mesh, and binding a skin.

import { InputError, quote } from '../../core/errors.ts';
import type { Item } from '../../document/types.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { findMap } from '../../geometry/maps.ts';
import { boundsOfGeometry } from '../../geometry/measure.ts';
import { vec, type Vec } from '../../core/vec.ts';
import { known } from '../../kernel/expression.ts';
import { determinant, invertMatrix, multiplyMatrices } from '../../kernel/matrix.ts';
import { isBone, isEditableMesh } from '../../kit/item-traits.ts';
import { locator } from '../../kit/locator.ts';
import { isA, nodeTypes, requireType, typeOf } from '../../kit/registry.ts';
import { argument, itemsArgument, refined, requireLocator, typeArgument } from '../arguments.ts';
import { defineCommand, type ArgumentSpec, type CommandContext } from '../define-command.ts';
import { read, setValues, wire } from '../edit/editing.ts';
import { inherits } from '../../graph/compose/relations.ts';
import { addBeside, geometryOf, insertBefore, layersOr, requireMesh } from '../edit/mesh-layers.ts';
import { invoke, joinList } from '../syntax/parse.ts';
import { reparent } from './parenting.ts';

function addChild(
  context: CommandContext,
  type: string,
  name: string,
  parent: Item,
  values: Record<string, unknown> = {},
): string {
  const id = addBeside(context, type, name, parent);
  reparent(context, context.composed().find(id), parent);
  setValues(context, id, values);
  return id;
}

const tidy = (numbers: Vec): number[] => numbers.map((x) => Number(x.toPrecision(6)) + 0);

const OFFERS = [
  ['bend', 'Bend'],
  ['twist', 'Twist'],
  ['push', 'Push'],
  ['transformDeformer', 'Transform'],
  ['lattice', 'Lattice'],
  ['vertexOperator', 'Vertex operator'],
  ['curveDeformer', 'Along a curve', 'mesh, curve'],
  ['morph', 'Morph', 'mesh, target'],
];

const meshes = itemsArgument(
  'The mesh; and for `curveDeformer` a mesh that shows a curve, or for `morph` one with the target shape.',
);

defineCommand({
  name: 'deformer.add',
  label: 'Add a deformer',
  category: 'Geometry',
  menu: OFFERS.map(([type, label, note]) => ({
    path: 'Mesh/Deform',
    label,
    note,
    values: { type },
  })),
  help: "Adds a deformer to the top of a mesh's stack. One that has a place becomes the mesh's child, fitted to it. A lattice comes with its cage.",
  example: 'deformer.add twist items:{box}',
  args: {
    type: typeArgument('A type of deformer.', ({ layout }) => layout.ports.has('deformer')),
    items: {
      ...refined(meshes, (items) => items.map(requireMesh)),
      fallback: (_, context) => [joinList(layersOr(undefined, context).map(({ id }) => id))],
    } as ArgumentSpec<Item[]>,
    name: argument.optional(argument.text("The node's name.")),
  },
  run({ type: typeName, items, name }, context) {
    const { type, layout } = requireType(typeName);
    if (!layout.ports.has('deformer')) {
      const others = nodeTypes().filter((other) => other.layout.ports.has('deformer'));
      throw new InputError(
        `a ${type} is no deformer; these are: ${others.map((other) => other.type).join(', ')}`,
      );
    }
    const [mesh, other, extra] = items;
    if (layout.ports.has('curve') || type === 'morph' ? extra : other)
      throw new InputError('it takes one mesh, and for a curve or a morph one more');
    const shape = read<Geometry | null>(context, mesh.id, 'shape');
    const { min, max } = shape
      ? boundsOfGeometry(shape)
      : { min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5] };
    const center = tidy(vec.scale(vec.add(min, max), 0.5));
    const size = tidy(vec.sub(max, min));

    const wanted = name || `${mesh.id} ${type}`;
    const upright = layout.ports.has('length')
      ? { pos: center.with(1, tidy(min)[1]), length: size[1] || 1 }
      : { pos: center };
    const id = layout.ports.has('worldMatrix')
      ? addChild(context, type, wanted, mesh, upright)
      : addBeside(context, type, wanted, mesh);
    context.selection.ids = [id];
    if (layout.ports.has('cage')) {
      const points = addBeside(context, 'cage', `${mesh.id} cage points`, mesh);
      setValues(context, points, { size: tidy(size.map((x) => 1.05 * x || 0.1)) });
      const cage = addChild(context, 'mesh', `${mesh.id} cage`, mesh, { pos: center });
      wire(context, { item: points, channel: 'geometry' }, cage, 'geometry');
      wire(context, { item: cage, channel: 'surface' }, id, 'cage');
      context.selection.ids = [cage];
    }
    if (other && type === 'morph') {
      const map = insertBefore(context, mesh, 'morphMap', `${other.id} morph map`);
      wire(context, { item: other.id, channel: 'shape' }, map, 'target');
      for (const user of [map, id]) setValues(context, user, { map: other.name });
    } else if (other) wire(context, { item: other.id, channel: 'surface' }, id, 'curve');
    wire(context, { item: id, channel: 'deformer' }, mesh.id, 'deformers');
  },
});

defineCommand({
  name: 'skin.bind',
  label: 'Bind a skin',
  category: 'Geometry',
  menu: [{ path: 'Mesh/Deform', note: 'mesh, top joint' }],
  help: 'Binds a mesh to locators and those under them, as they stand now. They become joints. Unless the mesh has weight maps of their names, it gets them by nearness.',
  example: 'skin.bind items:{box car}',
  args: { items: itemsArgument('The mesh, and then the top of each chain of locators.') },
  enable: ({ items = [] }) =>
    (items.length < 2 || !isEditableMesh(items[0])) &&
    'it takes the mesh, and then at least one locator',
  async run({ items }, context) {
    const [mesh, ...tops] = items;
    const bones = new Set(tops.map(requireLocator));
    const childrenOf = ({ id }: Item): Item[] => context.composed().childrenOf(id).filter(isBone);
    for (const bone of bones) for (const child of childrenOf(bone)) bones.add(child);

    const geometry = geometryOf(context, mesh);
    const world = read(context, mesh.id, 'worldMatrix');
    const bindings = [...bones].map((bone) => {
      const own = read(context, bone.id, 'worldMatrix');
      if (!determinant(own)) throw new InputError(`${quote(bone.name)} is scaled to nothing`);
      // A bone reaches to its only child. The last of a chain goes on a little, as the one before did.
      const [next, second] = childrenOf(bone);
      const parent = [...bones].find(({ id }) => id === bone.parent);
      const reach = (other: Item): Vec =>
        vec.point(known(invertMatrix(own)), read(context, other.id, 'worldMatrix').slice(12));
      const tip =
        next && !second
          ? reach(next)
          : !next && parent
            ? vec.scale(reach(parent), -0.5)
            : [0, 0, 0];
      const isNameTaken = [...bones].some((other) => other !== bone && other.name === bone.name);
      return {
        bone,
        weightMap: isNameTaken ? bone.id : bone.name,
        bindMatrix: known(multiplyMatrices(invertMatrix(own), world)),
        tip,
      };
    });

    const skin = addBeside(context, 'skin', `${mesh.id} skin`, mesh);
    const hasWeights = bindings.some(({ weightMap }) => findMap(geometry, 'weight', weightMap));
    const weights = hasWeights
      ? undefined
      : insertBefore(context, mesh, 'boneWeights', `${mesh.id} weights`);
    for (const { bone, ...values } of bindings) {
      const isUnused = isA(bone, 'joint') && !bone.values.has('weightMap');
      const isPlain = typeOf(bone) === locator;
      const isFree = !inherits(bone) && (isPlain || isUnused);
      if (isFree && isPlain)
        await context.play([invoke('item.type', { type: 'joint', item: bone.id })]);
      const id = isFree ? bone.id : addChild(context, 'joint', `${bone.id} joint`, bone);
      setValues(context, id, values);
      wire(context, { item: id, channel: 'joint' }, skin, 'joints');
      if (weights) wire(context, { item: id, channel: 'bone' }, weights, 'bones');
    }
    wire(context, { item: skin, channel: 'deformer' }, mesh.id, 'deformers');
    context.selection.ids = [skin];
  },
});
