// The tone mappings, as three.js has them, so that a render looks like the viewport. All are linear in and out.

import { multiply, scaled, transform, type ColorMatrix, type Rgb } from './color-matrix.ts';

const ACES_INPUT: ColorMatrix = [
  [0.59719, 0.35458, 0.04823],
  [0.076, 0.90834, 0.01566],
  [0.0284, 0.13383, 0.83777],
];
const INTO_ACES = scaled(ACES_INPUT, 1 / 0.6);
const FROM_ACES: ColorMatrix = [
  [1.60475, -0.53108, -0.07367],
  [-0.10208, 1.10813, -0.00605],
  [-0.00327, -0.07276, 1.07602],
];
const INTO_REC2020: ColorMatrix = [
  [0.6274, 0.3293, 0.0433],
  [0.0691, 0.9195, 0.0113],
  [0.0164, 0.088, 0.8956],
];
const FROM_REC2020: ColorMatrix = [
  [1.6605, -0.5876, -0.0728],
  [-0.1246, 1.1329, -0.0083],
  [-0.0182, -0.1006, 1.1187],
];
const AGX_INSET: ColorMatrix = [
  [0.856627, 0.095121, 0.048252],
  [0.137319, 0.761242, 0.101439],
  [0.111898, 0.076799, 0.811302],
];
const INTO_AGX = multiply(AGX_INSET, INTO_REC2020);
const FROM_AGX: ColorMatrix = [
  [1.127101, -0.110607, -0.016494],
  [-0.14133, 1.157824, -0.016494],
  [-0.14133, -0.110607, 1.251936],
];
const LEAST_STOP = -12.47393;
const MOST_STOP = 4.026069;

const aces = (x: number): number =>
  (x * (x + 0.0245786) - 0.000090537) / (0.983729 * x * (x + 0.432951) + 0.238081);

function agx(linear: number): number {
  const x = Math.min(
    Math.max((Math.log2(Math.max(linear, 1e-10)) - LEAST_STOP) / (MOST_STOP - LEAST_STOP), 0),
    1,
  );
  return (
    -0.00232 + x * (0.1191 + x * (0.4298 + x * (-6.868 + x * (31.96 + x * (-40.14 + x * 15.5)))))
  );
}

/** Each changes the colour in place. */
export const TONES: Record<string, (color: Rgb) => void> = {
  none: () => undefined,
  reinhard(color) {
    for (let part = 0; part < 3; part++) color[part] /= 1 + color[part];
  },
  aces(color) {
    transform(color, INTO_ACES);
    for (let part = 0; part < 3; part++) color[part] = aces(color[part]);
    transform(color, FROM_ACES);
  },
  agx(color) {
    transform(color, INTO_AGX);
    for (let part = 0; part < 3; part++) color[part] = agx(color[part]);
    transform(color, FROM_AGX);
    for (let part = 0; part < 3; part++) color[part] = Math.max(color[part], 0) ** 2.2;
    transform(color, FROM_REC2020);
  },
  /** Khronos PBR Neutral. */
  neutral(color) {
    const least = Math.min(color[0], color[1], color[2]);
    const offset = least < 0.08 ? least - 6.25 * least * least : 0.04;
    for (let part = 0; part < 3; part++) color[part] -= offset;
    const peak = Math.max(color[0], color[1], color[2]);
    if (peak < 0.76) return;
    const eased = 1 - (0.24 * 0.24) / (peak - 0.52);
    const kept = 1 / (0.15 * (peak - eased) + 1);
    for (let part = 0; part < 3; part++)
      color[part] = color[part] * ((kept * eased) / peak) + (1 - kept) * eased;
  },
};
