// Reading an image at any UV, as a graphics card does at its finest level.

import { located } from '../../core/errors.ts';
import type { Sampler } from '../../kernel/wasm/loop.ts';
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

const WRAPS: Record<string, (index: number, size: number) => number> = {
  repeat: (index, size) => ((index % size) + size) % size,
  edge: (index, size) => Math.max(0, Math.min(index, size - 1)),
  mirror(index, size) {
    const place = WRAPS.repeat(index, 2 * size);
    return place < size ? place : 2 * size - 1 - place;
  },
};

export function flatSampler(color: readonly number[]): Sampler {
  return (_u, _v, into, at, stride) =>
    color.forEach((value, part) => (into[at + part * stride] = value));
}

/** Throws, with the file's name, if it cannot be decoded. */
export function samplerOfTexture(
  texture: Texture,
  isSrgb = texture.colorSpace === 'srgb',
  pixels = pixelsOfTexture(texture),
): Sampler {
  const { width, height, data } = pixels;
  const [a, b, c, d, e, f] = placementOf(texture);
  const wrapU = WRAPS[texture.wrapU];
  const wrapV = WRAPS[texture.wrapV];
  const isSmooth = texture.filter === 'smooth';
  const full = 256 ** data.BYTES_PER_ELEMENT - 1;
  const levels =
    data instanceof Float32Array
      ? []
      : [isSrgb, isSrgb, isSrgb, false].map((curved) => tableOf(full, curved));

  return (u, v, into, at, stride) => {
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
        into[at + part * stride] +=
          weight * (levels.length ? levels[part][data[first + part]] : data[first + part]);
      }
    }
  };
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
