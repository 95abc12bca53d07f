// Adds the decoders of PNG, JPEG and Radiance HDR, and on demand those of WebP and EXR.

import { cached } from '../../core/arrays.ts';
import { decoders, type Decoder, type Pixels } from './decoder.ts';
import { damaged } from './faults.ts';
import { hdr } from './hdr.ts';
import { jpeg } from './jpeg.ts';
import { png } from './png.ts';
import { sizeOfImage } from './size.ts';
import type { ImageType } from './texture.ts';

/** Does the work once for each file. A failure is kept too, since finding a truncated file can take as long as decoding it. */
function once<T>(work: (bytes: Uint8Array) => T): (bytes: Uint8Array) => T {
  const outcomeOf = cached((bytes: Uint8Array): { result: T } | Error => {
    try {
      return { result: work(bytes) };
    } catch (cause) {
      return damaged(cause);
    }
  });
  return (bytes) => {
    const outcome = outcomeOf(bytes);
    if (outcome instanceof Error) throw outcome;
    return outcome.result;
  };
}

const checkHeader = cached(sizeOfImage);

function add(type: ImageType, decoder: Decoder): void {
  const checkContent = once(decoder.check);
  const decodeContent = once(decoder.decode);
  const check = (bytes: Uint8Array): void => {
    checkHeader(bytes);
    checkContent(bytes);
  };
  const decode = (bytes: Uint8Array): Pixels => {
    check(bytes);
    return decodeContent(bytes);
  };
  decoders[type] = { check, decode };
}

add('png', png);
add('jpeg', jpeg);
add('hdr', hdr);

export async function loadDecoder(type: ImageType): Promise<void> {
  if (type === 'exr') add(type, (await import('./exr-reader/decoder.ts')).exr);
  if (type === 'webp') add(type, await (await import('./webp.ts')).startWebp());
}
