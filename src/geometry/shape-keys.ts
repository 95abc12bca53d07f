// Keys by which shapes are told apart.

import { cached } from '../core/arrays.ts';
import { Digest } from '../core/digest.ts';
import type { Geometry, Polygons } from './geometry.ts';
import { indicesOf } from './triangulate.ts';

/** The same key means the same polygons, cut into the same triangles. */
const keyOfPolygons = cached((polygons: Polygons): string => {
  const { starts, corners, kinds = [] } = polygons;
  return new Digest()
    .array(starts)
    .array(corners)
    .array(Uint32Array.from(kinds))
    .array(indicesOf(polygons))
    .hex();
});

/** The same key means the same shape. Attributes do not count. */
export const keyOfShape: (geometry: Geometry) => string = cached((geometry: Geometry) => {
  const digest = new Digest().array(geometry.points).text(keyOfPolygons(geometry.polygons));
  for (const group of geometry.instances ?? []) {
    digest.array(group.translations).array(group.rotations).array(group.scales);
    digest.text(`${group.matrix} ${keyOfShape(group.geometry)}`);
  }
  return digest.hex();
});
