// From a film to pixels that can be shown.

import { toSrgb } from '../../media/images/sample.ts';
import type { Picture } from '../../kit/define-monitor.ts';
import { isLight, NO_DEPTH, OUTPUTS, type Film, type Output } from '../outputs.ts';
import type { Processing } from '../settings.ts';
import { bloomOf } from './bloom.ts';
import { multiply, scaled, transform, type ColorMatrix } from './color-matrix.ts';
import { TONES } from './tones.ts';

/** Post-processing that changes nothing. */
export const UNPROCESSED: Processing = {
  exposure: 0,
  toneMapping: 'none',
  blackLevel: 0,
  whiteLevel: 1,
  gamma: 1,
  hue: 0,
  saturation: 1,
  bloom: 0,
  bloomThreshold: 1,
  bloomRadius: 0,
  vignette: 0,
};

/** Fine enough that the darkest steps of sRGB are told apart. */
const LEVELS = 16383;
const LUMINANCE = [0.2126, 0.7152, 0.0722];

/** The exposure, hue and saturation together. Hue turns about the grey axis, by Rodrigues' formula. */
function gradeOf({ exposure, hue, saturation }: Processing): ColorMatrix {
  const cosine = Math.cos(hue);
  const along = (1 - cosine) / 3;
  const across = Math.sin(hue) / Math.sqrt(3);
  const turn = [
    [along + cosine, along - across, along + across],
    [along + across, along + cosine, along - across],
    [along - across, along + across, along + cosine],
  ];
  const fade = [0, 1, 2].map((row) =>
    LUMINANCE.map(
      (weight, column) => (1 - saturation) * weight + (row === column ? saturation : 0),
    ),
  );
  return scaled(multiply(fade, turn), 2 ** exposure);
}

function curveOf({ blackLevel, whiteLevel, gamma }: Processing): Uint8ClampedArray {
  return new Uint8ClampedArray(LEVELS + 1).map(
    (_, level) =>
      255 *
      Math.max(0, (toSrgb(level / LEVELS) - blackLevel) / (whiteLevel - blackLevel || 1e-6)) **
        (1 / gamma),
  );
}

const levelOf = (linear: number): number =>
  linear >= 1 ? LEVELS : linear > 0 ? (linear * LEVELS + 0.5) | 0 : 0;

/** The steps are bloom, vignette, exposure, hue, saturation, tone mapping, sRGB, levels and gamma. The alpha is straight. */
function developLight(film: Film, light: Float32Array, processing: Processing): Uint8ClampedArray {
  const { width, height, whole } = film;
  const { bloom, vignette, exposure } = processing;
  const alphas = film.layers.get('alpha');
  const data = new Uint8ClampedArray(4 * width * height);
  const grade = gradeOf(processing);
  const curve = curveOf(processing);
  const tone = TONES[processing.toneMapping];
  const color = new Float64Array(3);
  const spread = bloom
    ? bloomOf(
        light,
        width,
        height,
        processing.bloomThreshold / 2 ** exposure,
        processing.bloomRadius * whole[1],
      )
    : undefined;
  const corner = (whole[0] ** 2 + whole[1] ** 2) / 4;
  for (let at = 0; at < width * height; at++) {
    let alpha = alphas ? alphas[at] : 1;
    color[0] = light[3 * at];
    color[1] = light[3 * at + 1];
    color[2] = light[3 * at + 2];
    if (spread) {
      let peak = 0;
      for (let part = 0; part < 3; part++) {
        color[part] -= bloom * spread.taken[3 * at + part];
        color[part] += bloom * spread.given[3 * at + part];
        peak = Math.max(peak, spread.given[3 * at + part]);
      }
      // Where nothing is seen, the glow is as opaque as it is bright.
      if (alpha < 1) alpha += (1 - alpha) * toSrgb(Math.min(bloom * 2 ** exposure * peak, 1));
    }
    if (!(alpha > 0)) continue;
    const x = film.x + (at % width) + 0.5 - whole[0] / 2;
    const y = film.y + Math.floor(at / width) + 0.5 - whole[1] / 2;
    const gain = (1 - (vignette * (x * x + y * y)) / corner) / alpha;
    for (let part = 0; part < 3; part++) color[part] *= gain;
    transform(color, grade);
    for (let part = 0; part < 3; part++) if (!(color[part] > 0)) color[part] = 0;
    tone(color);
    data[4 * at] = curve[levelOf(color[0])];
    data[4 * at + 1] = curve[levelOf(color[1])];
    data[4 * at + 2] = curve[levelOf(color[2])];
    data[4 * at + 3] = 255 * alpha;
  }
  return data;
}

/** How a number of an output that is not light becomes one from 0 to 1. */
function scaleOf(output: Output, layer: Float32Array): (value: number, part: number) => number {
  if (output === 'normal' || output === 'normalMap') return (value) => (value + 1) / 2;
  if (output === 'albedo') return toSrgb;
  if (output === 'id') return (value, part) => ((value >> (16 - 8 * part)) & 255) / 255;
  if (output === 'uv')
    return (value, part) =>
      part < 2 ? value - Math.max(Math.ceil(value) - 1, Math.min(Math.floor(value), 0)) : 0;
  if (!['depth', 'position', 'motion'].includes(output)) return (value) => value;
  const reach =
    layer.reduce((most, value) => (value < NO_DEPTH ? Math.max(most, Math.abs(value)) : most), 0) ||
    1;
  if (output === 'depth') return (value) => 1 - value / reach;
  return (value) => (value / reach + 1) / 2;
}

function developData<Data extends Uint8ClampedArray | Uint16Array>(
  output: Output,
  layer: Float32Array,
  data: Data,
): Data {
  const size = OUTPUTS[output].length;
  const scale = scaleOf(output, layer);
  const full = 256 ** data.BYTES_PER_ELEMENT - 1;
  for (let at = 0; at < data.length / 4; at++) {
    for (let part = 0; part < 3; part++) {
      const value = size === 1 ? layer[at] : part < size ? layer[size * at + part] : 0;
      data[4 * at + part] = Math.round(full * Math.min(Math.max(scale(value, part), 0), 1));
    }
    data[4 * at + 3] = full;
  }
  return data;
}

/** In sRGB, if it is a colour. */
export function develop(
  film: Film,
  output: Output,
  processing: Processing,
): Picture<Uint8ClampedArray> {
  const { width, height } = film;
  const layer = film.layers.get(output) as Float32Array;
  const data = isLight(output)
    ? developLight(film, layer, processing)
    : developData(output, layer, new Uint8ClampedArray(4 * width * height));
  return { width, height, data };
}

/** With 16 bits, for an output that is not light. */
export function developFinely(
  { width, height, layers }: Film,
  output: Output,
): Picture<Uint16Array> {
  return {
    width,
    height,
    data: developData(
      output,
      layers.get(output) as Float32Array,
      new Uint16Array(4 * width * height),
    ),
  };
}
