// A replicator as instanced meshes: one for each part of each mesh of each prototype.

import { Group, InstancedMesh, Matrix4, Quaternion, Vector3 } from 'three';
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
          const { parts, materials } = actor.surface();
          const all = parts.map((part, at) => ({
            part,
            material: materials[at],
            matrix,
            prototype,
          }));
          return all.filter(({ part }) => part.topology === 'triangles');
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
        const look = resources.look(
          actor.evaluator,
          material,
          'copies',
          `${prototype} ${actor.id}`,
        );
        const mesh = withRoom(object, index, batches[prototype].ids.length);
        Object.assign(
          mesh,
          { geometry: resources.geometry(part), material: look.material },
          look.shadows,
        );
        look.program.features.write(cloud, batches[prototype].indexes);
        place(mesh, batches[prototype], new Matrix4().fromArray(matrix));
      });
    },
    dispose: () => meshes.forEach((mesh) => mesh.dispose()),
  };
  return figure;
}

/** An instanced mesh cannot grow, and each new one builds a shader again. So it has room to spare. */
function withRoom(group: Group, index: number, count: number): InstancedMesh {
  const old = group.children[index] as InstancedMesh | undefined;
  if (old && old.instanceMatrix.count >= count) return old;
  old?.dispose();
  const mesh = new InstancedMesh(undefined, undefined, Math.max(3 * count, 2000));
  return (group.children[index] = Object.assign(mesh, {
    matrixAutoUpdate: false,
    frustumCulled: false,
    parent: group,
  }));
}

function place(mesh: InstancedMesh, { ids, poses }: Batch, own: Matrix4): void {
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
  }
  Object.assign(mesh, {
    count: ids.length,
    boundingBox: null,
    boundingSphere: null,
    matrixWorldNeedsUpdate: true,
  });
  mesh.instanceMatrix.needsUpdate = true;
}
