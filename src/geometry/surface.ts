// Geometry at a place in the world, and ways to find points on it.

import { Matrix4, Triangle, Vector3 } from 'three';
import { cached, lastUpTo } from '../core/arrays.ts';
import { IDENTITY } from '../kernel/matrix.ts';
import type { Geometry, Polygons } from './geometry.ts';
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

class Sampler {
  private readonly areas: Float64Array;
  private readonly triangle = new Triangle();

  constructor(
    private readonly triangles: Triangles,
    readonly axes: readonly number[],
  ) {
    const matrix = new Matrix4().fromArray([...axes, 0, 0, 0, 1]);
    let sum = 0;
    this.areas = Float64Array.from({ length: triangles.count }, (_, index) => {
      const { a, b, c } = triangles.at(index, this.triangle);
      for (const corner of [a, b, c]) corner.applyMatrix4(matrix);
      return (sum += this.triangle.getArea());
    });
  }

  get area(): number {
    return this.areas.at(-1) ?? 0;
  }

  /** `draw` gives numbers from 0 to 1. It is asked for draws 0, 1 and 2. */
  pick(draw: (number: number) => number): Spot & Site {
    const { areas, triangle } = this;
    const index = Math.min(lastUpTo(areas, draw(0) * this.area) + 1, areas.length - 1);
    const { a, b, c } = this.triangles.at(index, triangle);
    const normal = triangle.getNormal(new Vector3()).toArray();
    const along = draw(1);
    const away = Math.sqrt(draw(2));
    const point = b
      .lerp(c, along)
      .lerp(a, 1 - away)
      .toArray();
    return { point, normal, triangle: index, shares: [1 - away, away * (1 - along), away * along] };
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
