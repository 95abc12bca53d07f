// A document to the text of a scene file. Fields keep one order, defaults are left out, and each
// value, key and link has a line to itself, so that one edit is a small diff.

import { formatAddress } from './address.ts';
import { checkExtent, MAX_JSON_VALUES } from '../core/json.ts';
import { checkItemCount, checkLimit } from '../core/limits.ts';
import { listKeys, type Keyframes } from './keyframes.ts';
import { FORMAT_VERSION, type KeyReference } from './schema.ts';
import { encodeText, MAX_TEXT_BYTES, toBase64 } from '../core/text.ts';
import { DEFAULT_SETTINGS, inOrder, type Item, type SceneDocument } from './types.ts';

/** The text of items that were written before, for a caller that writes again and again. */
export type ItemTexts = WeakMap<Item, string>;

/** What stands for those of an item's curves that are stored apart. */
type References = ReadonlyMap<Keyframes, KeyReference>;

/** It refuses a scene that is too large to be opened again. A curve without a reference is written out, however long. */
export function writeDocument(
  { settings, items }: SceneDocument,
  known?: ItemTexts,
  referencesOf?: (item: Item) => References | undefined,
  embedded: ReadonlyMap<string, Uint8Array> = new Map(),
): string {
  checkItemCount(items.size);
  let length = 0;
  const textOf = (item: Item): string => {
    const text = known?.get(item) ?? writeItem(item, referencesOf?.(item));
    known?.set(item, text);
    length += text.length;
    checkTextSize(length);
    return text;
  };
  const lines = [field('format', 'rigwire'), field('version', FORMAT_VERSION)];
  for (const name of ['start', 'end', 'fps'] as const) {
    if (settings[name] !== DEFAULT_SETTINGS[name]) lines.push(field(name, settings[name]));
  }
  lines.push(`"items": ${block('[]', inOrder(items.values()).map(textOf), 1)}`);
  if (embedded.size)
    lines.push(`"embedded": ${table(embedded, (bytes) => `"${toBase64(bytes)}"`, 1)}`);
  const text = `${block('{}', lines, 0)}\n`;
  // A character has at most three bytes, and a value at least two characters.
  if (3 * text.length > MAX_TEXT_BYTES) checkTextSize(encodeText(text).length);
  if (text.length > 2 * MAX_JSON_VALUES) checkExtent(text);
  return text;
}

function checkTextSize(bytes: number): void {
  checkLimit(
    bytes,
    MAX_TEXT_BYTES,
    'the scene could not be opened again: it has % bytes of text or more',
  );
}

function writeItem(item: Item, references?: References): string {
  const writeCurve = (keys: Keyframes, depth: number): string =>
    references?.has(keys) ? inline(references.get(keys)) : writeKeys(keys, depth);
  const lines = [field('id', item.id), field('type', item.type)];
  if (item.name !== item.id) lines.push(field('name', item.name));
  for (const name of ['parent', 'assembly', 'source', 'origin', 'position', 'bypassed'] as const) {
    if (item[name] !== undefined) lines.push(field(name, item[name]));
  }
  lines.push(...dictionary('workspaces', item.workspaces, inline));
  lines.push(...dictionary('tags', item.tags, inline));
  lines.push(
    ...dictionary('controls', item.controls, ({ label, min, max }) => inline({ label, min, max })),
  );
  if (item.packages?.length) lines.push(field('packages', item.packages));
  if (item.userChannels.length) {
    const channels = item.userChannels.map(
      ({ name, type, options, unit, label, min, max, output }) =>
        inline({ name, type, options, unit, label, min, max, output }),
    );
    lines.push(`"channels": ${block('[]', channels, 3)}`);
  }
  // An empty setup layer says that all of the item's constants belong to the scene.
  if (item.setup) lines.push(`"setup": ${table(item.setup, inline, 3)}`);
  lines.push(
    ...dictionary('values', item.values, inline),
    ...dictionary('keys', item.keys, (keys) => writeCurve(keys, 4)),
    ...dictionary('actions', item.actions, (curves) =>
      table(curves, (keys) => writeCurve(keys, 5), 4),
    ),
    ...dictionary('edits', item.edits, inline),
    ...dictionary('links', item.links, (sources) => inline(sources.map(formatAddress))),
    ...dictionary('routes', item.routes, inline),
  );
  return block('{}', lines, 2);
}

function writeKeys(keys: Keyframes, depth: number): string {
  const lines = listKeys(keys).map((key) => {
    const { time, value, out, inWeight, outWeight, broken, before, after } = key;
    const interpolation = key.interpolation === 'curve' ? undefined : key.interpolation;
    return inline({
      time,
      value,
      interpolation,
      in: key.in,
      out,
      inWeight,
      outWeight,
      broken,
      before,
      after,
    });
  });
  return block('[]', lines, depth);
}

function dictionary<T>(
  name: string,
  entries: ReadonlyMap<string, T> | undefined,
  write: (entry: T) => string,
): string[] {
  return entries?.size ? [`"${name}": ${table(entries, write, 3)}`] : [];
}

function table<T>(
  entries: ReadonlyMap<string, T>,
  write: (entry: T) => string,
  depth: number,
): string {
  const lines = [...entries]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, entry]) => `${JSON.stringify(key)}: ${write(entry)}`);
  return block('{}', lines, depth);
}

function block(brackets: '[]' | '{}', lines: string[], depth: number): string {
  if (!lines.length) return brackets;
  const indent = `\n${'  '.repeat(depth)}`;
  // Not far past the limit, the engine could not make the text at all.
  checkTextSize(lines.reduce((sum, line) => sum + line.length + indent.length, 0));
  return `${brackets[0]}${indent}  ${lines.join(`,${indent}  `)}${indent}${brackets[1]}`;
}

function field(name: string, value: unknown): string {
  return `${JSON.stringify(name)}: ${inline(value)}`;
}

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const entries = Object.entries(value).filter(([, entry]) => entry !== undefined);
  return entries.length
    ? `{ ${entries.map(([name, entry]) => field(name, entry)).join(', ')} }`
    : '{}';
}
