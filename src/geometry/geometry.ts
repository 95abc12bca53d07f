// The one geometry type: points, the faces, curves and dots on them, their attributes, and instances of other
// geometry, in any mix. Its arrays are never changed, so nodes share whatever they leave alone.

import { MAP_SIZES, type MeshDomain, type VertexMap } from './attribute.ts';
import type { Problem } from './cloud.ts';
import type { Placements } from './placements.ts';

/** What a polygon is. A Bézier's corners run point, handle, handle, point; a spline goes through all of its own. */
export const KIND = { face: 0, dots: 1, polyline: 2, bezier: 3, spline: 4 } as const;
/** Added to the kind of a curve, it closes the curve. */
export const CLOSED = 8;

const MAX_CORNERS = 32_000_000;
const MAX_MAP_NUMBERS = 2 ** 29;

/** The faces, curves and dots of a geometry. */
export interface Polygons {
  /** Where each polygon's corners start, and then where the last one's end. */
  readonly starts: Uint32Array;
  /** The point of each corner. Seen from the front, a face's go counterclockwise. */
  readonly corners: Uint32Array;
  /** Left out, all are faces. */
  readonly kinds?: Uint8Array;
  /** The points by which faces are cut into triangles. Deforming keeps them, so no diagonal flips. */
  readonly basis: Float32Array;
}

/** Copies of one geometry that all share its arrays. It may hold instances of its own. */
export interface Instances extends Placements {
  readonly geometry: Geometry;
  /** Moves them all, after each has been placed. So a transform copies nothing, and may shear them. */
  readonly matrix?: readonly number[];
}

/** What travels on a `geometry` channel: a mesh, and any instances. Its arrays are shared, so never change them. */
export interface Geometry {
  /** X, Y and Z of each point. */
  readonly points: Float32Array;
  readonly polygons: Polygons;
  /** Its attributes. */
  readonly maps: readonly VertexMap[];
  /** They are in its space, and no part of its points and polygons. */
  readonly instances?: readonly Instances[];
  /** The points before deformers moved them. The normals are still those of that shape. */
  readonly rest?: Float32Array;
  /** With `rest`: deformers have mirrored it and reversed its faces, so at rest those point inwards. */
  readonly isReversed?: boolean;
  /** What went wrong in making it, short of failing. */
  readonly problems?: readonly Problem[];
}

/** What `createGeometry` takes. */
export interface GeometryData {
  /** X, Y and Z of each point. */
  readonly points: Float32Array;
  /** The point of each corner, polygon after polygon. */
  readonly corners: Uint32Array;
  /** Where each polygon's corners start and the last one's end, or else one number of corners for all polygons. */
  readonly starts: Uint32Array | number;
  /** A `KIND` for each polygon, or one for all. Left out, all are faces. */
  readonly kinds?: Uint8Array | number;
  /** Its attributes. */
  readonly maps?: readonly VertexMap[];
}

/** A geometry from its points, the corners of its polygons, and any attributes. */
export function createGeometry({
  points,
  corners,
  starts: given,
  kinds = KIND.face,
  maps = [],
}: GeometryData): Geometry {
  let starts = given as Uint32Array;
  if (typeof given === 'number') {
    starts = new Uint32Array(corners.length / given + 1);
    for (let at = 0; at < starts.length; at++) starts[at] = at * given;
  }
  const all =
    typeof kinds === 'number' ? kinds && new Uint8Array(starts.length - 1).fill(kinds) : kinds;
  return {
    points,
    polygons: { starts, corners, kinds: all && all.some(Boolean) ? all : undefined, basis: points },
    maps,
  };
}

/** How many entries an attribute on this domain has. Instances do not count. */
export function countOf({ points, polygons }: Geometry, domain: MeshDomain): number {
  if (domain === 'point') return points.length / 3;
  return domain === 'polygon' ? polygons.starts.length - 1 : polygons.corners.length;
}

/** The same mesh in another shape. Its normals follow when they are needed. */
export function moved(geometry: Geometry, points: Float32Array): Geometry {
  if (points === geometry.points) return geometry;
  return geometry.rest
    ? { ...geometry, points }
    : { ...geometry, points, rest: geometry.points, isReversed: undefined };
}

/** Throws if a mesh of so many corners would be too large. Call it before making the arrays. */
export function checkSize(corners: number, mapNumbers = 0): void {
  const check = (found: number, limit: number, what: string): void => {
    if (found > limit)
      throw new Error(
        `the mesh would have ${found.toLocaleString('en')} ${what}, and the limit is ${limit.toLocaleString('en')}`,
      );
  };
  check(corners, MAX_CORNERS, 'corners');
  check(mapNumbers, MAX_MAP_NUMBERS, 'numbers in its maps');
}

const finite = new WeakSet<Float32Array>();

/** Marks values that a loop has already found finite, so that `firstNotFinite` need not scan them. */
export function vouched(values: Float32Array): Float32Array {
  finite.add(values);
  return values;
}

export function firstNotFinite(values: Float32Array): number {
  if (finite.has(values)) return -1;
  for (let at = 0; at < values.length; at++) if (values[at] - values[at] !== 0) return at;
  return -1;
}

/** Gives the geometry back, and throws unless its arrays agree with each other and hold finite numbers. */
export function checkGeometry(geometry: Geometry): Geometry {
  const {
    points,
    polygons: { starts, corners },
    maps,
  } = geometry;
  const count = points.length / 3;
  checkSize(Math.max(corners.length, count));
  const lost = firstNotFinite(points);
  if (lost >= 0) throw new Error(`the position of point ${Math.floor(lost / 3)} is not finite`);
  for (let at = 0; at < corners.length; at++)
    if (corners[at] >= count) throw new Error(`index ${corners[at]} is past the ${count} points`);
  if (
    geometry.instances?.some(({ matrix }) => matrix?.some((x) => !Number.isFinite(Math.fround(x))))
  )
    throw new Error('the position of an instance is not finite');
  let isOrdered = starts[0] === 0 && starts.at(-1) === corners.length;
  for (let at = 1; at < starts.length; at++) isOrdered &&= starts[at] > starts[at - 1];
  if (!isOrdered) throw new Error('its polygons do not add up to its corners');
  for (const map of maps) {
    const { kind, name, domain, labels, sparse } = map;
    const values = sparse?.values ?? map.values;
    if ((sparse?.count ?? values.length / MAP_SIZES[kind]) !== countOf(geometry, domain))
      throw new Error(
        `${name} does not have one value for each of the ${countOf(geometry, domain)} ${domain}s`,
      );
    if (firstNotFinite(values) >= 0) throw new Error(`${name} holds a number that is not finite`);
    if (kind === 'tag' && values.some((value) => labels?.[value] === undefined))
      throw new Error(`${name} holds a tag that it has no text for`);
  }
  return geometry;
}
