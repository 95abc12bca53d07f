// The way into this folder.

import { replicaCard } from '../instances/card-replicas.ts';
import { ReplicasView } from './replicas-view.ts';

/** From now on, views pose many moving replicas on the graphics card. */
export function poseOnCard(): void {
  replicaCard.create = (parent, onUnposed) => new ReplicasView(parent, onUnposed);
}
