// A user's own attributes, under the names that glTF keeps for applications: `height` becomes `_HEIGHT`.

import type { Accessor } from '@gltf-transform/core';
import { exactValuesOf, isData, MAP_SIZES, type Attribute } from '../../geometry/attribute.ts';
import type { Exporter } from './exporter.ts';

const TYPES = ['SCALAR', 'VEC2', 'VEC3', 'VEC4'] as const;
/** The exporter itself writes these. */
const RESERVED = ['_COLOR_0', '_WIDTH'];

/** Whether an attribute is written. Weight maps are not: they are for deformers, and a rig may have hundreds. */
export const isExportedAttribute = (map: Attribute): boolean =>
  isData(map) && map.kind !== 'weight';

/** One instance's values, for the `extras` of its node. */
export function extrasOf(attributes: readonly Attribute[], index: number): Record<string, unknown> {
  const entries = attributes.map((attribute) => {
    const size = MAP_SIZES[attribute.kind];
    const values = exactValuesOf(attribute).subarray(size * index, size * (index + 1));
    return [attribute.name, size === 1 ? values[0] : [...values]];
  });
  return Object.fromEntries(entries);
}

/** By semantic. They are floats, since glTF has no attributes of 32-bit integers. */
export function accessorsOfAttributes(
  exporter: Exporter,
  attributes: readonly Attribute[],
): Map<string, Accessor> {
  const { omissions } = exporter;
  const accessors = new Map<string, Accessor>();
  for (const { kind, name, values, integers } of attributes) {
    let semantic = `_${name.toUpperCase().replace(/\W/g, '_')}`;
    while (accessors.has(semantic) || RESERVED.includes(semantic)) semantic += '_';
    if (integers?.some((exact, at) => exact !== values[at]))
      omissions.add('glTF rounds the integers of these attributes beyond 16,777,216', name);
    if (!values.every(Number.isFinite))
      omissions.add('numbers that are not finite are written as 0', name);
    const finite = values.map((x) => (Number.isFinite(x) ? x : 0));
    accessors.set(semantic, exporter.accessor(TYPES[MAP_SIZES[kind] - 1], finite));
  }
  return accessors;
}
