// Image files to pixels, with no browser, and with the same result in every one.

import { convertIndexedToRgb, decode as decodePng } from 'fast-png';
import decodeJpeg from 'jpeg-js/lib/decoder.js';
import { FloatType } from 'three';
import { HDRLoader } from 'three/addons/loaders/HDRLoader.js';
import { essentialPng } from './png-chunks.ts';
import { sizeOfImage } from './size.ts';
import { imageType, type ImageType } from './texture.ts';

/** RGBA, from the top left. Whole numbers run up to their type's largest. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array | Uint8ClampedArray | Uint16Array | Float32Array;
}

let webp: { decode(bytes: Uint8Array): Pixels | null } | undefined;

const DECODERS: Record<ImageType, (bytes: Uint8Array) => Pixels | null | undefined> = {
  png: readPng,
  jpeg: readJpeg,
  webp: (bytes) => webp?.decode(bytes),
  hdr: (bytes) => new HDRLoader().setDataType(FloatType).parse(bytes.slice().buffer) as Pixels,
};

/** WebP's decoder is large, and is loaded when a scene first holds such a file. */
export async function loadDecoders(files: Iterable<Uint8Array>): Promise<void> {
  if (webp || ![...files].some((bytes) => imageType(bytes) === 'webp')) return;
  const { default: start } = await import('@jsquash/webp/codec/dec/webp_dec.js');
  const node = globalThis.process?.getBuiltinModule;
  const file = node?.('node:module')
    .createRequire(import.meta.url)
    .resolve('@jsquash/webp/codec/dec/webp_dec.wasm');
  webp = await start({ wasmBinary: file && node('node:fs').readFileSync(file) } as never);
}

const decoded = new WeakMap<Uint8Array, Pixels>();

/** Throws if the image is damaged or too large. */
export function pixelsOf(bytes: Uint8Array): Pixels {
  let pixels: Pixels | null | undefined = decoded.get(bytes);
  if (pixels) return pixels;
  sizeOfImage(bytes);
  let cause: unknown;
  try {
    pixels = DECODERS[imageType(bytes) ?? 'png'](bytes);
  } catch (error) {
    cause = error;
  }
  if (!pixels) throw new Error('the image is damaged', { cause });
  decoded.set(bytes, pixels);
  return pixels;
}

/** The decoder makes room for all that a header states, before it reads any of it. */
function readJpeg(bytes: Uint8Array): Pixels {
  // A block of 8 × 8 pixels takes a bit at least.
  const maxResolutionInMP = Math.min(300, (bytes.length * 8 * 64) / 1e6);
  return decodeJpeg(bytes, { useTArray: true, maxResolutionInMP, maxMemoryUsageInMB: 4096 });
}

function readPng(bytes: Uint8Array): Pixels {
  const png = decodePng(essentialPng(bytes));
  const { width, height, palette, transparency } = png;
  const [source, channels, depth] =
    palette && png.channels === 1
      ? [convertIndexedToRgb(png), palette[0].length, 8]
      : [png.data, png.channels, png.depth];
  if (channels === 4) return { width, height, data: source };

  const data =
    depth === 16 ? new Uint16Array(4 * width * height) : new Uint8Array(4 * width * height);
  const [full, stride] = [depth === 16 ? 65535 : 255, Math.ceil((width * depth) / 8)];
  const packed = (pixel: number): number => {
    const bit = (pixel % width) * depth;
    return (
      (source[Math.floor(pixel / width) * stride + (bit >> 3)] >> (8 - depth - (bit & 7))) &
      (2 ** depth - 1)
    );
  };
  const gain = full / (2 ** depth - 1);
  for (let pixel = 0; pixel < width * height; pixel++) {
    let isKeyedOut = transparency !== undefined;
    for (let part = 0; part < 3; part++) {
      const own = channels < 3 ? 0 : part;
      const value = depth < 8 ? packed(pixel) : source[channels * pixel + own];
      isKeyedOut &&= value === transparency?.[own];
      data[4 * pixel + part] = value * gain;
    }
    data[4 * pixel + 3] = channels === 2 ? source[2 * pixel + 1] : isKeyedOut ? 0 : full;
  }
  return { width, height, data };
}
