// Meshes, curves, instances and their attributes.

export { gather, sequence } from '../core/arrays.ts';
export { vec, type Vec } from '../core/vec.ts';
export {
  createAttribute,
  exactValuesOf,
  gatherAttribute,
  MAP_SIZES,
  withValues,
} from '../geometry/attribute.ts';
export type { Attribute, VertexMap } from '../geometry/attribute.ts';
export { BOOLEANS, combineSolids, loadBooleans } from '../geometry/boolean.ts';
export { closestOn, polylinesOf, sampleByAngle } from '../geometry/curve-search.ts';
export { curvesOf, type Curve } from '../geometry/curve.ts';
export { byEdge, edgesOf } from '../geometry/edges.ts';
export {
  /** @deprecated Use the `mesh.` commands, which keep edits in a `meshEdit` node. */
  applyEdits,
  /** @deprecated Use the `mesh.` commands, which keep edits in a `meshEdit` node. */
  editsFit,
  /** @deprecated Use the `mesh.` commands, which keep edits in a `meshEdit` node. */
  readEdits,
} from '../geometry/edits.ts';
export {
  checkGeometry,
  checkSize,
  CLOSED,
  countOf,
  createGeometry,
  KIND,
} from '../geometry/geometry.ts';
export { attributesOf, findAttribute } from '../geometry/find-attribute.ts';
export type { Geometry, Instances } from '../geometry/geometry.ts';
export { createInstances, type InstanceData } from '../geometry/instances.ts';
export { byCorner, findMap, requireMap, tagged, withMap, withoutMaps } from '../geometry/maps.ts';
export { ELEMENTS, marksOf, painted, withSet, type Element } from '../geometry/marks.ts';
export { boundsOfGeometry, countsOf, sizeOfGeometry } from '../geometry/measure.ts';
export { mergeGeometry } from '../geometry/merge.ts';
export {
  /** @deprecated Take a geometry from a `storedGeometry` node, or build one with `createGeometry`. */
  decodeMesh,
} from '../geometry/mesh-file.ts';
export {
  flatNormalsOf,
  placesOf,
  polygonNormalsOf,
  reshaped,
  settled,
  smoothed,
} from '../geometry/normals.ts';
export { geometryFromPatches, type Patch } from '../geometry/patches.ts';
export { castRay, closestSite, hitAt, siteAtUv, type Hit } from '../geometry/queries.ts';
export { realized } from '../geometry/realize.ts';
export { keepPolygons, Rebuilder } from '../geometry/rebuild.ts';
export { sitesAt, sitesOf, type Sites } from '../geometry/sites.ts';
export {
  restSamplerOf,
  samplerOf,
  type Site,
  type Spot,
  type Surface,
} from '../geometry/surface.ts';
export { transformGeometry, transformPoints } from '../geometry/transform.ts';
export { welded } from '../geometry/weld.ts';
