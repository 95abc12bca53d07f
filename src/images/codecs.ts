// Adds the decoders of PNG, JPEG and Radiance HDR, and on demand those of WebP and EXR.

import { cached } from '../geometry/arrays.ts';
import { decoders, type Decoder } from './decode.ts';
import { damaged } from './faults.ts';
import { hdr } from './hdr.ts';
import { jpeg } from './jpeg.ts';
import { png } from './png.ts';
import { sizeOfImage } from './size.ts';
import type { ImageType } from './texture.ts';

function inOurWords<T>(work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw damaged(cause);
  }
}

/** Each file is checked and decoded once. */
function add(type: ImageType, decoder: Decoder): void {
  const check = cached((bytes: Uint8Array) => {
    sizeOfImage(bytes);
    inOurWords(() => decoder.check(bytes));
  });
  const decode = cached((bytes: Uint8Array) => {
    check(bytes);
    return inOurWords(() => decoder.decode(bytes));
  });
  decoders[type] = { check, decode };
}

add('png', png);
add('jpeg', jpeg);
add('hdr', hdr);

export async function loadDecoder(type: ImageType): Promise<void> {
  if (type === 'exr') add(type, (await import('./exr-reader/decoder.ts')).exr);
  if (type === 'webp') add(type, await (await import('./webp.ts')).startWebp());
}
