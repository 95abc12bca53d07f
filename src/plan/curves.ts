// Keys as piecewise kernels. Every span between two keys is a segment of plain numbers, so editing
// keys rewrites data only. Before the first key and after the last, the value holds.

import type { Key } from '../document/types.ts';
import { choose, input, known, type Kernel, type Scalar } from '../kernel/expression.ts';
import { angleBetween, nearestTo, slerp } from '../kernel/rotation.ts';
import { div, equal, polynomial, sub, when } from '../kernel/scalar.ts';
import { normalize } from '../kernel/vector.ts';
import type { PiecewiseKernel } from '../kernel/wasm/operation.ts';
import type { Port } from '../kit/ports.ts';
import type { Routine } from '../kit/steps.ts';
import { encode, valueFault } from '../kit/values.ts';

const FOREVER = 1e300;
const [HOLD, TURN, SPLINE] = [0, 1, 2];

const field = (index: number): Scalar => input(1, index);
const fields = (first: number): Scalar[] => [0, 1, 2, 3].map((index) => field(first + index));
const progress = div(sub(input(0), field(0)), sub(field(1), field(0)));

function piecewise(segmentLength: number, values: readonly Scalar[]): PiecewiseKernel {
  const outputs: Kernel['outputs'] = values.map((value, part) => ({
    values: [value],
    fallback: [Number(part === 3)],
  }));
  return { name: 'keys', inputCount: 4, outputs, segmentLength };
}

/** A segment is its start, its end, and the four coefficients of a cubic. */
const NUMBER_CURVE = piecewise(6, [polynomial(progress, fields(2))]);

/** A segment is its start, its end, its kind, its angle, and a cubic for each component. */
const ROTATION_CURVE = ((): PiecewiseKernel => {
  const cubics = [4, 8, 12, 16].map(fields);
  const [from, to] = [0, 1].map((power) => cubics.map((cubic) => cubic[power]));
  const spline = normalize(cubics.map((cubic) => polynomial(progress, cubic)));
  const turn = slerp(from, to, field(3), progress);
  return piecewise(20, choose(field(2), [from, turn, when(equal(progress, 0), from, spline)]));
})();

export function curveKernelFor(port: Port): PiecewiseKernel {
  return port.type === 'quaternion' ? ROTATION_CURVE : NUMBER_CURVE;
}

export function isCurve(routine: Routine): routine is PiecewiseKernel {
  return routine === NUMBER_CURVE || routine === ROTATION_CURVE;
}

/** The table of segments for `curveKernelFor(port)`. */
export function segmentsOf(port: Port, keys: readonly Key[]): number[] {
  const isRotation = port.type === 'quaternion';
  const isDiscrete = port.type === 'boolean' || port.type === 'choice';
  const values = keys.map(
    ({ value }) => encode(port, valueFault(port, value) ? port.initial : value) as number[],
  );
  // Keys that give no slopes take the short way round, whichever sign they are stored with.
  if (isRotation && keys.some(usesAutomaticSlopes)) {
    for (let i = 1; i < keys.length; i++) values[i] = known(nearestTo(values[i - 1], values[i]));
  }

  const table: number[] = [];
  const add = (start: number, end: number, kind: number, cubics: number[][], angle = 0): void => {
    table.push(start, end, ...(isRotation ? [kind, angle] : []), ...cubics.flat());
  };
  const held = (index: number): number[][] => values[index].map((value) => [value, 0, 0, 0]);

  add(-FOREVER, keys[0].time, HOLD, held(0));
  keys.forEach(({ time, interpolation = 'curve' }, index) => {
    const end = keys[index + 1]?.time ?? FOREVER;
    const [from, to] = [values[index], values[index + 1]];
    if (!to || isDiscrete || interpolation === 'stepped') add(time, end, HOLD, held(index));
    else if (interpolation === 'curve') add(time, end, SPLINE, spline(keys, values, index));
    else if (!isRotation) add(time, end, SPLINE, [[from[0], to[0] - from[0], 0, 0]]);
    else {
      const near = known(nearestTo(from, to));
      const ends = from.map((value, part) => [value, near[part], 0, 0]);
      add(time, end, TURN, ends, known(angleBetween(normalize(from), normalize(near))));
    }
  });
  return table;
}

function usesAutomaticSlopes({ interpolation = 'curve', out }: Key): boolean {
  return interpolation === 'curve' && out === undefined;
}

/** The Hermite cubics, one for each component, from key `index` to the next. */
function spline(keys: readonly Key[], values: number[][], index: number): number[][] {
  const duration = keys[index + 1].time - keys[index].time;
  return values[index].map((from, part) => {
    const slope = (at: number, side: 'in' | 'out'): number =>
      [keys[at][side]].flat()[part] ?? automaticSlope(keys, values, at, part);
    const [leaving, arriving] = [duration * slope(index, 'out'), duration * slope(index + 1, 'in')];
    const rise = values[index + 1][part] - from;
    return [from, leaving, 3 * rise - 2 * leaving - arriving, leaving + arriving - 2 * rise];
  });
}

/** Flat at the ends and at peaks. Elsewhere it aims past both neighbours, and never overshoots. */
function automaticSlope(
  keys: readonly Key[],
  values: number[][],
  at: number,
  part: number,
): number {
  if (at === 0 || at === keys.length - 1) return 0;
  const secant = (a: number, b: number): number =>
    (values[b][part] - values[a][part]) / (keys[b].time - keys[a].time);
  const [before, after, across] = [secant(at - 1, at), secant(at, at + 1), secant(at - 1, at + 1)];
  if (before * after <= 0) return 0;
  return Math.sign(across) * Math.min(Math.abs(across), 3 * Math.abs(before), 3 * Math.abs(after));
}
