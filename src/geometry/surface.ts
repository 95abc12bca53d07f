// Geometry at a place in the world, and ways to find points on it.

import { Matrix4, Triangle, Vector3 } from 'three';
import { cached } from '../core/arrays.ts';
import { IDENTITY } from '../kernel/matrix.ts';
import type { Geometry, Polygons } from './geometry.ts';
import { findSurfaceSpot, type AreaTable } from './surface-spot.ts';
import { Triangles, trianglesOf } from './triangles.ts';

/** What travels on a `surface` channel. */
export interface Surface {
  readonly geometry: Geometry;
  readonly matrix: readonly number[];
}

/** A point on a surface and the normal there, in the geometry's own space. */
export interface Spot {
  readonly point: readonly number[];
  readonly normal: readonly number[];
}

/** A point of a triangle, as a share of each of its corners. */
export interface Site {
  readonly triangle: number;
  readonly shares: readonly number[];
}

/** The site of a point that lies in the triangle of this number, which has these corners. */
export function siteOf(triangle: number, corners: Triangle, point: Vector3): Site {
  return { triangle, shares: corners.getBarycoord(point, new Vector3())?.toArray() ?? [1, 0, 0] };
}

// Scratch space for `pick`.
const draws = new Float64Array(3);
const point = new Float64Array(3);
const normal = new Float64Array(3);

class Sampler {
  /** @internal */
  readonly table: AreaTable;

  constructor(
    triangles: Triangles,
    readonly axes: readonly number[],
  ) {
    const matrix = new Matrix4().fromArray([...axes, 0, 0, 0, 1]);
    const triangle = new Triangle();
    const areas = new Float64Array(triangles.count);
    for (let index = 0, sum = 0; index < areas.length; index++) {
      const { a, b, c } = triangles.at(index, triangle);
      a.applyMatrix4(matrix);
      b.applyMatrix4(matrix);
      c.applyMatrix4(matrix);
      areas[index] = sum += triangle.getArea();
    }
    const points = triangles.position.array as Float32Array;
    this.table = { areas, indices: triangles.indices, points };
  }

  get area(): number {
    return this.table.areas.at(-1) ?? 0;
  }

  /** `draw` gives numbers from 0 to 1. It is asked for draws 0, 1 and 2. */
  pick(draw: (number: number) => number): Spot & Site {
    draws.set([draw(0), draw(1), draw(2)]);
    const triangle = findSurfaceSpot(this.table, draws, point, normal);
    const along = draws[1];
    const away = Math.sqrt(draws[2]);
    return {
      point: [point[0], point[1], point[2]],
      normal: [normal[0], normal[1], normal[2]],
      triangle,
      shares: [1 - away, away * (1 - along), away * along],
    };
  }
}

const samplers = new WeakMap<Geometry, Sampler>();

/**
 * A sampler with the surface's `area`, whose `pick(draw)` gives a `Spot` and `Site` evenly over it. `draw(n)` must
 * give numbers from 0 to 1.
 */
export function samplerOf({
  geometry,
  matrix = IDENTITY,
}: Partial<Surface> & Pick<Surface, 'geometry'>): Sampler {
  let sampler = samplers.get(geometry);
  if (!sampler?.axes.every((x, at) => x === matrix[at])) {
    sampler = new Sampler(trianglesOf(geometry), matrix.slice(0, 12));
    samplers.set(geometry, sampler);
  }
  return sampler;
}

const restSamplers = cached((polygons: Polygons) =>
  cached(
    (points: Float32Array) =>
      new Sampler(new Triangles({ points, polygons }), IDENTITY.slice(0, 12)),
  ),
);

/** As `samplerOf`, but it weighs areas as they are before any deformer, so that what is picked stays put on a mesh that bends. */
export function restSamplerOf({ points, rest = points, polygons }: Geometry): Sampler {
  return restSamplers(polygons)(rest);
}
