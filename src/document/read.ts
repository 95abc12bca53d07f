// A scene file's JSON to a document.

import * as v from 'valibot';
import { parseAddress } from './address.ts';
import { InputError, quote } from '../core/errors.ts';
import { checkItemCount } from '../core/limits.ts';
import { NO_KEYS, packKeys, type Keyframes } from './keyframes.ts';
import { migrate } from './migrations.ts';
import { sceneFile, type CheckedItem, type KeyReference } from './schema.ts';
import {
  DEFAULT_SETTINGS,
  emptyItem,
  MAX_DEPTH,
  type Address,
  type Curves,
  type Item,
  type Key,
  type SceneDocument,
} from './types.ts';

/** A curve whose keys are in a file of their own. */
export interface AwaitedCurve {
  readonly reference: KeyReference;
  /** Where the scene names it, for messages. */
  readonly place: string;
  /** That file as base64, if the scene holds it. */
  embedded?: string;
  readonly fill: (keys: Keyframes) => void;
}

/** The curves that it adds to `awaited` must be filled before the document is used. */
export function readDocument(json: unknown, awaited: AwaitedCurve[]): SceneDocument {
  const file = migrate(json);
  if (Array.isArray(file.items)) checkItemCount(file.items.length);
  const result = v.safeParse(sceneFile, file, { abortEarly: true });
  if (!result.success) throw new InputError(describeIssue(result.issues[0]));

  const { start = DEFAULT_SETTINGS.start, end = DEFAULT_SETTINGS.end } = result.output;
  if (end < start) throw new InputError(`end: the range ends at ${end}, before its start`);

  const items = new Map<string, Item>();
  result.output.items?.forEach((entry, index) => {
    if (items.has(entry.id)) {
      throw new InputError(`items[${index}].id: another item has the id ${quote(entry.id)}`);
    }
    items.set(entry.id, readItem(entry, index, awaited));
  });
  checkChains(items);
  for (const curve of awaited) curve.embedded = result.output.embedded?.get(curve.reference.file);
  const fps = result.output.fps ?? DEFAULT_SETTINGS.fps;
  return { settings: { start, end, fps }, items, assets: new Map() };
}

function readItem(entry: CheckedItem, index: number, awaited: AwaitedCurve[]): Item {
  const empty = emptyItem(entry.id, entry.type, entry.name ?? entry.id, index);
  const { parent, position, assembly, source, origin, packages, tags, setup, edits } = entry;
  const { workspaces, routes, bypassed, controls } = entry;
  const inherits = source !== undefined || origin !== undefined;
  const isKept = ({ length }: { length: number }): boolean => inherits || length > 0;
  const curves = (given: Map<string, Key[] | KeyReference | Keyframes>, field: string): Curves => {
    const result = new Map<string, Keyframes>();
    for (const [path, keys] of given) {
      const place = `items[${index}].${field}.${path}`;
      if ('file' in keys) {
        result.set(path, NO_KEYS);
        awaited.push({ reference: keys, place, fill: (read) => result.set(path, read) });
      } else if (isKept(keys))
        result.set(path, Array.isArray(keys) ? packKeys(sortKeys(keys, place)) : keys);
    }
    return result;
  };
  const links = entry.links && new Map<string, Address[]>();
  for (const [path, list] of entry.links ?? [])
    if (isKept(list)) links?.set(path, list.map(parseAddress));
  const actions =
    entry.actions &&
    new Map([...entry.actions].map(([id, lists]) => [id, curves(lists, `actions.${id}`)]));
  const rare = Object.entries({
    assembly,
    source,
    origin,
    packages,
    tags,
    setup,
    edits,
    actions,
    workspaces,
    routes,
    bypassed,
    controls,
  });
  return {
    ...empty,
    parent,
    position,
    userChannels: entry.channels ?? empty.userChannels,
    values: entry.values ?? empty.values,
    keys: entry.keys ? curves(entry.keys, 'keys') : empty.keys,
    links: links ?? empty.links,
    ...Object.fromEntries(rare.filter(([, value]) => value !== undefined)),
  };
}

function checkChains(items: ReadonlyMap<string, Item>): void {
  for (const item of items.values()) {
    for (const field of ['assembly', 'source'] as const) {
      let at: Item | undefined = item;
      for (let depth = 0; at?.[field] !== undefined; depth++) {
        at = items.get(at[field]);
        if (depth < MAX_DEPTH) continue;
        const cause = `it leads back to itself, or on through more than ${MAX_DEPTH} items`;
        throw new InputError(`items[${item.order}].${field}: ${cause}`);
      }
    }
  }
}

function sortKeys(keys: Key[], place: string): Key[] {
  const sorted = keys.toSorted((a, b) => a.time - b.time);
  const twin = sorted.find((key, index) => index > 0 && key.time === sorted[index - 1].time);
  if (twin) throw new InputError(`${place}: two keys are at time ${twin.time}`);
  return sorted;
}

export function describeIssue({ path, expected, received, message }: v.BaseIssue<unknown>): string {
  const place = (path ?? [])
    .map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`))
    .join('')
    .slice(1);
  if (expected === 'never') return `${place}: the format has no such field`;
  if (received === 'undefined') return `${place}: this field is missing`;
  if (!message.startsWith('Invalid')) return `${place}: ${message}`;
  return `${place}: expected ${expected}, found ${received.slice(0, 60)}`;
}
