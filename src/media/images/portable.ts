// An image as an export holds it, so that every program shows what we do.

import { encode } from 'fast-png';
import { cached } from '../../core/arrays.ts';
import { pixelsOf } from './decode.ts';
import { withJpegEnd } from './jpeg.ts';
import { isTurned } from './orientation.ts';
import { lacksPngEnd } from './png.ts';
import { imageType, isFloat } from './texture.ts';

/**
 * The bytes that it came in, as a rule. Some programs follow an Exif orientation and others do not, so a turned
 * image becomes an upright PNG. One that lacks its end gets one.
 */
export const portableImage = cached((bytes: Uint8Array): Uint8Array => {
  const type = imageType(bytes);
  if ((isTurned(bytes) && !isFloat(type)) || (type === 'png' && lacksPngEnd(bytes))) {
    const { width, height, data } = pixelsOf(bytes);
    const depth = data instanceof Uint16Array ? 16 : 8;
    return encode({ width, height, depth, data: data as Uint8Array | Uint16Array });
  }
  return type === 'jpeg' ? withJpegEnd(bytes) : bytes;
});
