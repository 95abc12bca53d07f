// `rigwire/kit`: what a plug-in needs. The built-in nodes use nothing else.

export { argument } from './commands/arguments.ts';
export { defineContainer } from './commands/containers.ts';
export { defineCommand } from './commands/define-command.ts';
export { defineService, subject } from './commands/define-service.ts';
export { defineReader } from './scene/files/readers.ts';
export { decodeMesh } from './geometry/mesh-file.ts';
export { geometryFromPatches, type Patch } from './geometry/patches.ts';
export { channel } from './kit/channel.ts';
export { defineNode, type NodeType } from './kit/define-node.ts';
export { MATERIAL_INPUTS, PLAIN_MATERIAL } from './kit/material.ts';
export { InputError } from './core/errors.ts';
export { defineMonitor } from './kit/define-monitor.ts';
export { defineMessages } from './core/messages/messages.ts';
export { defineWriter } from './commands/scene/writers.ts';

export { choose, type Scalar } from './kernel/expression.ts';
export { axesOf, composeMatrix, invertMatrix, multiplyMatrices } from './kernel/matrix.ts';
export { transformPoint, translationOf } from './kernel/matrix.ts';
export { curlNoise, gradientNoise, nearestSites, random, simplexNoise } from './kernel/noise.ts';
export { multiplyQuaternions, quaternionFromEuler, ROTATION_ORDERS } from './kernel/rotation.ts';
export { abs, add, atan2, clamp, cos, div, equal, exp, floor, fract } from './kernel/scalar.ts';
export { less, log, max, min, mix, mod, mul, pow, round, sin } from './kernel/scalar.ts';
export { negate, sqrt, sub, when } from './kernel/scalar.ts';
export { cross, distance, dot, length, normalize, type Vector } from './kernel/vector.ts';
export { combine, luminanceOf, scaleVector, subVectors } from './kernel/vector.ts';

export {
  BORN,
  createCloud,
  EVENT_KINDS,
  eventsOf,
  stillParticles,
  vectorOf,
} from './geometry/cloud.ts';
export type { ParticleEvent, Particles } from './geometry/cloud.ts';
export { NeighbourGrid } from './geometry/neighbours.ts';
export { recordedParticles } from './geometry/recording.ts';
export { solidOf } from './geometry/solid.ts';
export {
  restSamplerOf,
  samplerOf,
  type Site,
  type Spot,
  type Surface,
} from './geometry/surface.ts';
export { sweepOf, type Contact } from './geometry/sweep.ts';
export { defineFilter, defineSource } from './kit/define-particles.ts';
export { featureChannels, FEATURES, MEASURES } from './kit/features.ts';
export type {
  Changes,
  KernelPass,
  KernelStep,
  Moment,
  Particle,
  ScriptStep,
} from './kit/filter.ts';
export { simulate } from './simulate/simulator.ts';

export { sizeOfImage } from './media/images/size.ts';
export { imageType } from './media/images/texture.ts';
export { COMPONENTS, defineImage, defineShader } from './kit/define-shading.ts';

export { countHighZeros, countLowZeros, countOnes, shiftLeft, shiftRight } from './kernel/bits.ts';
export { acos, acosh, asin, asinh, atan, atanh, cbrt, ceil, cosh } from './kernel/functions.ts';
export { log10, log2, sign, sinh, tan, tanh } from './kernel/functions.ts';
export { decomposeMatrix, IDENTITY } from './kernel/matrix.ts';
export { applyMatrix, inverseOf, productOf, transpose } from './kernel/projective.ts';
export { angleBetween, blendRotations, conjugate, eulerFromQuaternion } from './kernel/rotation.ts';
export { quaternionBetween, quaternionFromAxisAngle, rotateVector } from './kernel/rotation.ts';
export { polynomial, trunc } from './kernel/scalar.ts';
export { addVectors } from './kernel/vector.ts';
export { findName, suggestion } from './core/names.ts';

export { matrixFromAxes } from './kernel/matrix.ts';
export { axesOfQuaternion, quaternionFromAxes } from './kernel/rotation.ts';
export { defineStateful, defineTemporal } from './kit/define-temporal.ts';
export { definePackage } from './kit/packages.ts';
export { loadClip } from './media/audio/clip.ts';
export { listen } from './media/audio/spectrum.ts';

export { sampleField } from './fields/mesh-fields.ts';
export { influencesOf, skinPoints } from './fields/skin.ts';
export { deform } from './fields/deformer-stack.ts';
export { gather, sequence } from './core/arrays.ts';
export { BOOLEANS, combineSolids, loadBooleans } from './geometry/boolean.ts';
export { closestOn, polylinesOf, sampleByAngle } from './geometry/curve-search.ts';
export { curvesOf, type Curve } from './geometry/curve.ts';
export { byEdge, edgesOf } from './geometry/edges.ts';
export { applyEdits, editsFit, readEdits } from './geometry/edits.ts';
export {
  checkGeometry,
  checkSize,
  CLOSED,
  countOf,
  createGeometry,
  KIND,
  MAP_SIZES,
} from './geometry/geometry.ts';
export type { Geometry, VertexMap } from './geometry/geometry.ts';
export { byCorner, findMap, requireMap, tagged, withMap, withoutMaps } from './geometry/maps.ts';
export { ELEMENTS, marksOf, painted, withSet, type Element } from './geometry/marks.ts';
export { boundsOfGeometry, countsOf, sizeOfGeometry } from './geometry/measure.ts';
export { mergeGeometry } from './geometry/merge.ts';
export {
  flatNormalsOf,
  placesOf,
  polygonNormalsOf,
  reshaped,
  settled,
  smoothed,
} from './geometry/normals.ts';
export { castRay, closestSite, hitAt, siteAtUv, type Hit } from './geometry/queries.ts';
export { keepPolygons, Rebuilder } from './geometry/rebuild.ts';
export { sitesAt, sitesOf, type Sites } from './geometry/sites.ts';
export { transformGeometry, transformPoints } from './geometry/transform.ts';
export { vec, type Vec } from './core/vec.ts';
export { welded } from './geometry/weld.ts';
export { defineDeformer, type Joint } from './kit/define-deformer.ts';
export type { Field } from './kit/field.ts';
export { matrixOfPose, placeReplicas } from './scene/replicas.ts';
