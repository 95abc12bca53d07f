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

/** The same key means the same shape. Maps do not count. */
export const keyOfShape = cached(({ points, polygons }: Geometry): string =>
  new Digest().array(points).text(keyOfPolygons(polygons)).hex(),
);
