// Geometry at a place in the world, and ways to find points on it and in it.

import { Box3, DoubleSide, Matrix4, Ray, Triangle, Vector3 } from 'three';
import type { Geometry, GeometryPart } from './geometry.ts';
import { trianglesOf, type Triangles } from './triangles.ts';

/** What travels on a `surface` channel. */
export interface Surface {
  readonly geometry: Geometry;
  readonly matrix: readonly number[];
}

/** In the geometry's own space. */
export interface Spot {
  readonly point: readonly number[];
  readonly normal: readonly number[];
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
  pick(draw: (number: number) => number): Spot {
    const { areas, triangle } = this;
    const wanted = draw(0) * this.area;
    let [low, high] = [0, areas.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (areas[middle] <= wanted) low = middle + 1;
      else high = middle;
    }
    const { a, b, c } = this.triangles.at(low, triangle);
    const normal = triangle.getNormal(new Vector3()).toArray();
    return {
      point: b
        .lerp(c, draw(1))
        .lerp(a, 1 - Math.sqrt(draw(2)))
        .toArray(),
      normal,
    };
  }
}

const samplers = new WeakMap<Geometry, Sampler>();

/** Picks points evenly over a surface's area, however the matrix stretches it. */
export function samplerOf({
  geometry,
  matrix = new Matrix4().elements,
}: Partial<Surface> & Pick<Surface, 'geometry'>): Sampler {
  let sampler = samplers.get(geometry);
  if (!sampler?.axes.every((x, at) => x === matrix[at])) {
    samplers.set(geometry, (sampler = new Sampler(trianglesOf(geometry), matrix.slice(0, 12))));
  }
  return sampler;
}

export interface Solid {
  /** The point of its bounding box that has these coordinates, from −1 to 1. */
  within(unit: readonly number[]): number[];
  contains(point: readonly number[]): boolean;
}

/** The inside of a closed mesh, in its own space; nothing if it has no triangles. */
export function solidOf({ geometry }: Surface): Solid | undefined {
  const triangles = trianglesOf(geometry);
  if (!triangles.count) return undefined;
  const { bvh } = triangles;
  const box = bvh.getBoundingBox(new Box3());
  const [centre, size] = [
    box.getCenter(new Vector3()).toArray(),
    box.getSize(new Vector3()).toArray(),
  ];
  // A direction that no edge of an ordinary model lines up with.
  const ray = new Ray(new Vector3(), new Vector3(0.31, 0.83, 0.47).normalize());
  return {
    within: (unit) => unit.map((x, axis) => centre[axis] + (x * size[axis]) / 2),
    contains(point) {
      ray.origin.fromArray(point);
      return bvh.raycast(ray, DoubleSide).length % 2 === 1;
    },
  };
}

/** Each distinct point, with the mean of its normals; or the centre of each polygon. */
export function spotsOf({ parts }: Geometry, atPolygons: boolean): Spot[] {
  if (atPolygons) return parts.flatMap(polygonCentres);
  const spots = new Map<string, { point: number[]; normal: number[] }>();
  for (const { position, normal } of parts.map(({ features }) => features)) {
    for (let at = 0; at < position.length; at += 3) {
      const point = [...position.subarray(at, at + 3)];
      const spot = spots.get(point.join()) ?? { point, normal: [0, 0, 0] };
      spots.set(point.join(), spot);
      for (let axis = 0; axis < 3; axis++)
        spot.normal[axis] += normal?.[at + axis] ?? Number(axis === 1);
    }
  }
  return [...spots.values()];
}

/** Two triangles in a row that share an edge and a plane count as one polygon. */
function polygonCentres({ topology, indices, features: { position } }: GeometryPart): Spot[] {
  const polygons: { corners: Set<number>; normal: Vector3; sum: Vector3; area: number }[] = [];
  for (let at = 0; topology === 'triangles' && at + 2 < indices.length; at += 3) {
    const corners = [...indices.subarray(at, at + 3)];
    const triangle = new Triangle(
      ...corners.map((corner) => new Vector3().fromArray(position, 3 * corner)),
    );
    const [area, normal] = [triangle.getArea(), triangle.getNormal(new Vector3())];
    if (!area) continue;
    const last = polygons.at(-1);
    const joins =
      last?.corners.size === 3 && corners.filter((corner) => last.corners.has(corner)).length === 2;
    const polygon =
      joins && last.normal.dot(normal) > 1 - 1e-6
        ? last
        : { corners: new Set<number>(), normal, sum: new Vector3(), area: 0 };
    if (polygon !== last) polygons.push(polygon);
    for (const corner of corners) polygon.corners.add(corner);
    polygon.sum.addScaledVector(triangle.getMidpoint(new Vector3()), area);
    polygon.area += area;
  }
  return polygons.map(({ normal, sum, area }) => ({
    point: sum.divideScalar(area).toArray(),
    normal: normal.toArray(),
  }));
}
