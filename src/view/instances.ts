// A replicator as instanced meshes: one for each part of each mesh of each prototype.

import {
  Group,
  InstancedBufferAttribute,
  InstancedMesh,
  Matrix4,
  Quaternion,
  Vector3,
} from 'three';
import { thinCloud, type Cloud } from '../geometry/cloud.ts';
import { batchesOf, POSE_SIZE, type Batch } from '../scene/replicas.ts';
import type { Figure } from './figures.ts';

export function replicatorFigure(): Figure {
  const object = new Group();
  const meshes = object.children as InstancedMesh[];
  let thinned: { whole: Cloud; limit: number; cloud: Cloud } | undefined;

  const figure: Figure = {
    object,
    update(actor, { resources, prototypes, limits }) {
      const parts = prototypes.of(actor).flatMap((pieces, prototype) =>
        pieces.flatMap(({ actor, matrix }) => {
          const { geometry, materials } = actor.surface();
          const all = geometry?.parts.map((part, at) => ({
            part,
            material: materials[at],
            matrix,
            prototype,
          }));
          return all?.filter(({ part }) => part.topology === 'triangles') ?? [];
        }),
      );
      const triangles = parts.reduce((sum, { part }) => sum + part.indices.length / 3, 0);
      const mean = triangles / ((parts.at(-1)?.prototype ?? 0) + 1);
      const whole = actor.cloud();
      const limit = Math.min(limits.points, Math.ceil(limits.triangles / mean));
      if (thinned?.whole !== whole || thinned.limit !== limit)
        thinned = { whole, limit, cloud: thinCloud(whole, limit) };
      const { cloud } = thinned;
      figure.omitted = whole.count - cloud.count;

      const batches = batchesOf(actor, cloud);
      for (const spare of meshes.slice(parts.length)) spare.removeFromParent().dispose();
      parts.forEach(({ part, material, matrix, prototype }, index) => {
        const mesh = withRoom(object, index, batches[prototype]);
        mesh.geometry = resources.geometry(part);
        mesh.material = resources.material(
          material,
          part,
          batches[prototype].colors ? 'tinted copies' : 'copies',
        );
        place(mesh, batches[prototype], new Matrix4().fromArray(matrix));
      });
    },
    dispose: () => meshes.forEach((mesh) => mesh.dispose()),
  };
  return figure;
}

/** The buffers of an instanced mesh cannot grow, so a larger one takes its place. */
function withRoom(group: Group, index: number, { ids, colors }: Batch): InstancedMesh {
  const old = group.children[index] as InstancedMesh | undefined;
  if (old && old.instanceMatrix.count >= ids.length && !old.instanceColor === !colors) return old;
  old?.dispose();
  const capacity = Math.ceil(1.5 * ids.length) + 16;
  const mesh = new InstancedMesh(undefined, undefined, capacity);
  if (colors) mesh.instanceColor = new InstancedBufferAttribute(new Float32Array(3 * capacity), 3);
  const flags = {
    castShadow: true,
    receiveShadow: true,
    matrixAutoUpdate: false,
    frustumCulled: false,
  };
  return (group.children[index] = Object.assign(mesh, flags, { parent: group }));
}

function place(mesh: InstancedMesh, { ids, poses, colors }: Batch, own: Matrix4): void {
  const [matrix, position, rotation, scale] = [
    new Matrix4(),
    new Vector3(),
    new Quaternion(),
    new Vector3(),
  ];
  // three.js turns faces over for a mirrored mesh, but not for a mirrored instance.
  const mirror = new Matrix4().makeScale(Math.sign(own.determinant()) || 1, 1, 1);
  mesh.matrix.copy(mirror);
  for (let index = 0; index < ids.length; index++) {
    const at = POSE_SIZE * index;
    matrix.compose(
      position.fromArray(poses, at),
      rotation.fromArray(poses, at + 3),
      scale.setScalar(poses[at + 7]),
    );
    if (mirror.elements[0] < 0) matrix.premultiply(mirror);
    mesh.setMatrixAt(index, matrix.multiply(own));
    if (colors)
      mesh.instanceColor?.setXYZ(
        index,
        colors[4 * index],
        colors[4 * index + 1],
        colors[4 * index + 2],
      );
  }
  Object.assign(mesh, {
    count: ids.length,
    boundingBox: null,
    boundingSphere: null,
    matrixWorldNeedsUpdate: true,
  });
  for (const buffer of [mesh.instanceMatrix, mesh.instanceColor])
    if (buffer) buffer.needsUpdate = true;
}
