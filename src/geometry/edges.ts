// How polygons join up. Each answer is worked out once, and serves every shape of the same polygons.

import { cached, Growing } from '../core/arrays.ts';
import { CLOSED, KIND, type Polygons } from './geometry.ts';

export interface Links {
  /** By corner: its polygon, and the corner after it or −1. */
  readonly owner: Uint32Array;
  readonly next: Int32Array;
}

export const linksOf = cached(({ starts, corners, kinds }: Polygons): Links => {
  const owner = new Uint32Array(corners.length);
  const next = new Int32Array(corners.length);
  for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
    const first = starts[polygon];
    const end = starts[polygon + 1];
    const kind = kinds?.[polygon] ?? KIND.face;
    for (let corner = first; corner < end; corner++) {
      owner[corner] = polygon;
      next[corner] = kind === KIND.dots ? -1 : corner + 1;
    }
    next[end - 1] = kind === KIND.face || kind & CLOSED ? first : -1;
  }
  return { owner, next };
});

export interface Edges extends Links {
  readonly count: number;
  /** Two points for each, the lower first. Edges are numbered in the order of their lower points. */
  readonly ends: Uint32Array;
  /** By corner: the edge that leaves it, or −1. */
  readonly leaving: Int32Array;
  /** By edge: how many faces it borders, and the corners of the first two that it leaves, or −1. */
  readonly faceCounts: Uint32Array;
  readonly sides: Int32Array;
}

/** The edges of a geometry's `polygons`: their `count`, two points for each in `ends`, and the edge `leaving` each corner. */
export const edgesOf = cached((polygons: Polygons): Edges => {
  const { corners, kinds, basis } = polygons;
  const { owner, next } = linksOf(polygons);
  const pointCount = basis.length / 3;
  // The corners are strung into a list for each lower point.
  const heads = new Int32Array(pointCount).fill(-1);
  const later = new Int32Array(corners.length);
  for (let corner = corners.length - 1; corner >= 0; corner--) {
    if (next[corner] < 0) continue;
    const low = Math.min(corners[corner], corners[next[corner]]);
    later[corner] = heads[low];
    heads[low] = corner;
  }
  const ends = new Growing(Uint32Array);
  const leaving = new Int32Array(corners.length).fill(-1);
  const latest = new Int32Array(pointCount).fill(-1);
  for (let low = 0; low < pointCount; low++) {
    const firstOwn = ends.length / 2;
    for (let corner = heads[low]; corner >= 0; corner = later[corner]) {
      const high = Math.max(corners[corner], corners[next[corner]]);
      if (latest[high] < firstOwn) {
        latest[high] = ends.length / 2;
        ends.push(low);
        ends.push(high);
      }
      leaving[corner] = latest[high];
    }
  }
  const count = ends.length / 2;
  const faceCounts = new Uint32Array(count);
  const sides = new Int32Array(2 * count).fill(-1);
  for (let corner = 0; corner < corners.length; corner++) {
    if (kinds?.[owner[corner]]) continue;
    const edge = leaving[corner];
    if (faceCounts[edge] < 2) sides[2 * edge + faceCounts[edge]] = corner;
    faceCounts[edge]++;
  }
  return { owner, next, count, ends: ends.done(), leaving, faceCounts, sides };
});

/** For each edge, the largest value that a map of creases or a set has for it. */
export function byEdge(polygons: Polygons, values: Float32Array): Float32Array {
  const { count, leaving } = edgesOf(polygons);
  const largest = new Float32Array(count);
  for (let corner = 0; corner < leaving.length; corner++)
    if (values[corner] > largest[leaving[corner]]) largest[leaving[corner]] = values[corner];
  return largest;
}
