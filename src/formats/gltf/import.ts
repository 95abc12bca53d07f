// A glTF file to a scene: each node becomes an item, wired to its geometry and materials.

import type { Camera, GLTF, Node, Root } from '@gltf-transform/core';
import type { InstancedMesh, Light, Visibility } from '@gltf-transform/extensions';
import type { ReadResult } from '../../scene/files/readers.ts';
import type { Source } from '../../scene/files/source.ts';
import type { Warn } from '../../core/errors.ts';
import type { ItemFile } from '../../document/schema.ts';
import { known } from '../../kernel/expression.ts';
import { decomposeMatrix } from '../../kernel/matrix.ts';
import { eulerFromQuaternion, ROTATION_ORDERS } from '../../kernel/rotation.ts';
import { readCompressed } from './compression.ts';
import { contentsOf, unpack } from './container.ts';
import { graphIn } from './graph.ts';
import { animatedRotations, importAnimation } from './import-animation.ts';
import { materialImporter } from './import-materials.ts';
import { importDeformers } from './import-deformers.ts';
import { vec } from '../../core/vec.ts';
import { meshImporter, type AttachMesh } from './import-meshes.ts';
import { createIO, floatsOf } from './io.ts';
import { SceneBuilder } from '../common/scene-builder.ts';

type Placement = Pick<GLTF.INode, 'matrix' | 'translation' | 'rotation' | 'scale'>;
type Attachment = [type: string, fill: (item: ItemFile) => void];

const FILM_HEIGHT = 0.024;

export async function importGltf(source: Source, warn: Warn): Promise<ReadResult> {
  const contents = await contentsOf(source);
  const graph = await graphIn(contents, warn);
  if (graph) return graph;

  const unpacked = await unpack(source, contents, warn);
  // The library would give a camera that has no far plane one of its own.
  for (const { perspective } of unpacked.json.cameras ?? [])
    if (perspective) perspective.zfar ??= 0;
  const root = (await readCompressed(createIO(), unpacked)).getRoot();
  const builder = new SceneBuilder(new Set(root.listNodes().map((node) => node.getName())));
  const attachShared = meshImporter(builder, materialImporter(builder));
  const meshes = new Map<Node, ItemFile[]>();
  const shown = nodesInScene(root);
  const turning = animatedRotations(root);

  const items = new Map<Node, ItemFile>();
  root.listNodes().forEach((node, index) => {
    const label = node.getName() || `node ${index}`;
    if (!shown.has(node)) {
      return builder.omissions.add('nodes outside the default scene are left out', label);
    }
    const attach: AttachMesh = (item, mesh) => {
      const origin = attachShared(item, mesh, node.getSkin(), isLoneMesh(node));
      if (origin) builder.set(item, { pos: vec.point(node.getMatrix(), origin) });
      if (!meshes.get(node)?.push(item)) meshes.set(node, [item]);
    };
    const [first, ...others] = attachmentsOf(node, builder, attach);
    const type = first?.[0] ?? 'locator';
    const item = node.getName()
      ? builder.addNamed(type, node.getName())
      : builder.add(type, node.getMesh()?.getName() || label);
    items.set(node, item);
    place(builder, item, unpacked.json.nodes?.[index] ?? {}, turning.has(node));
    builder.set(item, {
      visible: node.getExtension<Visibility>('KHR_node_visibility')?.getVisible(),
    });
    first?.[1](item);
    for (const [otherType, fill] of others) {
      fill(Object.assign(builder.add(otherType, `${item.id} ${otherType}`), { parent: item.id }));
    }
    addInstances(builder, node, item, attach);
    const extras = Object.entries(node.getExtras());
    const tags = extras.filter((entry): entry is [string, string] => typeof entry[1] === 'string');
    if (tags.length) item.tags = Object.fromEntries(tags);
    if (tags.length < extras.length)
      builder.omissions.add('extras that are not text are left out', item.id);
  });
  for (const [node, item] of items) {
    const parent = node.getParentNode();
    item.parent = parent ? items.get(parent)?.id : undefined;
  }

  const morphs = importDeformers(builder, items, meshes);
  return builder.finish(warn, importAnimation(builder, root, items, morphs));
}

/** Joints count, with all above them, even where the scene does not list them. */
function nodesInScene(root: Root): Set<Node> {
  const scene = root.getDefaultScene() ?? root.listScenes()[0];
  const nodes = new Set(scene?.listChildren() ?? root.listNodes());
  for (const node of nodes) for (const child of node.listChildren()) nodes.add(child);
  for (const joint of [...nodes].flatMap((node) => node.getSkin()?.listJoints() ?? []))
    for (let node: Node | null = joint; node && !nodes.has(node); node = node.getParentNode())
      nodes.add(node);
  return nodes;
}

