// Packs an item's long curves into a `.keys` file. An item has one of its own, so an edit writes no other again.

import { entriesOf, joinBlocks } from '../../document/key-arrays.ts';
import {
  KEY_FIELDS,
  packColumn,
  type Column,
  type KeyBlock,
  type KeyField,
  type Keyframes,
} from '../../document/keyframes.ts';
import type { KeyReference } from '../../document/schema.ts';
import type { Item, SceneDocument } from '../../document/types.ts';
import { CHECKSUM_BYTES, packFrame } from '../../geometry/frame-file.ts';
import { checkKeyCount, MAGIC, type KeyFileHeader } from './read-key-files.ts';

/** A curve with more keys is long. A bake of a new scene's range has just fewer. */
const MAX_TEXT_KEYS = 128;

export interface WrittenKeys {
  readonly path: string;
  readonly bytes: Uint8Array;
  /** What stands in the scene's text for each of its curves. */
  readonly references: ReadonlyMap<Keyframes, KeyReference>;
}

/** Only those of a document's latest items, so that the undo history holds no files. */
const lastWritten = new WeakMap<
  SceneDocument,
  Map<string, WrittenKeys & { curves: Keyframes[] }>
>();

/** By the ids of the items that have long curves. Curves that have not changed give the same bytes as before. */
export function writeKeyFiles(document: SceneDocument): ReadonlyMap<string, WrittenKeys> {
  const earlier = lastWritten.get(document);
  const files: NonNullable<typeof earlier> = new Map();
  for (const item of document.items.values()) {
    const curves = item.keys.size || item.actions ? longCurvesOf(item) : [];
    if (!curves.length) continue;
    const known = earlier?.get(item.id);
    const isKnown =
      known?.curves.length === curves.length && curves.every((own, at) => own === known.curves[at]);
    files.set(item.id, isKnown ? known : { ...writeKeyFile(curves), curves });
  }
  checkKeyCount([...files.values()].flatMap(({ curves }) => curves.map(({ length }) => length)));
  lastWritten.set(document, files);
  return files;
}

/** In the order of the scene's text. */
function longCurvesOf({ keys, actions }: Item): Keyframes[] {
  const sorted = <T>(table: ReadonlyMap<string, T> | undefined): T[] =>
    [...(table ?? [])].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, entry]) => entry);
  return [keys, ...sorted(actions)].flatMap(sorted).filter(({ length }) => length > MAX_TEXT_KEYS);
}

/** The same keys give the same bytes, however they came to be. Curves and arrays that are alike are stored once. */
function writeKeyFile(curves: readonly Keyframes[]): WrittenKeys {
  const arrays = new ArrayTable();
  const described = new Map<string, number>();
  const header: KeyFileHeader = { arrays: arrays.entries, curves: [] };
  const indexes = curves.map((keys) => {
    const block = joinBlocks(keys);
    const columns = KEY_FIELDS.flatMap((field) => {
      const column = storedColumn(block, field);
      if (!column) return [];
      const array = column.stride ? arrays.add(narrowed(column.numbers)) : undefined;
      return { field, array, options: column.options && [...column.options] };
    });
    const text = JSON.stringify(columns);
    if (!described.has(text)) described.set(text, header.curves.push(columns) - 1);
    return described.get(text) as number;
  });
  const bytes = packFrame(MAGIC, header, arrays.arrays);
  const hash = [...bytes.subarray(-CHECKSUM_BYTES, -CHECKSUM_BYTES + 10)]
    .map((byte) => byte.toString(16).padStart(2, '0'))
    .join('');
  const path = `assets/${hash}.keys`;
  const references = new Map(
    curves.map((keys, at) => [keys, { file: path, curve: indexes[at], count: keys.length }]),
  );
  return { path, bytes, references };
}

/** Without options that no key has any more, and without the default interpolation. */
function storedColumn(block: KeyBlock, field: KeyField): Column | undefined {
  const column = block[field];
  if (!column?.options) return column;
  const isConstant = !column.stride && field === 'interpolation';
  const entries = isConstant ? column.options : entriesOf([block], field);
  const stored = entries.map((entry) =>
    field === 'interpolation' && entry === 'curve' ? undefined : entry,
  );
  return stored.some((entry) => entry !== undefined) ? packColumn(stored, field) : undefined;
}

/** As f32, if that loses nothing. */
function narrowed(numbers: Column['numbers']): Column['numbers'] {
  if (!(numbers instanceof Float64Array)) return numbers;
  for (let at = 0; at < numbers.length; at++)
    if (Math.fround(numbers[at]) !== numbers[at] && !Number.isNaN(numbers[at])) return numbers;
  return new Float32Array(numbers);
}

class ArrayTable {
  readonly arrays: Column['numbers'][] = [];
  readonly entries: KeyFileHeader['arrays'] = [];
  /** The indexes of the arrays, by their type, their length and their last number. */
  private readonly similar = new Map<string, number[]>();

  add(numbers: Column['numbers']): number {
    const type =
      numbers instanceof Float64Array ? 'f64' : numbers instanceof Float32Array ? 'f32' : 'u8';
    const name = `${type} ${numbers.length} ${numbers.at(-1)}`;
    const candidates = this.similar.get(name) ?? [];
    const found = candidates.find((index) => areEqual(this.arrays[index], numbers));
    if (found !== undefined) return found;
    this.similar.set(name, [...candidates, this.arrays.length]);
    this.entries.push([type, numbers.length]);
    return this.arrays.push(numbers) - 1;
  }
}

function areEqual(a: Column['numbers'], b: Column['numbers']): boolean {
  if (a !== b) for (let at = 0; at < a.length; at++) if (!Object.is(a[at], b[at])) return false;
  return true;
}
