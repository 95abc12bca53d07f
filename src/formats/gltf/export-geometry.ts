// An item's geometry in glTF: its mesh, with morph targets and a skin, and its instances.

import type { Mesh, Node, Primitive, Scene } from '@gltf-transform/core';
import { influencesOf, type Influences } from '../../fields/skin.ts';
import { gather } from '../../core/arrays.ts';
import { partsOf } from '../../geometry/bins.ts';
import type { VertexMap } from '../../geometry/attribute.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import type { GeometryPart } from '../../geometry/part.ts';
import { transformPart } from '../../geometry/transform.ts';
import { known } from '../../kernel/expression.ts';
import { IDENTITY, invertMatrix, multiplyMatrices } from '../../kernel/matrix.ts';
import type { Deformer, Joint } from '../../kit/deformer.ts';
import type { DrawsGeometry } from '../../kit/draws.ts';
import { sameValue } from '../../kit/values.ts';
import type { DrawnItem } from '../../scene/drawables/drawn-item.ts';
import { drawablesOf } from '../../scene/drawables/list.ts';
import { isOfView, isOfWorld } from '../../fields/binding.ts';
import { TOLERANCE } from './bake.ts';
import { Deformations, type Deformation, type Target } from './deformation.ts';
import type { BoundPart } from './material-binder.ts';
import { addInstances } from './export-instances.ts';
import { placedPartsOf } from './export-meshes.ts';
import { setRest, type Exporter } from './exporter.ts';
import type { InstanceContext } from './instance-plan.ts';
import { skinSpaceOf } from './skin-space.ts';

/** Call it once all items have their nodes. `holder` is where the geometry hangs, unless it has a skin. */
export function addGeometry(
  context: InstanceContext,
  nodes: ReadonlyMap<string | undefined, Node>,
  item: DrawnItem,
  draws: DrawsGeometry,
  holder: Node,
): void {
  const { exporter, takes, writer } = context;
  const { gltf, omissions, tracks } = exporter;
  const own = nodes.get(item.id) as Node;
  const omit = (cause: string): void => omissions.add(cause, own.getName());
  const deformations = new Deformations(takes, item, draws, omit);
  const { base, targets, weights, direct, skin } = deformations.find();
  if (deformations.hasInstances) addInstances(context, item, holder);
  for (const { kind, name } of base ? mapsLeftOut(base, deformations.stack()) : [])
    omissions.add('glTF has no place for these maps', `${name} (${kind})`);
  const shown = drawablesOf(item).find((drawable) => drawable.kind === 'mesh');
  if (!shown) return;
  if (!base || (!targets.length && !skin)) {
    holder.setMesh(writer.shared(placedPartsOf(shown)));
    return;
  }

  const space = skin && skinSpaceOf(item.worldMatrix(), skin.joints);
  const parts = placedPartsOf({ ...shown, geometry: base }, space);
  if (!parts.length) return;
  const pieces = parts.map((part) => writer.bind(part));
  noteSliding(deformations, base, pieces, omit);
  const mesh = writer.create(parts, pieces);
  mesh.listPrimitives().forEach((primitive, at) => {
    const featuresIn = (shape: Geometry): GeometryPart['features'] =>
      transformPart(partsOf(shape)[at], space ?? IDENTITY).features;
    const from = featuresIn(base);
    for (const { name, shape, normals } of targets) {
      const given = space ? undefined : normals;
      addTarget(exporter, primitive, pieces[at].part, {
        name,
        from,
        to: featuresIn(shape),
        normals: given,
      });
    }
  });
  let node = holder;
  if (skin) {
    // Players ignore the place of a skinned mesh's node, and validators want it to have none.
    const isPlain =
      !own.getParentNode() &&
      sameValue(own.getMatrix(), IDENTITY) &&
      !item.isTimed(item.matrixPort?.path);
    const scene = gltf.getRoot().listScenes()[0];
    const joints = skin.joints.map((joint) => nodes.get(joint.item) as Node);
    const takesRest = addWeights(
      exporter,
      mesh,
      pieces.map(({ part }) => part),
      base,
      skin,
      omit,
    );
    if (takesRest) {
      const rest = gltf.createNode(`${own.getName()} rest`);
      joints.push(rest);
      own.addChild(rest);
    }
    if (!isPlain || own.listChildren().length) {
      node = gltf.createNode(`${own.getName()} skin`);
      scene.addChild(node);
    }
    const binds = Float32Array.from(
      joints.flatMap((_, at) => {
        const bind = skin.joints[at]?.bind ?? IDENTITY;
        return space ? known(multiplyMatrices(bind, invertMatrix(space))) : bind;
      }),
    );
    const written = gltf
      .createSkin(own.getName())
      .setInverseBindMatrices(exporter.accessor('MAT4', binds));
    node.setSkin(joints.reduce((all, joint) => all.addJoint(joint), written));
    giveCommonRoot(exporter, scene, joints);
  }
  node.setMesh(mesh);
  if (!targets.length) return;
  setRest({ node, path: 'weights' }, weights());
  if (item.isTimed(item.contentPath))
    tracks.push({
      node,
      path: 'weights',
      sample: weights,
      direct,
      tolerance: TOLERANCE,
      isRotation: false,
    });
}

