// A picture as a video encoder takes it. Given RGB, browsers convert by a matrix of their own choosing,
// which is not always the one that they name in the file.

import type { Picture } from '../../kit/define-monitor.ts';

/** The shares of red and blue in luma, from ITU-R BT.709 and BT.601, by their names in WebCodecs. */
const MATRICES = { bt709: [0.2126, 0.0722], smpte170m: [0.299, 0.114] };
export type YuvMatrix = keyof typeof MATRICES;

/** VP8 has no way to name another than BT.601. */
export const matrixFor = (codec: string): YuvMatrix => (codec === 'vp8' ? 'smpte170m' : 'bt709');

/** The pictures are sRGB, which has the primaries of BT.709 and a curve of its own. */
export function colorSpaceOf(matrix: YuvMatrix): VideoColorSpaceInit {
  return { primaries: 'bt709', transfer: 'iec61966-2-1', matrix, fullRange: false };
}

const VP9_SYNC_CODE = [0x49, 0x83, 0x42];
const VP9_BT709 = 2;

/**
 * Planar Y′CbCr 4:2:0 in the limited range, over black. Both sides must be even, and past the picture's
 * edge its last pixel repeats.
 */
export function toI420(
  picture: Picture<Uint8ClampedArray>,
  width: number,
  height: number,
  matrix: YuvMatrix,
): Uint8ClampedArray {
  const [kr, kb] = MATRICES[matrix];
  const kg = 1 - kr - kb;
  const { data } = picture;
  const area = width * height;
  const planes = new Uint8ClampedArray(1.5 * area);
  for (let block = 0; block < area / 4; block++) {
    const left = (2 * block) % width;
    const top = 2 * Math.floor((2 * block) / width);
    let blueDifference = 0;
    let redDifference = 0;
    for (let corner = 0; corner < 4; corner++) {
      const x = left + (corner & 1);
      const y = top + (corner >> 1);
      const from =
        4 * (Math.min(x, picture.width - 1) + picture.width * Math.min(y, picture.height - 1));
      const scale = data[from + 3] / (255 * 255);
      const red = scale * data[from];
      const blue = scale * data[from + 2];
      const luma = kr * red + kg * scale * data[from + 1] + kb * blue;
      planes[x + width * y] = 16 + 219 * luma;
      blueDifference += (blue - luma) / 4;
      redDifference += (red - luma) / 4;
    }
    planes[area + block] = 128 + (112 * blueDifference) / (1 - kb);
    planes[1.25 * area + block] = 128 + (112 * redDifference) / (1 - kr);
  }
  return planes;
}

/**
 * Writes BT.709 into the header of a VP9 key frame of profile 0. Firefox leaves it unknown, and players
 * built on FFmpeg then take BT.601, whatever the container says.
 */
export function tagVp9(frame: Uint8Array): void {
  const isKeyFrame =
    frame[0] >> 2 === 0b100000 && VP9_SYNC_CODE.every((byte, at) => frame[1 + at] === byte);
  // `color_space` is the three bits after the sync code.
  if (isKeyFrame) frame[4] = (frame[4] & 0b11111) | (VP9_BT709 << 5);
}
