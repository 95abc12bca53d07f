// Points far from the origin, as in a survey. A mesh's f32 has seven digits, and 4,649,776.1 needs more,
// so the offset goes into the item's position, which has sixteen.

import { vec } from '../../core/vec.ts';

const SAMPLES = 1000;
/** Beyond this, in metres or in sizes of the mesh, f32 is coarser than a thousandth of that unit. */
const FAR = 10_000;

export interface Localized {
  readonly points: Float32Array;
  /** The offset that was subtracted from each point, if any. */
  readonly origin?: readonly number[];
}

/** A round place near the middle of points that are far away. A few strays, such as a scanner's zeros, do not count. */
export function farOriginOf(points: ArrayLike<number>): number[] | undefined {
  const count = points.length / 3;
  const taken = Math.min(count, SAMPLES);
  if (!taken) return undefined;
  const spans = [0, 1, 2].map((axis) => {
    const sorted = new Float64Array(taken);
    for (let at = 0; at < taken; at++)
      sorted[at] = points[3 * Math.floor((at * count) / taken) + axis];
    sorted.sort();
    const strays = Math.floor(taken / 20);
    return { low: sorted[strays], high: sorted[taken - 1 - strays] };
  });
  const size = Math.max(...spans.map(({ low, high }) => high - low));
  const middle = spans.map(({ low, high }) => (low + high) / 2);
  const distance = Math.max(...middle.map(Math.abs));
  const isFar = distance > FAR ? distance > 4 * size : size > 0 && distance > FAR * size;
  if (!isFar || !Number.isFinite(Math.fround(distance))) return undefined;
  const power = size ? Math.floor(Math.log10(size)) : 0;
  const step = 10 ** (power < 0 ? power + 1 : power);
  return middle.map((part) => Number((Math.round(part / step) * step).toPrecision(15)) + 0);
}

export function localized(given: Float32Array | Float64Array): Localized {
  const origin = farOriginOf(given);
  if (!origin) return { points: given instanceof Float32Array ? given : new Float32Array(given) };
  const points = new Float32Array(given.length);
  for (let at = 0; at < given.length; at++) points[at] = given[at] - origin[at % 3];
  return { points, origin };
}

/** The same, for copies of a mesh that these matrices place. */
export function farOriginOfCopies(
  points: Float32Array,
  matrices: readonly (readonly number[])[],
): number[] | undefined {
  const count = points.length / 3;
  const taken = Math.min(count * matrices.length, 100);
  const places: number[] = [];
  for (let at = 0; at < taken; at++) {
    const point = vec.at(points, Math.floor((at * count) / taken));
    places.push(...vec.point(matrices[at % matrices.length], point));
  }
  return farOriginOf(places);
}
