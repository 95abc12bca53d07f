// Nodes that draw.

export { matrixOfPose, placeReplicas } from '../scene/replicas.ts';
