import { expect, test } from 'vitest';
import { matrixFor, tagVp9, toI420 } from '../../src/editor/render/yuv.ts';

const pictureOf = (width, height, pixels) => ({
  width,
  height,
  data: Uint8ClampedArray.from(pixels.flat()),
});

test.each([
  ['white', [255, 255, 255, 255], [235, 128, 128]],
  ['yellow', [255, 255, 0, 255], [219, 16, 138]],
  ['cyan', [0, 255, 255, 255], [188, 154, 16]],
  ['green', [0, 255, 0, 255], [173, 42, 26]],
  ['magenta', [255, 0, 255, 255], [78, 214, 230]],
  ['red', [255, 0, 0, 255], [63, 102, 240]],
  ['blue', [0, 0, 255, 255], [32, 240, 118]],
  ['what is clear', [255, 0, 0, 0], [16, 128, 128]],
])("%s has the code values of BT.709's colour bars", (_, pixel, [y, cb, cr]) => {
  expect([...toI420(pictureOf(1, 1, [pixel]), 2, 2, 'bt709')]).toEqual([y, y, y, y, cb, cr]);
});

test.each([
  ['red', [255, 0, 0, 255], [81, 90, 240]],
  ['green', [0, 255, 0, 255], [145, 54, 34]],
  ['blue', [0, 0, 255, 255], [41, 240, 110]],
])("for VP8, %s has the code values of BT.601's", (_, pixel, [y, cb, cr]) => {
  const planes = toI420(pictureOf(1, 1, [pixel]), 2, 2, matrixFor('vp8'));
  expect([...planes]).toEqual([y, y, y, y, cb, cr]);
});

test('the planes lie row by row, and an odd side repeats its last pixel', () => {
  const red = [255, 0, 0, 255];
  const blue = [0, 0, 255, 255];
  const rows = [red, red, blue, red, red, blue, blue, blue, blue];
  expect([...toI420(pictureOf(3, 3, rows), 4, 4, 'bt709')]).toEqual([
    ...[63, 63, 32, 32, 63, 63, 32, 32],
    ...Array(8).fill(32),
    ...[102, 240, 240, 240],
    ...[240, 118, 118, 118],
  ]);
});

test('a VP9 key frame is tagged CS_BT_709, and any other frame is left alone', () => {
  const key = Uint8Array.of(0x82, 0x49, 0x83, 0x42, 0b000_00001);
  const inter = Uint8Array.of(0x86, 0x49, 0x83, 0x42, 0b000_00001);
  for (const frame of [key, inter]) tagVp9(frame);
  expect([key[4], inter[4]]).toEqual([0b010_00001, 0b000_00001]);
});
