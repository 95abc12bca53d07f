// A step's inputs as text for its key. Values that travel by reference are stood for by their contents (S4).

import { cached } from '../core/arrays.ts';
import { Digest, digestOfBytes } from '../core/digest.ts';
import { InputError, quote } from '../core/errors.ts';
import type { Item } from '../document/types.ts';
import { headerOf, type Attribute } from '../geometry/attribute.ts';
import type { Particles } from '../geometry/cloud.ts';
import type { Geometry } from '../geometry/geometry.ts';
import { keyOfShape } from '../geometry/shape-keys.ts';
import type { Surface } from '../geometry/surface.ts';
import { familyOf, type ChannelType } from '../kit/channel-types.ts';
import type { Deformer } from '../kit/deformer.ts';
import { Field } from '../kit/field.ts';
import { requirePort } from '../kit/registry.ts';
import type { Clip } from '../media/audio/clip.ts';
import { isPlainObject } from './plain-data.ts';

export function fingerprintOf(value: unknown): string {
  return JSON.stringify(value, contentOf);
}

type Values = Readonly<Record<string, unknown>>;

/** An item's channels, by path, each without what its type says cannot matter. */
export function keyedValuesOf(item: Item, values: Values, readsAttributes = true): Values {
  const keyed = { ...values };
  for (const path in keyed) {
    const { type } = requirePort(item, path);
    if (familyOf(type) === 'reference')
      keyed[path] = keyedValueOf(type, keyed[path], readsAttributes);
  }
  return keyed;
}

function keyedValueOf(type: ChannelType, value: unknown, readsAttributes: boolean): unknown {
  if (!value) return value;
  if (Array.isArray(value)) return value.map((own) => keyedValueOf(type, own, readsAttributes));
  // A clip's path names its sound.
  if (type === 'audio') return { ...(value as Clip), sound: undefined };
  if (readsAttributes) return value;
  if (type === 'particles') return (value as Particles).key();
  const surface = value as Surface;
  return type === 'surface' ? { ...surface, geometry: keyOfShape(surface.geometry) } : value;
}

const digestOfArray = cached((array: ArrayBufferView): string => {
  const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
  return `${array.constructor.name} ${bytes.length} ${digestOfBytes(bytes)}`;
});

const digestOfGeometry = cached((geometry: object): string =>
  new Digest().text(fingerprintOf(Object.entries(geometry))).hex(),
);

// These may lie anywhere inside a plug-in's value. They are known by what no plain data has, so none is taken for them.
const isParticles = (value: Partial<Particles>): value is Particles =>
  typeof value.key === 'function' && typeof value.cloud === 'function';
const isDeformer = ({ falloff, method }: Partial<Deformer>): boolean =>
  falloff instanceof Field &&
  Object.values(method ?? {}).some((part) => typeof part === 'function');

function contentOf(name: string, value: unknown): unknown {
  // JSON would write these as null and 0.
  if (typeof value === 'number' && (!Number.isFinite(value) || Object.is(value, -0)))
    return { number: value === 0 ? '-0' : String(value) };
  if (typeof value === 'function') throw opaque(name, 'a function');
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  if (value instanceof Uint8Array) return digestOfBytes(value);
  if (ArrayBuffer.isView(value)) return digestOfArray(value);
  if (value instanceof Map || value instanceof Set) return [value.constructor.name, ...value];
  if (value instanceof Field) return [value.shape.key, value.uniforms, value.images];
  if (isParticles(value))
    return value.sourceAttributes ? [value.key(), value.sourceAttributes] : value.key();
  if (!isPlainObject(value)) throw opaque(name, `a ${value.constructor.name}`);
  if ('polygons' in value && 'maps' in value && (value as Geometry).points instanceof Float32Array)
    return digestOfGeometry(value);
  if ('kind' in value && 'domain' in value && 'values' in value)
    return contentOfAttribute(value as Attribute);
  // A deformer's type names its method.
  return isDeformer(value) ? { ...value, method: undefined } : value;
}

/** Reading `values` would round integers, and fill in a sparse attribute. Anything else of this shape keeps every field. */
function contentOfAttribute(attribute: Attribute): unknown {
  const storage = (['sparse', 'integers'] as const).find(
    (name) =>
      Object.getOwnPropertyDescriptor(attribute, name)?.enumerable === false && attribute[name],
  );
  return storage ? [headerOf(attribute), attribute[storage]] : Object.entries(attribute);
}

function opaque(name: string, what: string): InputError {
  return new InputError(
    `an input holds ${what} in ${quote(name)}, and a simulation takes only plain data`,
  );
}
