// Reading an image at any UV, as a graphics card does at its finest level.

import { located } from '../../core/errors.ts';
import type { SampledImage, Sampler } from '../../kernel/wasm/loop.ts';
import { pixelsOf } from './decode.ts';
import { decoders, type Pixels } from './decoder.ts';
import { sizeOfImage } from './size.ts';
import { placementOf, type Texture } from './texture.ts';

export const toLinear = (x: number): number =>
  x <= 0.04045 ? x / 12.92 : ((x + 0.055) / 1.055) ** 2.4;
export const toSrgb = (x: number): number =>
  x <= 0.0031308 ? 12.92 * x : 1.055 * x ** (1 / 2.4) - 0.055;

const tables = new Map<string, Float32Array>();

function tableOf(full: number, isSrgb: boolean): Float32Array {
  const key = `${full} ${isSrgb}`;
  const table =
    tables.get(key) ??
    new Float32Array(full + 1).map((_, x) => (isSrgb ? toLinear(x / full) : x / full));
  tables.set(key, table);
  return table;
}

/** It is sent to helper threads as text, so it uses nothing from outside itself. */
export function samplerOfImage(image: SampledImage): Sampler {
  const wraps: Record<string, (index: number, size: number) => number> = {
    repeat(index, size) {
      return index >= 0 && index < size ? index : ((index % size) + size) % size;
    },
    edge(index, size) {
      return Math.max(0, Math.min(index, size - 1));
    },
    mirror(index, size) {
      const place = wraps.repeat(index, 2 * size);
      return place < size ? place : 2 * size - 1 - place;
    },
  };
  const { width, height, data, isSmooth } = image;
  const [a, b, c, d, e, f] = image.placement;
  const [colors, alphas] = image.levels;
  const wrapU = wraps[image.wrapU];
  const wrapV = wraps[image.wrapV];

  return Object.assign(
    (u: number, v: number, into: Float32Array, at: number, stride: number) => {
      const x = (a * u + b * v + c) * width - (isSmooth ? 0.5 : 0) || 0;
      const y = (d * u + e * v + f) * height - (isSmooth ? 0.5 : 0) || 0;
      const column = Math.floor(x);
      const row = Math.floor(y);
      const across = isSmooth ? x - column : 0;
      const down = isSmooth ? y - row : 0;
      for (let part = 0; part < 4; part++) into[at + part * stride] = 0;
      for (let corner = 0; corner < 4; corner++) {
        const weight = (corner & 1 ? across : 1 - across) * (corner & 2 ? down : 1 - down);
        if (!weight) continue;
        const first =
          4 * (wrapU(column + (corner & 1), width) + width * wrapV(row + (corner >> 1), height));
        for (let part = 0; part < 4; part++) {
          const levels = part < 3 ? colors : alphas;
          const value = data[first + part];
          into[at + part * stride] += weight * (levels ? levels[value] : value);
        }
      }
    },
    { image },
  );
}

/** Gives one colour everywhere. */
export const flatSampler = (color: readonly number[]): Sampler =>
  samplerOfImage({
    width: 1,
    height: 1,
    data: Float32Array.from(color),
    levels: [],
    placement: [0, 0, 0, 0, 0, 0],
    wrapU: 'edge',
    wrapV: 'edge',
    isSmooth: false,
  });

/** Throws, with the file's name, if it cannot be decoded. */
export function samplerOfTexture(
  texture: Texture,
  isSrgb = texture.colorSpace === 'srgb',
  pixels = pixelsOfTexture(texture),
): Sampler {
  const { width, height, data } = pixels;
  const { wrapU, wrapV, filter } = texture;
  const full = 256 ** data.BYTES_PER_ELEMENT - 1;
  return samplerOfImage({
    width,
    height,
    data,
    levels: data instanceof Float32Array ? [] : [tableOf(full, isSrgb), tableOf(full, false)],
    placement: placementOf(texture),
    wrapU,
    wrapV,
    isSmooth: filter === 'smooth',
  });
}

export function pixelsOfTexture({ bytes, path }: Texture): Pixels {
  try {
    return pixelsOf(bytes);
  } catch (cause) {
    throw located(path, cause);
  }
}

/** Throws, with the file's name, if it is cut short, too large, or of a kind that is not read. */
export function checked(texture: Texture | null): Texture | null {
  if (!texture) return null;
  try {
    (decoders[texture.type]?.check ?? sizeOfImage)(texture.bytes);
  } catch (cause) {
    throw located(texture.path, cause);
  }
  return texture;
}
