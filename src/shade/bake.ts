// Expressions to the pixels of a texture.

import { toSrgb } from '../media/images/sample.ts';
import type { Scalar } from '../kernel/expression.ts';
import { fallibleOf } from '../kernel/graph.ts';
import { add, clamp, equal, mul, sub, when } from '../kernel/scalar.ts';
import type { Elements } from '../fields/elements.ts';
import { Program } from '../fields/program.ts';
import type { Canvas } from './canvas.ts';
import type { Fields } from '../fields/channel-fields.ts';
import { pad } from './raster.ts';

/** Fine enough that the darkest steps of sRGB are told apart. */
const LEVELS = 16383;
const [LINEAR, SRGB] = [(x: number): number => x, toSrgb].map((curve) =>
  new Uint8Array(LEVELS + 1).map((_, level) => Math.round(255 * curve(level / LEVELS))),
);

/** Takes red, green, blue and alpha from 0 to 1, and gives their bytes. What is not finite is 0 (E7). */
export function bakePixels(
  fields: Fields,
  rgba: readonly Scalar[],
  canvas: Canvas,
  isSrgb: boolean,
): { data: Uint8Array; isFaulty: boolean } {
  const { size, cover } = canvas;
  const pixels = new Uint32Array(size * size);
  const sum = add(...rgba);
  const levels = when(
    equal(sub(sum, sum), 0),
    rgba.map((part) => add(mul(clamp(part, 0, 1), LEVELS), 0.5)),
    [0, 0, 0, -1],
  );
  const curve = isSrgb ? SRGB : LINEAR;
  const texels = cover?.texels;
  let isFaulty = false;
  new Program(fields, levels).run(canvas, ([red, green, blue, alpha], first) => {
    for (let at = 0; at < red.length; at++) {
      if (alpha[at] < 0) isFaulty = true;
      const color = curve[red[at] | 0] | (curve[green[at] | 0] << 8) | (curve[blue[at] | 0] << 16);
      pixels[texels ? texels[first + at] : first + at] =
        color | (LINEAR[alpha[at] < 0 ? LEVELS : alpha[at] | 0] << 24);
    }
  });
  if (cover) pad(pixels, cover.raster);
  return { data: new Uint8Array(pixels.buffer), isFaulty };
}

/** Whether all of these are finite at every sample. */
export function staysFinite(
  fields: Fields,
  values: readonly Scalar[],
  elements: Elements,
): boolean {
  const fallible = fallibleOf(values);
  return (
    !fallible.length || new Program(fields, [], { check: add(...fallible) }).run(elements, () => {})
  );
}

/** The largest finite value of each, or 0. */
export function peaksOf(fields: Fields, roots: readonly Scalar[], canvas: Canvas): number[] {
  const peaks = roots.map(() => 0);
  new Program(fields, roots).run(canvas, (results) =>
    results.forEach((column, at) => {
      for (const value of column) if (value > peaks[at] && value < Infinity) peaks[at] = value;
    }),
  );
  return peaks;
}