/** Whether a node holds only a static mesh, so that moving its origin affects nothing else. */
function isLoneMesh(node: Node): boolean {
  const hasMore = node.listChildren().length || node.getCamera() || node.listExtensions().length;
  const isUsed = node
    .listParents()
    .some(({ propertyType }) => /^(Skin|AnimationChannel)$/.test(propertyType));
  return !hasMore && !isUsed && !node.getSkin();
}

/** A node may hold a mesh, a camera and a light at once, and an item is only one of them. */
function attachmentsOf(node: Node, builder: SceneBuilder, attach: AttachMesh): Attachment[] {
  const mesh = node.getMesh();
  const camera = node.getCamera();
  const light = node.getExtension<Light>('KHR_lights_punctual');
  const attachments: Attachment[] = [];
  if (mesh && !instancesOf(node)) attachments.push(['mesh', (item) => attach(item, mesh)]);
  if (camera) attachments.push(['camera', (item) => builder.set(item, cameraValues(camera))]);
  if (light) {
    attachments.push([`${light.getType()}Light`, (item) => builder.set(item, lightValues(light))]);
  }
  return attachments;
}

function place(builder: SceneBuilder, item: ItemFile, placement: Placement, turns: boolean): void {
  const parts = placement.matrix && decomposeMatrix(placement.matrix);
  const { translation, rotation = [0, 0, 0, 1], scale } = parts ?? placement;
  const angles = known(eulerFromQuaternion(rotation, ROTATION_ORDERS.indexOf('ZXY')));
  builder.set(item, {
    pos: translation,
    scl: scale,
    // A matrix of f32 numbers has a trace of shear that its author never meant.
    shear: parts && known(parts.shear).map((slant) => (Math.abs(slant) < 1e-6 ? 0 : slant)),
    ...(turns ? { orient: rotation } : { rot: angles.map((angle) => angle + 0) }),
  });
}

function instancesOf(node: Node): InstancedMesh | null {
  return node.getExtension<InstancedMesh>('EXT_mesh_gpu_instancing');
}

function addInstances(
  builder: SceneBuilder,
  node: Node,
  parent: ItemFile,
  attach: AttachMesh,
): void {
  const mesh = node.getMesh();
  const instances = instancesOf(node);
  if (!mesh || !instances) return;
  const columns = instances.listSemantics().flatMap((semantic) => {
    const accessor = instances.getAttribute(semantic);
    if (accessor && /^(TRANSLATION|ROTATION|SCALE)$/.test(semantic)) {
      return {
        name: semantic.toLowerCase(),
        size: accessor.getElementSize(),
        all: floatsOf(accessor),
      };
    }
    builder.omissions.add('these attributes of instances are left out', semantic);
    return [];
  });
  for (let index = 0; index < instances.listAttributes()[0]?.getCount(); index++) {
    const item = builder.add('mesh', `${parent.id} instance`);
    const placement = columns.map(({ name, size, all }) => [
      name,
      [...all.subarray(index * size, (index + 1) * size)],
    ]);
    item.parent = parent.id;
    place(builder, item, Object.fromEntries(placement), false);
    attach(item, mesh);
  }
}

function cameraValues(camera: Camera): Record<string, unknown> {
  const depth = { near: camera.getZNear(), far: camera.getZFar() };
  if (camera.getType() === 'orthographic') {
    const [width, height] = [camera.getXMag(), camera.getYMag()].map(Math.abs);
    const aspect = height ? width / height : 0;
    return { ...depth, projection: 'orthographic', viewHeight: 2 * height, aspect };
  }
  const focalLength = FILM_HEIGHT / 2 / Math.tan(camera.getYFov() / 2);
  return { ...depth, focalLength, filmHeight: FILM_HEIGHT, aspect: camera.getAspectRatio() ?? 0 };
}

function lightValues(light: Light): Record<string, unknown> {
  const type = light.getType();
  return {
    color: light.getColor(),
    intensity: light.getIntensity(),
    ...(type !== 'directional' && { range: light.getRange() ?? 0 }),
    ...(type === 'spot' && {
      innerAngle: light.getInnerConeAngle(),
      outerAngle: light.getOuterConeAngle(),
    }),
  };
}
