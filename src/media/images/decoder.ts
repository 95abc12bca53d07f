// What every image decoder gives, and the table of those that are loaded.

import type { ImageType } from './texture.ts';

/** RGBA, from the top left of the upright picture. Whole numbers run up to their type's largest. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array | Uint8ClampedArray | Uint16Array | Float32Array;
}

/** Both throw if the image is damaged or too large. */
export interface Decoder {
  /** Finds what can be found without decoding, such as a truncated file. */
  check(bytes: Uint8Array): void;
  decode(bytes: Uint8Array): Pixels;
}

export const decoders: Partial<Record<ImageType, Decoder>> = {};
