// The points that lie in a closed mesh.

import { Box3, DoubleSide, Ray, Vector3 } from 'three';
import { searchTreeOf } from './search-tree.ts';
import type { Surface } from './surface.ts';
import { trianglesOf } from './triangles.ts';

export interface Solid {
  /** The point of its bounding box that has these coordinates, from −1 to 1. */
  within(unit: readonly number[]): number[];
  contains(point: readonly number[]): boolean;
}

/** A test for the inside of a closed mesh, `contains(point)`, in its own space. Nothing, if it has no triangles. */
export function solidOf({ geometry }: Surface): Solid | undefined {
  const triangles = trianglesOf(geometry);
  if (!triangles.count) return undefined;
  const bvh = searchTreeOf(triangles);
  const box = bvh.getBoundingBox(new Box3());
  const centre = box.getCenter(new Vector3()).toArray();
  const size = box.getSize(new Vector3()).toArray();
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
