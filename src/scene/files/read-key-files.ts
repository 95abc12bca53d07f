// Reads the long curves that a scene keeps in `.keys` files. docs/files.md gives the layout.

import * as v from 'valibot';
import { Digest } from '../../core/digest.ts';
import { InputError, located } from '../../core/errors.ts';
import { checkLimit } from '../../core/limits.ts';
import { fromBase64 } from '../../core/text.ts';
import { checkFinite, checkOrder } from '../../document/key-arrays.ts';
import {
  blockOf,
  constantColumn,
  entryAt,
  KEY_FIELDS,
  keyframesOf,
  type Column,
  type Entry,
  type KeyField,
  type Keyframes,
} from '../../document/keyframes.ts';
import type { AwaitedCurve } from '../../document/read.ts';
import { key, type KeyReference } from '../../document/schema.ts';

export const MAGIC = 'RWK1';
const CHECKSUM_WORDS = 4;
const ARRAY_TYPES = { f64: Float64Array, f32: Float32Array, u8: Uint8Array };
const MAX_KEYS = 100_000_000;
/** A browser refuses some thousands of requests at once, and a system as many open files. */
const FILES_AT_ONCE = 16;

const count = v.pipe(v.number(), v.integer(), v.minValue(0));
const header = v.strictObject({
  arrays: v.array(v.strictTuple([v.picklist(['f64', 'f32', 'u8']), count])),
  curves: v.array(
    v.array(
      v.strictObject({
        field: v.picklist(KEY_FIELDS),
        array: v.optional(count),
        options: v.optional(v.array(v.unknown())),
      }),
    ),
  ),
});

export type KeyFileHeader = v.InferOutput<typeof header>;
type ColumnEntry = KeyFileHeader['curves'][number][number];

export function checkKeyCount(counts: readonly number[]): void {
  const total = counts.reduce((sum, count) => sum + count, 0);
  checkLimit(total, MAX_KEYS, 'its long curves have % keys');
}

/** Gives each curve its keys. A scene without them would be saved without them, so any fault is an error. */
export async function readKeyFiles(
  awaited: readonly AwaitedCurve[],
  read: (path: string) => Uint8Array | Promise<Uint8Array>,
): Promise<void> {
  checkKeyCount(awaited.map(({ reference }) => reference.count));
  const files = new Map<string, Promise<KeyFile>>();
  const open = async (path: string, embedded?: string): Promise<KeyFile> => {
    const bytes = embedded === undefined ? await read(path) : decodeEmbedded(path, embedded);
    return within(path, () => new KeyFile(bytes));
  };
  const queue = awaited.values();
  const work = async (): Promise<void> => {
    for (const { reference, place, embedded, fill } of queue) {
      const { file: path } = reference;
      if (!files.has(path)) files.set(path, open(path, embedded));
      try {
        const file = (await files.get(path)) as KeyFile;
        fill(within(path, () => file.curve(reference)));
      } catch (error) {
        throw located(place, error);
      }
    }
  };
  // Of several faults, the same one is named every time.
  const results = await Promise.allSettled(Array.from({ length: FILES_AT_ONCE }, work));
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}

function decodeEmbedded(path: string, text: string): Uint8Array {
  try {
    return fromBase64(text);
  } catch {
    throw new InputError(`embedded.${path}: it is not base64`);
  }
}

function within<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw located(place, error);
  }
}

/** Its curves look into the bytes, where those are aligned. */
export class KeyFile {
  private readonly arrays: Column['numbers'][];
  private readonly entries: KeyFileHeader['curves'];
  private readonly curves = new Map<number, Keyframes>();

