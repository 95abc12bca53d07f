// Nodes that draw. A type says what it draws with `draws`, which is listed under `defineNode`.

export type { Draws } from '../kit/draws.ts';
export { locator } from '../kit/locator.ts';
export {
  /** @deprecated Give a geometry that holds instances, with `createInstances`. */
  matrixOfPose,
  /** @deprecated Give a geometry that holds instances, with `createInstances`. */
  placeReplicas,
} from './released/replicas.ts';
