// A world's images are decoded once, into shared memory where there is any, so that threads need no copies.

import type { Pixels } from '../../media/images/decode.ts';
import { pixelsOfTexture } from '../../media/images/sample.ts';
import type { Texture } from '../../media/images/texture.ts';
import { shared } from '../../core/threads.ts';
import type { Image } from './world.ts';

const decoded = new WeakMap<Uint8Array, Pixels>();

export function imageOf(texture: Texture, isSrgb: boolean): Image {
  if (!decoded.has(texture.bytes)) {
    const { width, height, data } = pixelsOfTexture(texture);
    decoded.set(texture.bytes, { width, height, data: shared(data) });
  }
  return {
    texture: { ...texture, bytes: new Uint8Array() },
    isSrgb,
    pixels: decoded.get(texture.bytes) as Pixels,
  };
}