/** A baked texture sticks to the surface. In the viewport, only one that is read at rest does. */
function noteSliding(
  deformations: Deformations,
  base: Geometry,
  pieces: readonly BoundPart[],
  omit: (cause: string) => void,
): void {
  const samples = pieces.flatMap((piece) => piece.samples);
  // What depends on the view has a warning of its own.
  const readsWorld = samples.some(isOfWorld) && !samples.some(isOfView);
  const readsShape =
    readsWorld || samples.some((name) => /^(objectPos|raw:objectNormal)\./.test(name));
  const readsRest = samples.some((name) => /^(restPos|raw:restNormal)\./.test(name));
  if (readsShape && deformations.departsFrom(base, ({ points }) => points))
    omit(
      'a texture that is not read at the rest position slides over these as they deform, but sticks to them in the file (set its readAt to rest)',
    );
  if (readsRest && deformations.departsFrom(base, ({ points, rest }) => rest ?? points))
    omit(
      'these change shape before their deformers, so a texture slides over them, but sticks to them in the file',
    );
}

/** The maps that glTF cannot hold. One that a deformer uses is in the file as a skin or a morph target. */
function mapsLeftOut({ maps }: Geometry, stack: readonly Deformer[]): VertexMap[] {
  const named = new Set(
    stack.flatMap(({ weightMap, inputs: { map, joints = [] } }) => [
      weightMap,
      map,
      ...(joints as Joint[]).map((joint) => joint.map),
    ]),
  );
  const ofKind = (kind: string): VertexMap[] => maps.filter((map) => map.kind === kind);
  const unused = [...ofKind('weight'), ...ofKind('morph')].filter(({ name }) => !named.has(name));
  return [...ofKind('uv').slice(2), ...ofKind('color').slice(1), ...unused];
}

function addTarget(
  exporter: Exporter,
  primitive: Primitive,
  part: GeometryPart,
  {
    name,
    from,
    to,
    normals,
  }: Omit<Target, 'shape'> & Record<'from' | 'to', GeometryPart['features']>,
): void {
  const target = exporter.gltf.createPrimitiveTarget(name);
  for (const [feature, semantic] of [
    ['position', 'POSITION'],
    ['normal', 'NORMAL'],
  ] as const) {
    const before = from[feature];
    const after = to[feature];
    if (!before || !after) continue;
    const offsets = (): Float32Array => {
      const own = after.map((x, at) => x - before[at]);
      return part.sources ? gather(own, 3, part.sources) : own;
    };
    const given = feature === 'normal' && normals && part.points && gather(normals, 3, part.points);
    target.setAttribute(semantic, exporter.accessor('VEC3', given || offsets()));
  }
  primitive.addTarget(target);
}

/** Says whether some point stays with the mesh, which is then one more joint. */
function addWeights(
  exporter: Exporter,
  mesh: Mesh,
  parts: readonly GeometryPart[],
  base: Geometry,
  skin: NonNullable<Deformation['skin']>,
  omit: (cause: string) => void,
): boolean {
  const influences = influencesOf(
    base,
    skin.joints.map(({ map }) => map),
    skin.normalize,
  );
  let takesRest = false;
  mesh.listPrimitives().forEach((primitive, at) => {
    const lists = Array.from(parts[at].points ?? [], (point) => heaviestFirst(influences, point));
    const sets = Math.ceil(lists.reduce((most, { length }) => Math.max(most, length), 1) / 4);
    if (sets > 1)
      omit('some points follow more than 4 joints, and many players take only the heaviest 4');
    takesRest ||= lists.some((list) => list.some(([joint]) => joint === skin.joints.length));
    for (let set = 0; set < sets; set++) {
      const entry =
        (part: number) =>
        (_: number, place: number): number =>
          lists[place >> 2][4 * set + (place & 3)]?.[part] ?? 0;
      primitive.setAttribute(
        `JOINTS_${set}`,
        exporter.accessor('VEC4', new Uint16Array(4 * lists.length).map(entry(0))),
      );
      primitive.setAttribute(
        `WEIGHTS_${set}`,
        exporter.accessor('VEC4', new Float32Array(4 * lists.length).map(entry(1))),
      );
    }
  });
  return takesRest;
}

function heaviestFirst(
  { starts, joints, weights }: Influences,
  point: number,
): [joint: number, weight: number][] {
  const list: [number, number][] = [];
  for (let at = 2 * starts[point]; at < 2 * starts[point + 1]; at += 2)
    if (weights[at + 1]) list.push([joints[at], weights[at + 1]]);
  return list.sort((a, b) => b[1] - a[1]);
}

/** glTF wants the joints of a skin to lie under one node. */
function giveCommonRoot({ gltf }: Exporter, scene: Scene, joints: readonly Node[]): void {
  const tops = new Set(
    joints.map((joint) => {
      let top = joint;
      for (let above = top.getParentNode(); above; above = top.getParentNode()) top = above;
      return top;
    }),
  );
  if (tops.size < 2) return;
  const root = gltf.createNode('Skeleton');
  for (const top of tops) root.addChild(top);
  scene.addChild(root);
}
