// Evaluated textures as three.js textures. Each image is decoded once, in the background.

import { ClampToEdgeWrapping, LinearFilter, LinearMipmapLinearFilter } from 'three';
import { MirroredRepeatWrapping, NearestFilter, NearestMipmapLinearFilter } from 'three';
import { NoColorSpace, RepeatWrapping, SRGBColorSpace, Texture as Map2D } from 'three';
import type { Wrapping } from 'three';
import type { Warn } from '../document/errors.ts';
import type { Texture } from '../kit/material.ts';

const WRAPPINGS: Record<string, Wrapping> = {
  repeat: RepeatWrapping,
  mirror: MirroredRepeatWrapping,
  edge: ClampToEdgeWrapping,
};

/** Textures that share a source share its memory on the graphics card. */
const sources = new WeakMap<Uint8Array, Promise<Map2D['source'] | undefined>>();

/** Everything that needs another upload when it changes. */
export function samplingOf({ path, wrapU, wrapV, filter, mipmaps, uvSet }: Texture): string {
  return `${wrapU} ${wrapV} ${filter} ${mipmaps} ${uvSet} ${path}`;
}

export function createTexture(
  texture: Texture,
  isColor: boolean,
  warn: Warn,
  onLoad?: () => void,
): Map2D {
  const isSmooth = texture.filter === 'smooth';
  const map = new Map2D();
  map.flipY = false;
  map.channel = texture.uvSet;
  map.colorSpace = isColor ? SRGBColorSpace : NoColorSpace;
  map.wrapS = WRAPPINGS[texture.wrapU];
  map.wrapT = WRAPPINGS[texture.wrapV];
  map.magFilter = isSmooth ? LinearFilter : NearestFilter;
  map.generateMipmaps = texture.mipmaps;
  const mipmapped = isSmooth ? LinearMipmapLinearFilter : NearestMipmapLinearFilter;
  map.minFilter = texture.mipmaps ? mipmapped : map.magFilter;

  if (!sources.has(texture.bytes)) sources.set(texture.bytes, decode(texture, warn));
  void sources.get(texture.bytes)?.then((source) => {
    if (!source) return;
    map.source = source;
    map.needsUpdate = true;
    onLoad?.();
  });
  return map;
}

export function placeTexture(map: Map2D, { offset, rotation, scale }: Texture): Map2D {
  const [cosine, sine] = [Math.cos(rotation), Math.sin(rotation)];
  // glTF scales, then turns, then shifts. three.js's own properties turn first.
  map.matrixAutoUpdate = false;
  // prettier-ignore
  map.matrix.set(
    scale[0] * cosine, scale[1] * sine, offset[0],
    -scale[0] * sine, scale[1] * cosine, offset[1],
    0, 0, 1,
  );
  return map;
}

async function decode(texture: Texture, warn: Warn): Promise<Map2D['source'] | undefined> {
  // Node has no decoder, and nothing to draw with either.
  if (typeof createImageBitmap === 'undefined') return undefined;
  try {
    const blob = new Blob([texture.bytes as BlobPart], { type: texture.mimeType });
    const options = { premultiplyAlpha: 'none', colorSpaceConversion: 'none' } as const;
    return new Map2D(await createImageBitmap(blob, options)).source;
  } catch {
    warn(`${texture.path}: the image is damaged, and cannot be shown`);
    return undefined;
  }
}
