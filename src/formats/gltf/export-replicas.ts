// Replicas as instances where they stand still, and otherwise as an animated node each.

import type { Mesh, Node } from '@gltf-transform/core';
import { EXTMeshGPUInstancing } from '@gltf-transform/extensions';
import { batchesOf, POSE_SIZE, POSING, type Batch, type Piece } from '../../scene/replicas.ts';
import type { Actor } from '../../scene/stage.ts';
import { timesOf } from './export-animation.ts';
import type { MeshOf } from './export-meshes.ts';
import { animateReplicas } from './export-replica-motion.ts';
import type { Exporter } from './exporter.ts';

export function addReplicas(
  exporter: Exporter,
  actor: Actor,
  node: Node,
  prototypes: Piece[][],
  meshOf: MeshOf,
): void {
  const { document, omissions } = exporter;
  const meshes = prototypes.map((pieces) => prototypeMesh(exporter, pieces, meshOf));
  if (!meshes.some(Boolean))
    return omissions.add('a replicator with no prototype to show is an empty node', node.getName());

  const first = batchesOf(actor);
  const isAsAtFirst = (time: number): boolean => {
    actor.evaluator.setTime(time);
    return batchesOf(actor).every((batch, index) => isSame(batch, first[index]));
  };
  const isStill =
    !actor.isTimed('particles', ...POSING) ||
    [...timesOf(document, document.settings.start).values()].every(isAsAtFirst);
  if (!isStill) animateReplicas(exporter, actor, node, meshes);
  else meshes.forEach((mesh, index) => mesh && addInstances(exporter, node, mesh, first[index]));
  for (const mesh of meshes) if (mesh?.listParents().length === 1) mesh.dispose();
}

/** All its pieces in one mesh, since an instance can have no children. */
function prototypeMesh(
  { document, omissions }: Exporter,
  pieces: Piece[],
  meshOf: MeshOf,
): Mesh | null {
  const moving =
    pieces.length > 1 ? ['worldMatrix'] : ['rot', 'orient', 'scl', 'shear', 'parentMatrix'];
  for (const { actor } of pieces) {
    if (!actor.isTimed(actor.shapePath, ...moving)) continue;
    omissions.add(
      'a prototype is copied as it is at the start of the range',
      document.items.get(actor.id)?.name ?? '',
    );
  }
  return meshOf(pieces);
}

function isSame(a: Batch, b: Batch): boolean {
  return a.poses.length === b.poses.length && a.poses.every((x, at) => x === b.poses[at]);
}

function addInstances(
  exporter: Exporter,
  parent: Node,
  mesh: Mesh,
  { ids, poses, colors }: Batch,
): void {
  if (!ids.length) return;
  const { gltf } = exporter;
  const instances = gltf.createExtension(EXTMeshGPUInstancing).createInstancedMesh();
  const add = (name: string, rows: Float32Array, parts: number[]): void => {
    const [size, { length }] = [rows.length / ids.length, parts];
    const values = new Float32Array(length * ids.length).map(
      (_, at) => rows[size * Math.floor(at / length) + parts[at % length]],
    );
    instances.setAttribute(name, exporter.accessor(length === 4 ? 'VEC4' : 'VEC3', values));
  };
  add('TRANSLATION', poses, [0, 1, 2]);
  add('ROTATION', poses, [3, 4, 5, 6]);
  add('SCALE', poses, new Array(3).fill(POSE_SIZE - 1));
  if (colors) add('_COLOR_0', colors, [0, 1, 2]);
  const node = gltf.createNode(`${parent.getName()} ${mesh.getName()}`).setMesh(mesh);
  parent.addChild(node.setExtension('EXT_mesh_gpu_instancing', instances));
}
