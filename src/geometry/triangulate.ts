// Faces as triangles. A convex one is a fan from its first corner, and any other has its ears clipped.

import earcut from 'earcut';
import { areaVectors } from './area-vectors.ts';
import { cached, gather } from '../core/arrays.ts';
import type { Polygons } from './geometry.ts';

export interface Triangulation {
  /** Three corners for each triangle, and its polygon. They come in the order of the polygons. */
  readonly corners: Uint32Array;
  readonly owners: Uint32Array;
}

export const triangulationOf = cached((polygons: Polygons): Triangulation => {
  const { starts, corners, kinds, basis } = polygons;
  let most = 0;
  for (let polygon = 0; polygon + 1 < starts.length; polygon++)
    if (!kinds?.[polygon]) most += Math.max(0, starts[polygon + 1] - starts[polygon] - 2);
  const triangles = new Uint32Array(3 * most);
  const owners = new Uint32Array(most);
  let normals: Float32Array | undefined;
  let count = 0;
  const add = (polygon: number, a: number, b: number, c: number): void => {
    triangles[3 * count] = a;
    triangles[3 * count + 1] = b;
    triangles[3 * count + 2] = c;
    owners[count++] = polygon;
  };

  const flat: number[] = [];
  for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
    if (kinds?.[polygon]) continue;
    const first = starts[polygon];
    const size = starts[polygon + 1] - first;
    if (size > 3)
      project(
        (normals ??= areaVectors(basis, polygons)),
        polygon,
        basis,
        corners,
        first,
        size,
        flat,
      );
    if (size <= 3 || isFan(flat)) {
      for (let at = 2; at < size; at++) add(polygon, first, first + at - 1, first + at);
      continue;
    }
    const ears = earsOf(flat);
    for (let at = 0; at < ears.length && count < most; at += 3) {
      const [a, b, c] = ears.slice(at, at + 3);
      const isTurned = (b - a) * (c - b) * (a - c) > 0;
      add(polygon, first + a, first + (isTurned ? c : b), first + (isTurned ? b : c));
    }
  }
  return { corners: triangles.subarray(0, 3 * count), owners: owners.subarray(0, count) };
});

/**
 * Earcut skips corners that lie on a straight line, which would leave a crack beside the faces that
 * use them. Triangles of no area fill those gaps, so a face always has two fewer than it has corners.
 */
function earsOf(flat: number[]): number[] {
  const ears = earcut(flat);
  const size = flat.length / 2;
  if (ears.length === 3 * (size - 2)) return ears;
  /** By a triangle's first and last corner: the one between. */
  const middles = new Map<number, number>();
  for (let at = 0; at < ears.length; at += 3) {
    const [low, middle, high] = ears.slice(at, at + 3).sort((a, b) => a - b);
    middles.set(low * size + high, middle);
  }
  const chords = [[0, size - 1]];
  for (const [low, high] of chords) {
    if (high - low < 2) continue;
    let middle = middles.get(low * size + high);
    if (!middle) {
      middle = high - 1;
      while (middle > low + 1 && !middles.has(low * size + middle)) middle--;
      ears.push(low, middle, high);
    }
    chords.push([low, middle], [middle, high]);
  }
  return ears;
}

/** Along the axis that it faces most, so that it goes counterclockwise. */
function project(
  normals: Float32Array,
  polygon: number,
  points: Float32Array,
  corners: Uint32Array,
  first: number,
  size: number,
  flat: number[],
): void {
  let axis = 0;
  for (let other = 1; other < 3; other++)
    if (Math.abs(normals[3 * polygon + other]) > Math.abs(normals[3 * polygon + axis]))
      axis = other;
  const isBack = normals[3 * polygon + axis] < 0;
  const u = (axis + (isBack ? 2 : 1)) % 3;
  const v = (axis + (isBack ? 1 : 2)) % 3;
  if (flat.length !== 2 * size) flat.length = 2 * size;
  for (let at = 0; at < size; at++) {
    flat[2 * at] = points[3 * corners[first + at] + u];
    flat[2 * at + 1] = points[3 * corners[first + at] + v];
  }
}

function areaOf(flat: number[], a: number, b: number, c: number): number {
  return (
    (flat[2 * b] - flat[2 * a]) * (flat[2 * c + 1] - flat[2 * a + 1]) -
    (flat[2 * c] - flat[2 * a]) * (flat[2 * b + 1] - flat[2 * a + 1])
  );
}

/** Whether the first corner sees all the others in turn. A fan of more than two may wind over itself, unless the face is convex. */
function isFan(flat: number[]): boolean {
  const size = flat.length / 2;
  for (let at = 2; at < size; at++) if (areaOf(flat, 0, at - 1, at) < 0) return false;
  for (let at = 0; size > 4 && at < size; at++)
    if (areaOf(flat, at, (at + 1) % size, (at + 2) % size) < 0) return false;
  return true;
}

/** Three points for each triangle. */
export const indicesOf = cached((polygons: Polygons) =>
  gather(polygons.corners, 1, triangulationOf(polygons).corners),
);
