// A document to the text of a scene file. Fields keep one order, defaults are left out, and each
// value, key and link has a line to itself, so that one edit is a small diff.

import { formatAddress } from './address.ts';
import { FORMAT_VERSION } from './schema.ts';
import { DEFAULT_SETTINGS, inOrder, type Item, type Key, type SceneDocument } from './types.ts';

export function writeDocument({ settings, items }: SceneDocument): string {
  const lines = [field('format', 'rigwire'), field('version', FORMAT_VERSION)];
  for (const name of ['start', 'end', 'fps'] as const) {
    if (settings[name] !== DEFAULT_SETTINGS[name]) lines.push(field(name, settings[name]));
  }
  lines.push(`"items": ${block('[]', inOrder(items.values()).map(writeItem), 1)}`);
  return `${block('{}', lines, 0)}\n`;
}

function writeItem(item: Item): string {
  const lines = [field('id', item.id), field('type', item.type)];
  if (item.name !== item.id) lines.push(field('name', item.name));
  if (item.parent !== undefined) lines.push(field('parent', item.parent));
  if (item.position) lines.push(field('position', item.position));
  if (item.userChannels.length) {
    const channels = item.userChannels.map(({ name, type, options }) =>
      inline({ name, type, options }),
    );
    lines.push(`"channels": ${block('[]', channels, 3)}`);
  }
  lines.push(
    ...dictionary('values', item.values, inline),
    ...dictionary('keys', item.keys, (keys) => block('[]', keys.map(writeKey), 4)),
    ...dictionary('links', item.links, (sources) => inline(sources.map(formatAddress))),
  );
  return block('{}', lines, 2);
}

function writeKey(key: Key): string {
  const interpolation = key.interpolation === 'curve' ? undefined : key.interpolation;
  return inline({ time: key.time, value: key.value, interpolation, in: key.in, out: key.out });
}

function dictionary<T>(
  name: string,
  entries: ReadonlyMap<string, T>,
  write: (entry: T) => string,
): string[] {
  if (!entries.size) return [];
  const lines = [...entries]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, entry]) => `${JSON.stringify(key)}: ${write(entry)}`);
  return [`"${name}": ${block('{}', lines, 3)}`];
}

function block(brackets: '[]' | '{}', lines: string[], depth: number): string {
  if (!lines.length) return brackets;
  const indent = `\n${'  '.repeat(depth)}`;
  return `${brackets[0]}${indent}  ${lines.join(`,${indent}  `)}${indent}${brackets[1]}`;
}

function field(name: string, value: unknown): string {
  return `${JSON.stringify(name)}: ${inline(value)}`;
}

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const entries = Object.entries(value).filter(([, entry]) => entry !== undefined);
  return `{ ${entries.map(([name, entry]) => field(name, entry)).join(', ')} }`;
}
