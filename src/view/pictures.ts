// An image file as a picture for the graphics card. It is loaded with a scene's first image.

import { DataUtils } from 'three';
import { pixelsOf, type Pixels } from '../media/images/decode.ts';
import { isTurned } from '../media/images/orientation.ts';
import { imageType, isFloat } from '../media/images/texture.ts';

export type Picture = ImageBitmap | { data: Uint16Array; width: number; height: number };

const LARGEST_HALF = 65504;

/** The browser decodes off the main thread. Where browsers differ, or this one refuses the file, our own decoder does. */
export async function bitmapOf(
  bytes: Uint8Array,
  width: number,
  height: number,
): Promise<ImageBitmap> {
  const options = {
    premultiplyAlpha: 'none',
    colorSpaceConversion: 'none',
    resizeQuality: 'medium',
    resizeWidth: width,
    resizeHeight: height,
  } as const;
  const ours = (): Promise<ImageBitmap> => createImageBitmap(imageDataOf(pixelsOf(bytes)), options);
  if (imageType(bytes) === 'png' && isTurned(bytes)) return ours();
  return createImageBitmap(new Blob([bytes as BlobPart]), options).catch(ours);
}

function imageDataOf({ width, height, data }: Pixels): ImageData {
  const levels = data instanceof Uint16Array ? data.map((level) => level / 257 + 0.5) : data;
  return new ImageData(new Uint8ClampedArray(levels), width, height);
}

/** Each pixel is the mean of those that it covers. */
function halvesOf(whole: Pixels, width: number, height: number): Uint16Array {
  const halves = new Uint16Array(4 * width * height);
  const sums = new Float64Array(4);
  for (let y = 0, to = 0; y < height; y++) {
    const top = Math.floor((y * whole.height) / height);
    const bottom = Math.floor(((y + 1) * whole.height) / height);
    for (let x = 0; x < width; x++) {
      const left = Math.floor((x * whole.width) / width);
      const right = Math.floor(((x + 1) * whole.width) / width);
      for (let row = top; row < bottom; row++)
        for (let at = 4 * left; at < 4 * right; at++)
          sums[at & 3] += whole.data[4 * row * whole.width + at];
      for (let part = 0; part < 4; part++) {
        const mean = sums[part] / ((bottom - top) * (right - left));
        halves[to++] = DataUtils.toHalfFloat(Math.max(-LARGEST_HALF, Math.min(mean, LARGEST_HALF)));
        sums[part] = 0;
      }
    }
  }
  return halves;
}

export async function decodePicture(
  bytes: Uint8Array,
  [width, height]: number[],
): Promise<Picture | undefined> {
  // Node has nothing to draw with.
  if (typeof createImageBitmap === 'undefined') return undefined;
  if (!isFloat(imageType(bytes))) return bitmapOf(bytes, width, height);
  return { width, height, data: halvesOf(pixelsOf(bytes), width, height) };
}
