// Replicas as instances where nothing in them moves, and otherwise as a node each.

import type { Mesh, Node, vec3, vec4 } from '@gltf-transform/core';
import { EXTMeshGPUInstancing } from '@gltf-transform/extensions';
import { batchesOf, POSE_SIZE, POSING, type Batch, type Piece } from '../../scene/replicas.ts';
import type { Actor } from '../../scene/stage.ts';
import { timesOf } from './export-animation.ts';
import type { MeshOf } from './export-meshes.ts';
import { addMovingPieces, prototypeOf } from './export-prototypes.ts';
import { animateReplicas, MAX_NODES, omitColors } from './export-replica-motion.ts';
import type { Exporter } from './exporter.ts';
import type { Takes } from './takes.ts';

/** `pieces` are those of each prototype. */
export function addReplicas(
  exporter: Exporter,
  takes: Takes,
  actor: Actor,
  node: Node,
  pieces: Piece[][],
  meshOf: MeshOf,
): void {
  const { document, omissions } = exporter;
  const first = batchesOf(actor);
  const isAsAtFirst = (time: number): boolean => {
    actor.evaluator.setTime(time);
    return batchesOf(actor).every((batch, index) => isSame(batch, first[index]));
  };
  const isStill =
    !actor.isTimed('particles', ...POSING) ||
    [...timesOf(document, document.settings.start).values()].every(isAsAtFirst);
  actor.evaluator.setTime(document.settings.start);

  const prototypes = pieces.map((own, index) =>
    prototypeOf(exporter, takes, own, meshOf, !isStill || first[index].ids.length <= MAX_NODES),
  );
  const shows = prototypes.map(({ mesh, moving }) => mesh !== null || moving.length > 0);
  if (!shows.includes(true))
    return omissions.add('a replicator with no prototype to show is an empty node', node.getName());

  const animated = isStill ? undefined : animateReplicas(exporter, actor, node, shows);
  actor.evaluator.setTime(document.settings.start);
  prototypes.forEach((prototype, index) => {
    const { mesh, moving } = prototype;
    if (isStill && !moving.length) return mesh && addInstances(exporter, node, mesh, first[index]);
    const replicas = animated?.[index] ?? addNodes(exporter, node, first[index]);
    for (const replica of replicas) replica.setMesh(mesh);
    addMovingPieces(exporter, prototype, replicas, meshOf);
  });
  for (const { mesh } of prototypes) if (mesh?.listParents().length === 1) mesh.dispose();
}

/** For replicas that stand still and have pieces that move, since an instance can have no children. */
function addNodes(exporter: Exporter, parent: Node, batch: Batch): Node[] {
  omitColors(exporter, batch, parent.getName());
  return Array.from(batch.ids, (id, index) => {
    const pose = [...batch.poses.subarray(POSE_SIZE * index, POSE_SIZE * (index + 1))];
    const size = pose[POSE_SIZE - 1];
    const node = exporter.gltf
      .createNode(`${parent.getName()} ${id}`)
      .setTranslation(pose.slice(0, 3) as vec3)
      .setRotation(pose.slice(3, 7) as vec4)
      .setScale([size, size, size]);
    parent.addChild(node);
    return node;
  });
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
    const size = rows.length / ids.length;
    const { length } = parts;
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