  constructor(given: Uint8Array) {
    const bytes = given.byteOffset % 4 ? new Uint8Array(given) : given;
    const buffer = bytes.buffer as ArrayBuffer;
    let offset = 0;
    /** Passes over so many bytes and their padding, and gives where they start in the buffer. */
    const take = (length: number): number => {
      const start = bytes.byteOffset + offset;
      offset += 4 * Math.ceil(length / 4);
      if (offset > bytes.length) throw new InputError(`it ends early, at byte ${bytes.length}`);
      return start;
    };
    const words = (length: number): Uint32Array =>
      new Uint32Array(buffer, take(4 * length), length);
    const text = (length: number): string =>
      new TextDecoder().decode(new Uint8Array(buffer, take(length), length).slice());

    if (text(4) !== MAGIC) throw new InputError('it is not a file of Rigwire keys');
    const described = v.safeParse(v.pipe(v.string(), v.parseJson(), header), text(words(1)[0]));
    if (!described.success) throw new InputError('its header is damaged');
    this.entries = described.output.curves;
    this.arrays = described.output.arrays.map(([name, length]) => {
      const type = ARRAY_TYPES[name];
      const size = length * type.BYTES_PER_ELEMENT;
      const start = take(size);
      return start % type.BYTES_PER_ELEMENT
        ? new type(buffer.slice(start, start + size))
        : new type(buffer, start, length);
    });
    const sum = new Digest().array(new Uint32Array(buffer, bytes.byteOffset, offset / 4)).finish();
    if (String(words(CHECKSUM_WORDS)) !== String(sum))
      throw new InputError('it is damaged: its checksum is wrong');
  }

  curve({ curve: index, count }: KeyReference): Keyframes {
    const entries: ColumnEntry[] | undefined = this.entries[index];
    if (!entries) throw new InputError(`it has no curve ${index}`);
    const keys = this.curves.get(index) ?? within(`curve ${index}`, () => this.unpack(entries));
    this.curves.set(index, keys);
    if (keys.length !== count)
      throw new InputError(`curve ${index} has ${keys.length} keys, and the scene says ${count}`);
    return keys;
  }

  private unpack(entries: readonly ColumnEntry[]): Keyframes {
    const entryOf = (name: KeyField): ColumnEntry | undefined =>
      entries.find(({ field }) => field === name);
    const length = this.arrays[entryOf('time')?.array ?? -1]?.length;
    if (!length || entryOf('time')?.options || !entryOf('value'))
      throw new InputError('it lacks times or values');
    const block = blockOf(length, (field) => {
      const entry = entryOf(field);
      const column = entry && this.columnOf(entry, length);
      if (column) checkColumn(column, field, length);
      return column;
    });
    checkOrder(block.time.numbers);
    return keyframesOf([block]);
  }

  private columnOf({ field, array, options: listed }: ColumnEntry, length: number): Column {
    const options = listed?.map((option) => (option ?? undefined) as Entry);
    if (array === undefined && options?.length === 1) return constantColumn(options[0]);
    const numbers: Column['numbers'] | undefined = this.arrays[array ?? -1];
    const stride = (numbers?.length ?? 0) / length;
    if (!numbers || !stride || stride % 1 || (options && stride > 1))
      throw new InputError(`the numbers of its ${field} do not fit its ${length} keys`);
    return { numbers, stride, options };
  }
}

/** A column may hold just what a key may in a scene's text. */
function checkColumn(column: Column, field: KeyField, length: number): void {
  const { numbers, stride, options } = column;
  const isValid = (entry: Entry): boolean => v.safeParse(key.entries[field], entry).success;
  const check = (isSound: (at: number) => boolean): void => {
    for (let at = 0; at < length; at++)
      if (!isSound(at)) throw new InputError(`the ${field} of key ${at} is not valid`);
  };
  if (options) {
    const verdicts = options.map(isValid);
    check((at) => verdicts[numbers[at * stride]]);
  } else if (field === 'time' || field === 'value') checkFinite(column, field);
  else if (field === 'in' || field === 'out') check((at) => isWholeSlope(column, at));
  else check((at) => isValid(entryAt(column, at)));
}

/** A slope is all finite numbers, or else all NaN or all infinity. */
function isWholeSlope({ numbers, stride }: Column, at: number): boolean {
  const first = numbers[at * stride];
  for (let part = 1; part < stride; part++) {
    const number = numbers[at * stride + part];
    if (Number.isFinite(first) ? !Number.isFinite(number) : !Object.is(number, first)) return false;
  }
  return first !== -Infinity;
}
