// What the importer and the exporter agree on.

import { Logger, MathUtils, TextureInfo, WebIO } from '@gltf-transform/core';
import type { Accessor, GLTF } from '@gltf-transform/core';
import * as extensions from '@gltf-transform/extensions';
import type { Feature, GeometryPart } from '../../geometry/part.ts';
import { EXTENSIONS as OF_MATERIALS } from './slots.ts';

export const EXTENSIONS = [
  extensions.EXTMeshGPUInstancing,
  extensions.EXTTextureWebP,
  extensions.KHRLightsPunctual,
  ...Object.values(OF_MATERIALS).map(({ type }) => type),
  extensions.KHRMeshQuantization,
  extensions.KHRNodeVisibility,
  extensions.KHRTextureTransform,
];

/** It is only ever given bytes, so it fetches nothing. */
export function createIO(): WebIO {
  return new WebIO().setLogger(new Logger(Logger.Verbosity.SILENT)).registerExtensions(EXTENSIONS);
}

/** The other features serve only for baking. */
export const ATTRIBUTES: Partial<Record<Feature, string>> = {
  position: 'POSITION',
  normal: 'NORMAL',
  tangent: 'TANGENT',
  uv: 'TEXCOORD_0',
  uv1: 'TEXCOORD_1',
  color: 'COLOR_0',
};

export const MODES: Record<GeometryPart['topology'], GLTF.MeshPrimitiveMode> = {
  points: 0,
  lines: 1,
  triangles: 4,
};

export const WRAP_MODES: Record<string, GLTF.TextureWrapMode> = {
  repeat: TextureInfo.WrapMode.REPEAT,
  mirror: TextureInfo.WrapMode.MIRRORED_REPEAT,
  edge: TextureInfo.WrapMode.CLAMP_TO_EDGE,
};

/** Calls `make` once for each key. */
export function once<Key, Result>(make: (key: Key) => Result): (key: Key) => Result {
  const made = new Map<Key, Result>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key) as Result;
  };
}

/** An accessor's numbers, with normalised integers scaled to fractions. */
export function floatsOf(accessor: Accessor): Float32Array {
  const array = accessor.getArray() ?? [];
  if (array instanceof Float32Array) return array;
  if (!accessor.getNormalized()) return Float32Array.from(array);
  const type = accessor.getComponentType();
  return Float32Array.from(array as ArrayLike<number>, (value) =>
    MathUtils.decodeNormalizedInt(value, type),
  );
}
