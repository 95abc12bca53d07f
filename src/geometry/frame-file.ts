// Frames of particles as bytes, for the cache and for frozen simulations. docs/files.md gives the layout.

import * as v from 'valibot';
import { createAttribute, exactValuesOf, MAP_KINDS, MAP_SIZES } from './attribute.ts';
import type { Attribute } from './attribute.ts';
import type { Frame } from './cloud.ts';
import { Digest } from '../core/digest.ts';

const MAGIC = 'RWF1';
export const CHECKSUM_BYTES = 16;
const count = v.pipe(v.number(), v.integer(), v.minValue(0));
const header = v.looseObject({
  time: v.number(),
  ageMax: v.number(),
  count,
  events: count,
  columns: v.pipe(
    v.array(v.string()),
    v.includes('pos.X'),
    v.includes('pos.Y'),
    v.includes('pos.Z'),
  ),
  attributes: v.optional(
    v.array(v.object({ kind: v.picklist(MAP_KINDS), name: v.string(), isRepeat: v.boolean() })),
  ),
});

/** Four letters, a JSON header, the arrays, and a checksum. Each part is padded to a multiple of four bytes. */
export function packFrame(
  magic: string,
  described: unknown,
  arrays: readonly ArrayBufferView[],
): Uint8Array {
  const text = new TextEncoder().encode(JSON.stringify(described));
  const padded = ({ byteLength }: ArrayBufferView): number => 4 * Math.ceil(byteLength / 4);
  let at = 8 + padded(text);
  const bytes = new Uint8Array(
    arrays.reduce((sum, array) => sum + padded(array), at + CHECKSUM_BYTES),
  );
  const words = new Uint32Array(bytes.buffer);
  bytes.set(new TextEncoder().encode(magic));
  words[1] = padded(text);
  bytes.fill(0x20, 8, at).set(text, 8);
  for (const array of arrays) {
    bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), at);
    at += padded(array);
  }
  words.set(new Digest().array(words.subarray(0, at / 4)).finish(), at / 4);
  return bytes;
}

/**
 * Any further fields of the frame must be JSON, and are kept. Its attributes have an entry for each particle.
 * Those among `repeats` are as in the frame before, and are not stored again.
 */
export function encodeFrame(frame: Frame, repeats: readonly Attribute[] = []): Uint8Array {
  const { ids, columns, events, attributes, ...rest } = frame;
  const described = {
    ...rest,
    events: events.length,
    columns: [...columns.keys()],
    attributes: attributes?.map((own) => ({
      kind: own.kind,
      name: own.name,
      isRepeat: repeats.includes(own),
    })),
  };
  const changed = attributes?.filter((own) => !repeats.includes(own)).map(exactValuesOf) ?? [];
  return packFrame(MAGIC, described, [ids, ...columns.values(), events, ...changed]);
}

/** Reads frames that lie one after another. They share the memory of `given`. Throws if one is damaged. */
export function decodeFrames(given: Uint8Array): Frame[] {
  const { buffer, byteOffset, length } = given.byteOffset % 4 ? new Uint8Array(given) : given;
  let at = 0;
  const take = (words: number): Uint32Array => {
    if (at + 4 * words > length) throw new Error(`it ends early, at byte ${length}`);
    const taken = new Uint32Array(buffer, byteOffset + at, words);
    at += 4 * words;
    return taken;
  };
  const floats = (words: number): Float32Array =>
    new Float32Array(buffer, take(words).byteOffset, words);
  const text = (words: number): string => new TextDecoder().decode(take(words).slice());

  const frames: Frame[] = [];
  while (at < length) {
    const start = at;
    const damaged = (): Error => new Error(`the frame at byte ${start} is damaged`);
    if (text(1) !== MAGIC) throw start ? damaged() : new Error('it holds no frames of particles');
    const described = v.safeParse(
      v.pipe(v.string(), v.parseJson(), header),
      text(take(1)[0] >>> 2),
    );
    if (!described.success) throw damaged();
    const { attributes: listed, ...output } = described.output;
    const ids = take(output.count);
    const columns = new Map(output.columns.map((name) => [name, floats(output.count)]));
    const events = floats(output.events);
    const attributes = listed?.map(({ kind, name, isRepeat }) => {
      if (!isRepeat) {
        const { count } = output;
        const values =
          kind === 'integer'
            ? new Int32Array(buffer, take(count).byteOffset, count)
            : floats(MAP_SIZES[kind] * count);
        return createAttribute({ kind, name, domain: 'point' }, values);
      }
      const last = frames.at(-1);
      const repeated = last?.attributes?.find((other) => other.name === name);
      if (!repeated || last?.count !== output.count) throw damaged();
      return repeated;
    });
    const sum = new Digest()
      .array(new Uint32Array(buffer, byteOffset + start, (at - start) / 4))
      .finish();
    if (take(CHECKSUM_BYTES / 4).some((word, index) => word !== sum[index])) throw damaged();
    frames.push({ ...output, ids, columns, events, ...(attributes && { attributes }) });
  }
  return frames;
}
