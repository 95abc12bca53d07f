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

export const nameOf = ({ name }: Source): string => stemOf(name) || 'mesh';

/** Without materials, one with colours of its own gets a white one, so that they show as they are. */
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
  builder.dress(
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

/** The first of these that is there. One that cannot be read is a warning. */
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
  return void warn(`the image ${paths[0]} is left out: ${faults[0]}`);
}

export function addImage(builder: SceneBuilder, { path, bytes }: ImageFile): ItemFile {
  const image = builder.add('image', stemOf(path) || 'image');
  builder.set(image, { file: builder.addAsset(path, bytes) });
  return image;
}

/** Few digits that still give the same f32. */
export function shortest(value: number): number {
  if (Number.isInteger(value) && Math.abs(value) < 1e7) return value + 0;
  const short = Number(value.toPrecision(7));
  return Math.fround(short) === value ? short : Number(value.toPrecision(9));
}
