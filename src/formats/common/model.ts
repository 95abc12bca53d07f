// What the readers and writers of plain meshes share.

import { Color, SRGBColorSpace } from 'three';
import { baseName, stemOf, type Source } from '../../scene/files/source.ts';
import { messageOf, type Warn } from '../../core/errors.ts';
import type { ItemFile } from '../../document/schema.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { findMap } from '../../geometry/maps.ts';
import { imageType } from '../../media/images/texture.ts';
import type { SceneBuilder } from './scene-builder.ts';

const color = new Color();

/** These files hold the colours of points in sRGB. */
export const toLinear = (part: number): number => color.setRGB(part, 0, 0, SRGBColorSpace).r;
export const toSrgb = (part: number): number =>
  color.setRGB(Math.min(Math.max(part, 0), 1), 0, 0).convertLinearToSRGB().r;

export interface Model {
  readonly geometry: Geometry;
  /** Where its points are measured from, if they lie far away. */
  readonly origin?: readonly number[];
}

/** The columns of an attribute with `size` numbers for each element: `height`, or `wind.X`, `wind.Y` and so on. */
export const componentNames = (name: string, size: number): string[] =>
  size === 1 ? [name] : [...'XYZW'].slice(0, size).map((letter) => `${name}.${letter}`);

export const nameOf = ({ name }: Source): string => stemOf(name) || 'mesh';

/** Adds a mesh item. One with vertex colours and no material gets a white material, which leaves them unchanged. */
export function addModel(
  builder: SceneBuilder,
  name: string,
  { geometry, origin }: Model,
  materials: readonly string[] = [],
): void {
  const item = builder.addNamed('mesh', name);
  builder.set(item, { pos: origin });
  const white =
    !materials.length && findMap(geometry, 'color') && builder.add('material', `${name} material`);
  if (white) builder.set(white, { baseColor: [1, 1, 1] });
  builder.wireMesh(
    item,
    builder.addGeometry(name, geometry),
    white ? [`${white.id}:material`] : materials,
  );
}

/** A path from another machine is tried by its name alone too. */
export async function sideFile(source: Source, path: string): Promise<Uint8Array> {
  return source
    .beside(path)
    .catch((error) => source.beside(baseName(path)).catch(() => Promise.reject(error)));
}

export interface ImageFile {
  readonly path: string;
  readonly bytes: Uint8Array;
}

/** Reads the first of these paths that holds an image, and warns if none does. */
export async function findImage(
  source: Source,
  paths: readonly string[],
  warn: Warn,
): Promise<ImageFile | undefined> {
  const faults: string[] = [];
  for (const path of paths) {
    try {
      const bytes = await sideFile(source, path);
      if (!imageType(bytes)) throw new Error('it is not a PNG, JPEG, WebP, HDR or EXR image');
      return { path, bytes };
    } catch (error) {
      faults.push(messageOf(error));
    }
  }
  warn(`the image ${paths[0]} is left out: ${faults[0]}`);
  return undefined;
}

export function addImage(builder: SceneBuilder, { path, bytes }: ImageFile): ItemFile {
  const image = builder.add('image', stemOf(path) || 'image');
  builder.set(image, { file: builder.addAsset(path, bytes) });
  return image;
}

/** The value with 7 significant digits, or with 9 if it takes those to read back as the same f32. */
export function shortest(value: number): number {
  if (Number.isInteger(value) && Math.abs(value) < 1e7) return value + 0;
  const short = Number(value.toPrecision(7));
  return Math.fround(short) === value ? short : Number(value.toPrecision(9));
}
