// Image files to pixels, with no browser, and with the same result in every one.

import { imageType, type ImageType } from './texture.ts';

/** RGBA, from the top left of the upright picture. Whole numbers run up to their type's largest. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array | Uint8ClampedArray | Uint16Array | Float32Array;
}

/** Both throw if the image is damaged or too large. */
export interface Decoder {
  /** Finds what can be found without decoding, such as a cut. */
  check(bytes: Uint8Array): void;
  decode(bytes: Uint8Array): Pixels;
}

export const decoders: Partial<Record<ImageType, Decoder>> = {};

/** The decoders of WebP and EXR are large, and are loaded when a scene first holds such a file. In the player, so are the others. */
export async function loadDecoders(files: Iterable<Uint8Array>): Promise<void> {
  for (const type of new Set([...files].map(imageType)))
    if (type && !decoders[type]) await (await import('./codecs.ts')).loadDecoder(type);
}

/** Throws if the image is damaged or too large. */
export function pixelsOf(bytes: Uint8Array): Pixels {
  const decoder = decoders[imageType(bytes) ?? 'png'];
  if (!decoder) throw new Error('its decoder is not loaded');
  return decoder.decode(bytes);
}
