// Drops the samples that a straight line between their neighbours stands in for.

export interface Sample {
  readonly time: number;
  readonly value: readonly number[];
}

/** A player takes the short way between two rotations, which must not be in doubt near a half turn. */
export const LONGEST_TURN = 2.6;
/** Blender blends a rotation's four numbers in a straight line, and so lags or leads. It may by this many tolerances. */
const LAG_ALLOWANCE = 4;
/** What f32 cannot resolve is no error. */
const PRECISION = 2 ** -23;

/** Gives the measure of how far a sample lies from what a player shows between two keys. */
export function deviation(from: Sample, to: Sample, isRotation: boolean): (s: Sample) => number {
  const a = from.value;
  const b = to.value;
  const share = (time: number): number => (time - from.time) / (to.time - from.time);
  if (!isRotation) {
    const slack = PRECISION * Math.hypot(...a, ...b);
    return ({ time, value }) =>
      distance(value, value.length, a, 1 - share(time), b, share(time)) - slack;
  }

  const cosine = a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
  const sign = cosine < 0 ? -1 : 1;
  const angle = Math.acos(Math.min(1, sign * cosine));
  const weight = (part: number): number =>
    angle < 1e-6 ? part : Math.sin(part * angle) / Math.sin(angle);
  return ({ time, value }) => {
    const t = share(time);
    if (2 * angle > LONGEST_TURN) return 1 + t * (1 - t);
    const wa = weight(1 - t);
    const wb = sign * weight(t);
    const lag = Math.abs(Math.atan2(t * Math.sin(angle), 1 - t + t * Math.cos(angle)) - t * angle);
    return (
      2 *
      Math.max(
        Math.min(distance(value, 4, a, wa, b, wb), distance(value, 4, a, -wa, b, -wb)),
        lag / LAG_ALLOWANCE,
      )
    );
  };
}

type Numbers = readonly number[];

function distance(
  x: Numbers,
  size: number,
  a: Numbers,
  wa: number,
  b: Numbers,
  wb: number,
): number {
  let sum = 0;
  for (let i = 0; i < size; i++) sum += (x[i] - a[i] * wa - b[i] * wb) ** 2;
  return Math.sqrt(sum);
}

/** Douglas-Peucker simplification. The first and last samples always stay. */
export function reduce(samples: Sample[], isRotation: boolean, tolerance: number): Sample[] {
  const kept = [samples[0]];
  const ends = samples.length > 1 ? [samples.length - 1] : [];
  for (let start = 0; ends.length;) {
    const end = ends[ends.length - 1];
    const strayOf = deviation(samples[start], samples[end], isRotation);
    let worst = -1;
    let largest = tolerance;
    for (let index = start + 1; index < end; index++) {
      const stray = strayOf(samples[index]);
      if (stray > largest) {
        worst = index;
        largest = stray;
      }
    }
    if (worst < 0) {
      kept.push(samples[end]);
      start = end;
      ends.pop();
      continue;
    }
    // Halving a long span that is split near one end keeps periodic motion from taking n² steps.
    const isLopsided =
      end - start > 2048 && Math.min(worst - start, end - worst) < (end - start) / 8;
    ends.push(...(isLopsided ? [worst, (start + end) >> 1].sort((a, b) => b - a) : [worst]));
  }
  return kept;
}
