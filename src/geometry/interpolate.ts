// Reading a mesh's attributes between its corners. Numbers are mixed; an integer or a tag is never
// interpolated, and comes from the nearest corner.

import { exactValuesOf, isDiscrete, MAP_SIZES } from './attribute.ts';
import type { ExactValues, VertexMap } from './attribute.ts';
import { onDomain } from './domains.ts';
import { linksOf } from './edges.ts';
import { CLOSED, KIND, type Geometry, type Polygons } from './geometry.ts';

/** Calls `take` with each corner that has a share in a site. The shares add up to 1. */
export type Stencil = (site: number, take: (corner: number, share: number) => void) => void;

/** An attribute's values at so many sites, each of which lies in one polygon. */
export function interpolated(
  geometry: Geometry,
  given: VertexMap,
  count: number,
  stencil: Stencil,
): ExactValues {
  const map = given.domain === 'edge' ? onDomain(geometry, given, 'point') : given;
  const { polygons } = geometry;
  const size = MAP_SIZES[map.kind];
  const values = exactValuesOf(map);
  const entries = map.domain === 'point' ? polygons.corners : undefined;
  const owners = map.domain === 'polygon' ? linksOf(polygons).owner : undefined;
  const result = new (values instanceof Int32Array ? Int32Array : Float32Array)(size * count);
  const sums = new Float64Array(size);
  let largest = -Infinity;
  const mix = (corner: number, share: number): void => {
    const at = size * (entries ? entries[corner] : corner);
    for (let part = 0; part < size; part++) sums[part] += share * values[at + part];
  };
  const pickNearest = (corner: number, share: number): void => {
    if (share <= largest) return;
    largest = share;
    const at = size * ((entries ?? owners)?.[corner] ?? corner);
    for (let part = 0; part < size; part++) sums[part] = values[at + part];
  };
  const take = owners || isDiscrete(map) ? pickNearest : mix;
  for (let site = 0; site < count; site++) {
    stencil(site, take);
    largest = -Infinity;
    for (let part = 0; part < size; part++) {
      result[size * site + part] = sums[part];
      sums[part] = 0;
    }
  }
  return result;
}

/** A place on a curve, or on a face's outline. The parameter runs from 0 to 1, with an equal share for each span. */
export interface CurveSite {
  readonly polygon: number;
  readonly parameter: number;
}

/** How many spans a curve has. A Bézier's handles lie within its spans. */
export function spanCountOf({ starts, kinds }: Polygons, polygon: number): number {
  const kind = kinds?.[polygon] ?? KIND.face;
  const isClosed = kind === KIND.face || kind > CLOSED;
  const edges = starts[polygon + 1] - starts[polygon] - Number(!isClosed);
  return kind % CLOSED === KIND.bezier ? Math.floor(edges / 3) : edges;
}

/** Values run linearly from one end of a span to the other. */
export function alongCurves(polygons: Polygons, sites: readonly CurveSite[]): Stencil {
  const { starts, kinds } = polygons;
  return (site, take) => {
    const { polygon, parameter } = sites[site];
    const spans = spanCountOf(polygons, polygon);
    const span = Math.min(Math.floor(parameter * spans), spans - 1);
    const stride = (kinds?.[polygon] ?? KIND.face) % CLOSED === KIND.bezier ? 3 : 1;
    const size = starts[polygon + 1] - starts[polygon];
    const share = parameter * spans - span;
    take(starts[polygon] + stride * span, 1 - share);
    take(starts[polygon] + ((stride * (span + 1)) % size), share);
  };
}
