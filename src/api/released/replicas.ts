// Replicas in the shape that the kit was released with.

import { mat4 } from '../../core/vec.ts';
import type { Cloud } from '../../geometry/cloud.ts';
import { replicaSets, type Posing } from '../../scene/drawables/replicas.ts';

/** The numbers of a pose: translation, quaternion and scale. */
const POSE_SIZE = 8;

/** The replicas of one prototype, in the replicator's own space. */
interface Batch {
  /** Their places in the cloud. */
  readonly indexes: readonly number[];
  readonly ids: Uint32Array;
  readonly poses: Float32Array;
  /** RGBA, if the particles have colours. */
  readonly colors?: Float32Array;
}

/** One batch for each of so many prototypes. */
export function placeReplicas(cloud: Cloud, length: number, posing: Posing): Batch[] {
  return replicaSets(cloud, length, posing).map((set) => {
    const { count, ids, translations, rotations, scales, colors, particles } = set;
    const poses = new Float32Array(POSE_SIZE * count);
    for (let index = 0; index < count; index++) {
      const at = POSE_SIZE * index;
      for (let axis = 0; axis < 3; axis++) poses[at + axis] = translations[3 * index + axis];
      for (let part = 0; part < 4; part++) poses[at + 3 + part] = rotations[4 * index + part];
      poses[at + 7] = scales[3 * index];
    }
    return { indexes: Array.from(particles?.indexes ?? []), ids, poses, colors };
  });
}

/** The matrix of one replica of a batch. */
export function matrixOfPose({ poses }: Batch, index: number): number[] {
  const pose = [...poses.subarray(POSE_SIZE * index, POSE_SIZE * (index + 1))];
  return mat4.compose(pose.slice(0, 3), pose.slice(3, 7), [pose[7], pose[7], pose[7]]);
}
