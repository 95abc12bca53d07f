// What the view knows of replicas that the graphics card poses. The code that does the work is in `replicas/`,
// which the player fetches only for a scene that has many moving replicas.

import type { Object3D } from 'three';
import type { InstancesDrawable } from '../../scene/drawables/drawable.ts';
import type { ShownCopies, ViewContext } from '../drawable-view.ts';

export interface CardReplicas {
  readonly omitted: number;
  readonly copied: readonly ShownCopies[];
  /** False leaves the replicas to the processor. */
  update(drawable: InstancesDrawable, context: ViewContext): boolean;
  /** As a `DrawableView`'s. */
  advance(): boolean;
  dispose(): void;
}

export const replicaCard: {
  /** `replicas/install.ts` fills it in. Until then, the processor poses. */
  create?: (parent: Object3D) => CardReplicas;
  /** Fewer replicas take the processor too little time to be worth the card's work for each vertex. */
  leastCount: number;
} = { leastCount: 20_000 };
