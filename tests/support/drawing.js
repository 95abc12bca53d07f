import { readFileSync } from 'node:fs';

const page = readFileSync('docs/drawing.md', 'utf8');

/** The plug-in and the macro of the manual's page on nodes that draw. */
export const RING_FILES = Object.fromEntries(
  [...page.matchAll(/```\w*\n((?:\/\/|#) (\w+\.(?:mjs|lxm))\n[^]*?)```/g)].map(([, code, name]) => [
    name,
    code,
  ]),
);

/** That page's commands. */
export const RING_LINES = [...page.matchAll(/^npx rigwire (.*)$/gm)].map(([, line]) => line);

/** Where its four copies stand, and the heat of each. */
export const COPIES = [
  { place: [1, 0, 0], heat: 0 },
  { place: [0, 1, 0], heat: 1 / 3 },
  { place: [-1, 0, 0], heat: 2 / 3 },
  { place: [0, -1, 0], heat: 1 },
];

/** The bytes of a copy's colour, by the sRGB transfer function. */
export const bytesOfHeat = (heat) => [
  Math.round(255 * (heat && 1.055 * heat ** (1 / 2.4) - 0.055)),
  0,
  255,
];

/** A camera that sees 4 m from bottom to top, head on, and a picture with no tone mapping. */
export const HEAD_ON = `item.create camera eye
channel.value orthographic channel:{eye:projection}
channel.value 4 channel:{eye:viewHeight}
channel.value 5 channel:{eye:pos.Z}
item.create environment sky
channel.value none channel:{sky:toneMapping}`;

/** Where that camera shows a place, in pixels from the top left. */
export const pixelOf = ([x, y], { width, height }) => ({
  x: Math.floor(width / 2 + (x * height) / 4),
  y: Math.floor(height / 2 - (y * height) / 4),
});

export function colorAt(place, picture) {
  const { x, y } = pixelOf(place, picture);
  const first = picture.channels * (y * picture.width + x);
  return [...picture.data.subarray(first, first + 3)];
}

/** The greatest difference, in steps of 255, between a picture and these copies. */
export const errorOf = (picture, copies = COPIES) =>
  Math.max(
    ...copies.flatMap(({ place, heat }) =>
      colorAt(place, picture).map((byte, part) => Math.abs(byte - bytesOfHeat(heat)[part])),
    ),
  );
