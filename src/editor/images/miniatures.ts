// Small copies of images, for thumbnails. The browser decodes them off the main thread.

import { cached } from '../../core/arrays.ts';
import { pixelsOf, type Pixels } from '../../media/images/decode.ts';
import { imageType, isFloat } from '../../media/images/texture.ts';

const SIDE = 96;

/** Nothing, if the image is damaged. */
export const miniatureOf = cached((bytes: Uint8Array): Promise<Pixels | undefined> =>
  shrink(bytes).catch(() => undefined),
);

async function shrink(bytes: Uint8Array): Promise<Pixels> {
  if (isFloat(imageType(bytes))) return pixelsOf(bytes);
  const { bitmapOf } = await import('../../view/pictures.ts');
  const context = new OffscreenCanvas(SIDE, SIDE).getContext('2d', {
    willReadFrequently: true,
  }) as OffscreenCanvasRenderingContext2D;
  context.drawImage(await bitmapOf(bytes, SIDE, SIDE), 0, 0);
  return context.getImageData(0, 0, SIDE, SIDE);
}
