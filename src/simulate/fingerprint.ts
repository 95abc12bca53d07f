// A step's inputs as text for its key. Values that travel by reference are stood for by their contents (S4).

import { cached } from '../core/arrays.ts';
import { Digest, digestOfBytes } from '../core/digest.ts';
import { InputError, quote } from '../core/errors.ts';
import { headerOf, type Attribute } from '../geometry/attribute.ts';
import type { Particles } from '../geometry/cloud.ts';
import { keyOfShape } from '../geometry/shape-keys.ts';
import type { Surface } from '../geometry/surface.ts';
import { Field } from '../kit/field.ts';
import { isPlainObject } from './plain-data.ts';

export function fingerprintOf(value: unknown): string {
  return JSON.stringify(value, contentOf);
}

/** A surface or particles as a reader of no attribute sees them. Any other value is left as it is. */
export function withoutAttributes(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (isParticles(value)) return value.key();
  return isSurface(value) ? { ...value, geometry: keyOfShape(value.geometry) } : value;
}

const digestOfArray = cached((array: ArrayBufferView): string => {
  const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
  return `${array.constructor.name} ${bytes.length} ${digestOfBytes(bytes)}`;
});

const digestOfGeometry = cached((geometry: object): string =>
  new Digest().text(fingerprintOf(Object.entries(geometry))).hex(),
);

const has = (value: object, ...names: string[]): boolean => names.every((name) => name in value);
const isParticles = (value: object): value is Particles => has(value, 'cloud', 'key', 'frames');
const isSurface = (value: object): value is Surface => has(value, 'geometry', 'matrix');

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
  if (has(value, 'points', 'polygons', 'maps')) return digestOfGeometry(value);
  if (has(value, 'kind', 'domain', 'values')) return contentOfAttribute(value as Attribute);
  // A clip's path names its sound, and a deformer's type its method.
  if (has(value, 'sound', 'path', 'pitch')) return { ...value, sound: undefined };
  return has(value, 'method', 'falloff', 'weightMap') ? { ...value, method: undefined } : value;
}

/** Reading `values` would round integers, and fill in a sparse attribute. */
function contentOfAttribute(attribute: Attribute): unknown {
  const { sparse, integers } = attribute;
  return [headerOf(attribute), sparse ?? integers ?? attribute.values];
}

function opaque(name: string, what: string): InputError {
  return new InputError(
    `an input holds ${what} in ${quote(name)}, and a simulation takes only plain data`,
  );
}
