// For whatever shows a scene that can be edited, and so cannot wait for a part of the view to be fetched.

import { deformOnCard } from './deformation/install.ts';
import { views } from './drawable-views.ts';
import { InstancesView } from './instances-view.ts';
import { PointsView } from './points-view.ts';
import { poseOnCard } from './replicas/install.ts';

export function installAllParts(): void {
  views.points = PointsView;
  views.instances = InstancesView;
  deformOnCard();
  poseOnCard();
}
