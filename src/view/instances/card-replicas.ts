// What the view knows of replicas that the graphics card poses. The code that does the work is in `replicas/`,
// which the player fetches only for a scene that has many moving replicas.

import type { Object3D } from 'three';
import type { Cloud } from '../../geometry/cloud.ts';
import type { InstancesDrawable } from '../../scene/drawables/drawable.ts';
import type { ShownCopies, ViewContext } from '../drawable-view.ts';

export interface CardReplicas {
  readonly omitted: number;
  /** So many replicas would all be drawn. */
  readonly room: number;
  readonly copied: readonly ShownCopies[];
  /** False leaves the replicas to the processor. */
  update(drawable: InstancesDrawable, context: ViewContext): boolean;
  /** For when nothing but the particles has changed, and all are drawn. False calls for an `update`. */
  advance(cloud: () => Cloud): boolean;
  dispose(): void;
}

export const replicaCard: {
  /** `replicas/install.ts` fills it in. Until then, the processor poses. */
  create?: (parent: Object3D, onUnposed: () => void) => CardReplicas;
  /** Fewer replicas take the processor too little time to be worth a pass on the card, and its shader. */
  leastCount: number;
} = { leastCount: 20_000 };
