// A replicator as instanced meshes: one for each part of each mesh of each prototype.

import { Group, InstancedMesh, Matrix4, Quaternion, Vector3 } from 'three';
import { thinCloud, type Cloud } from '../geometry/cloud.ts';
import type { GeometryPart } from '../geometry/geometry.ts';
import { batchesOf, POSE_SIZE, type Batch } from '../scene/replicas.ts';
import { addFeatures, capacityFor, writeFeatures } from './features.ts';
import type { Figure } from './figures.ts';
import { geometryOf } from './resources.ts';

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
      for (const spare of meshes.slice(parts.length)) free(spare.removeFromParent());
      parts.forEach(({ part, material, matrix, prototype }, index) => {
        const look = resources.look(actor.evaluator, material, 'copies');
        const { features } = look.program;
        const mesh = withRoom(object, index, part, features, batches[prototype].ids.length);
        Object.assign(mesh, { material: look.material }, look.shadows);
        writeFeatures(mesh.geometry, features, cloud, batches[prototype].indexes);
        place(mesh, batches[prototype], new Matrix4().fromArray(matrix));
      });
    },
    dispose: () => meshes.forEach(free),
  };
  return figure;
}

function free(mesh: InstancedMesh): void {
  mesh.geometry.dispose();
  mesh.dispose();
}

/** Each has a geometry of its own, which carries its particles' features. */
function withRoom(
  group: Group,
  index: number,
  part: GeometryPart,
  features: readonly string[],
  count: number,
): InstancedMesh {
  const old = group.children[index] as InstancedMesh | undefined;
  if (
    old?.userData.part === part &&
    old.userData.features === features &&
    old.instanceMatrix.count >= count
  )
    return old;
  if (old) free(old);
  const mesh = new InstancedMesh(geometryOf(part), undefined, capacityFor(count));
  addFeatures(mesh.geometry, features, capacityFor(count));
  const flags = { matrixAutoUpdate: false, frustumCulled: false, userData: { part, features } };
  return (group.children[index] = Object.assign(mesh, flags, { parent: group }));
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
