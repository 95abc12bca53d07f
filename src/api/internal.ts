// The private entry: what the few built-in nodes that are doors into the engine need beyond the kit.
// The package does not export it, so anything here may change.

export { findName, suggestion } from '../core/names.ts';
export { portable } from '../core/portable.ts';
export { influencesOf, skinPoints } from '../fields/skin.ts';
export { defineTask, type Task } from '../fields/task.ts';
export { isData, sparseIfSmaller } from '../geometry/attribute.ts';
export { BORN, copyCloud, EVENT_SIZE } from '../geometry/cloud.ts';
export { findCurveSpot, packCurves, type PackedCurves } from '../geometry/curve-spots.ts';
export { applyEdits, editsFit, readEdits } from '../geometry/edits.ts';
export { particlesOn, withCurveData } from '../geometry/inherit.ts';
export { checkListCount, geometryOfInstances } from '../geometry/instances.ts';
export { alongCurves, interpolated, type CurveSite } from '../geometry/interpolate.ts';
export { decodeMesh } from '../geometry/mesh-file.ts';
export { placementMatrix } from '../geometry/placement-matrix.ts';
export { recordedParticles } from '../geometry/recording.ts';
export { treeOfSurface, type FlatTree } from '../geometry/search-tree.ts';
export { type MeshSites } from '../geometry/sites.ts';
export { solids } from '../geometry/solid.ts';
export { findSurfaceSpot, type AreaTable } from '../geometry/surface-spot.ts';
export { moveOf, sweeper, type SurfaceMove } from '../geometry/sweep.ts';
export { hashIntegers } from '../kernel/primitives.ts';
export { featureChannels, MEASURES } from '../kit/features.ts';
export { MATERIAL_INPUTS, PLAIN_MATERIAL } from '../kit/material.ts';
export { loadClip } from '../media/audio/clip.ts';
export { imageType } from '../media/images/texture.ts';
export { replicaSets } from '../scene/drawables/replicas.ts';
export { declareSolver } from '../simulate/node-solver.ts';
export { addFlockingForces } from '../simulate/particles/flocking.ts';
export { timeShareOf } from '../simulate/particles/integrate.ts';
export { simulate, ParticleSolver } from '../simulate/particles/solver.ts';
export type { ThreadedStep } from '../simulate/particles/stepper.ts';
