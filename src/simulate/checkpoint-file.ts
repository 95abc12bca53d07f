// Cached frames as bytes, for a baked folder, the browser's database and a farm. Particles are written in the
// form of a frozen cache, and any other frame as a tree of plain data. docs/files.md gives both layouts.

import { Digest } from '../core/digest.ts';
import type { Frame } from '../geometry/cloud.ts';
import { CHECKSUM_BYTES, decodeFrames, encodeFrame, packFrame } from '../geometry/frame-file.ts';
import type { Checkpoint } from './cache.ts';
import { ARRAY_TYPES, isNumberArray, mapFields, type NumberArray } from './plain-data.ts';

const MAGIC = 'RWS1';

const isParticles = (frame: Checkpoint): frame is Checkpoint & Frame => 'columns' in frame;

export function encodeCheckpoint(frame: Checkpoint): Uint8Array {
  if (isParticles(frame)) return encodeFrame(frame);
  const arrays: NumberArray[] = [];
  // What JSON cannot hold becomes a list that starts with the name of its kind.
  const describe = (value: unknown): unknown => {
    if (value === undefined) return ['undefined'];
    if (Object.is(value, -0)) return ['-0'];
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return ['list', Array.from(value, describe)];
    if (value instanceof Map) return ['Map', Array.from(value, describe)];
    if (!isNumberArray(value)) return mapFields(value, describe);
    arrays.push(value);
    return [value.constructor.name, value.length];
  };
  return packFrame(MAGIC, describe(frame), arrays);
}

/** Throws if the bytes are damaged. */
export function decodeCheckpoint(bytes: Uint8Array): Checkpoint {
  if (new TextDecoder().decode(bytes.slice(0, 4)) !== MAGIC)
    return decodeFrames(bytes)[0] as Checkpoint & Frame;
  const { buffer } = new Uint8Array(bytes);
  const words = new Uint32Array(buffer);
  const sum = new Digest().array(words.subarray(0, -CHECKSUM_BYTES / 4)).finish();
  if (String(sum) !== String(words.subarray(-CHECKSUM_BYTES / 4)))
    throw new Error('the frame is damaged');

  let at = 8 + words[1];
  const revive = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (!Array.isArray(value)) return mapFields(value, revive);
    const [kind, content] = value;
    if (kind === 'undefined') return undefined;
    if (kind === '-0') return -0;
    if (kind === 'list') return content.map(revive);
    if (kind === 'Map') return new Map(content.map(revive));
    const type = ARRAY_TYPES[kind as keyof typeof ARRAY_TYPES];
    const length = content * type.BYTES_PER_ELEMENT;
    const array = new type(buffer.slice(at, at + length));
    at += 4 * Math.ceil(length / 4);
    return array;
  };
  return revive(JSON.parse(new TextDecoder().decode(buffer.slice(8, at)))) as Checkpoint;
}

/** Nothing, if the bytes are damaged or belong to another key. */
export function readCheckpoint(bytes: Uint8Array, key: string): Checkpoint | undefined {
  try {
    const frame = decodeCheckpoint(bytes);
    return frame.key === key ? frame : undefined;
  } catch {
    return undefined;
  }
}
