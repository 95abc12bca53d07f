// Finds points evenly over the length of some curves, on any thread.

import { cached } from '../core/arrays.ts';
import { portable } from '../core/portable.ts';
import { arcs, type FlatCurve } from './arc-length.ts';
import type { Curve } from './curve.ts';

/** Curves, one after another. */
export interface PackedCurves extends Pick<FlatCurve, 'controls' | 'lengths'> {
  /** For each: where its controls and its lengths start, its spans, and the steps of a span. */
  readonly layout: Uint32Array;
  /** The total length up to the end of each. */
  readonly ends: Float64Array;
}

export const packCurves = cached((curves: readonly Curve[]): PackedCurves => {
  const layout = new Uint32Array(4 * curves.length);
  const ends = new Float64Array(curves.length);
  let controlsAt = 0;
  let lengthsAt = 0;
  curves.forEach(({ flat, length }, at) => {
    layout.set([controlsAt, lengthsAt, flat.spans, flat.steps], 4 * at);
    ends[at] = (ends[at - 1] ?? 0) + length;
    controlsAt += flat.controls.length;
    lengthsAt += flat.lengths.length;
  });
  const controls = new Float64Array(controlsAt);
  const lengths = new Float64Array(lengthsAt);
  curves.forEach(({ flat }, at) => {
    controls.set(flat.controls, layout[4 * at]);
    lengths.set(flat.lengths, layout[4 * at + 1]);
  });
  return { controls, lengths, layout, ends };
});

/** Writes the point and the tangent that `random` picks. It is asked for draws 0 and 1. */
export const findCurveSpot = portable(({ parameterAt, pointIn, tangentIn }) => {
  return (
    { controls, lengths, layout, ends }: PackedCurves,
    random: (draw: number) => number,
    point: Float64Array,
    tangent: Float64Array,
  ): void => {
    const wanted = ends[ends.length - 1] * random(0);
    let index = 0;
    for (let last = ends.length - 1; index < last;) {
      const middle = (index + last) >> 1;
      if (ends[middle] < wanted) index = middle + 1;
      else last = middle;
    }
    const at = 4 * index;
    const spans = layout[at + 2];
    const steps = layout[at + 3];
    const curve = {
      controls,
      controlsAt: layout[at],
      lengths,
      lengthsAt: layout[at + 1],
      spans,
      steps,
    };
    const place = Math.min(parameterAt(curve, random(1)), 1) * (spans * steps);
    const step = Math.min(Math.floor(place), spans * steps - 1);
    pointIn(curve, step, place - step, point);
    tangentIn(curve, step, place - step, tangent);
  };
}, arcs);
