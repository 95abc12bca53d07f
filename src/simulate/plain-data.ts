// Frames are plain data: numbers, text, lists, objects, Maps and typed arrays. So the host can copy, measure,
// store and send those of any solver.

/** The typed arrays that plain data may hold, by name. */
export const ARRAY_TYPES = {
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
};
export type NumberArray = InstanceType<(typeof ARRAY_TYPES)[keyof typeof ARRAY_TYPES]>;

/** A rough size in memory of a number, a reference and the like. */
const SLOT_BYTES = 8;
const OBJECT_BYTES = 64;

export const isNumberArray = (value: unknown): value is NumberArray =>
  ArrayBuffer.isView(value) && Object.hasOwn(ARRAY_TYPES, value.constructor.name);

export function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** What a list, an object or a Map holds. */
function partsOf(data: object): readonly unknown[] {
  if (data instanceof Map) return [...data.keys(), ...data.values()];
  return Array.isArray(data) ? data : Object.values(data);
}

/** It shares nothing with the original. Of an array that is a view, only its own span is copied. */
export function copyOf<T>(data: T): T {
  if (typeof data !== 'object' || data === null) return data;
  if (ArrayBuffer.isView(data)) return (data as ArrayBufferView as NumberArray).slice() as T;
  if (Array.isArray(data)) return data.map(copyOf) as T;
  if (data instanceof Map) {
    const entries = new Map();
    for (const [key, value] of data) entries.set(copyOf(key), copyOf(value));
    return entries as T;
  }
  const copy = { ...data };
  for (const name in copy) copy[name] = copyOf(copy[name]);
  return copy;
}

/** The bytes of one value, without what it holds. */
export function ownSizeOf(data: unknown): number {
  if (typeof data === 'string') return SLOT_BYTES + data.length;
  if (typeof data !== 'object' || data === null) return SLOT_BYTES;
  return OBJECT_BYTES + (isNumberArray(data) ? data.byteLength : 0);
}

/** Roughly, in bytes. */
export function sizeOf(data: unknown): number {
  let size = ownSizeOf(data);
  if (typeof data === 'object' && data !== null && !isNumberArray(data))
    for (const part of partsOf(data)) size += sizeOf(part);
  return size;
}

/** The memory of its typed arrays, which a worker can hand over without copying. */
export function buffersOf(data: unknown): ArrayBufferLike[] {
  if (typeof data !== 'object' || data === null) return [];
  return isNumberArray(data) ? [data.buffer] : partsOf(data).flatMap(buffersOf);
}

export function mapFields(object: object, change: (value: unknown) => unknown): object {
  return Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));
}
