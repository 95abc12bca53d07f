// Image files to pixels, with no browser, and with the same result in every one.

import { imageType } from './texture.ts';
import { decoders, type Pixels } from './decoder.ts';

export { decoders, type Pixels };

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
