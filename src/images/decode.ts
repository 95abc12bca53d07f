// Image files to pixels, with no browser, and with the same result in every one.

import { sizeOfImage } from './size.ts';
import { imageType, type ImageType } from './texture.ts';

/** RGBA, from the top left. Whole numbers run up to their type's largest. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array | Uint8ClampedArray | Uint16Array | Float32Array;
}

export const decoders: Partial<Record<ImageType, (bytes: Uint8Array) => Pixels | null>> = {};

/** WebP's decoder is large, and is loaded when a scene first holds such a file. In the player, so are the others. */
export async function loadDecoders(files: Iterable<Uint8Array>): Promise<void> {
  const types = new Set([...files].flatMap((bytes) => imageType(bytes) ?? []));
  if (types.size && !decoders.png) await import('./codecs.ts');
  if (decoders.webp || !types.has('webp')) return;
  const { default: start } = await import('@jsquash/webp/codec/dec/webp_dec.js');
  const node = globalThis.process?.getBuiltinModule;
  const file = node?.('node:module')
    .createRequire(import.meta.url)
    .resolve('@jsquash/webp/codec/dec/webp_dec.wasm');
  const webp = await start({ wasmBinary: file && node('node:fs').readFileSync(file) } as never);
  decoders.webp = (bytes) => webp.decode(bytes as BufferSource);
}

const decoded = new WeakMap<Uint8Array, Pixels>();

/** Throws if the image is damaged or too large. */
export function pixelsOf(bytes: Uint8Array): Pixels {
  let pixels: Pixels | null | undefined = decoded.get(bytes);
  if (pixels) return pixels;
  sizeOfImage(bytes);
  let cause: unknown;
  try {
    pixels = decoders[imageType(bytes) ?? 'png']?.(bytes);
  } catch (error) {
    cause = error;
  }
  if (!pixels) throw new Error('the image is damaged', { cause });
  decoded.set(bytes, pixels);
  return pixels;
}
