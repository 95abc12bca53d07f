// An item's action layers as one set of constants and keys. From the bottom: setup, scene, the
// active named actions, edit.

import { packKeys } from '../../document/keyframes.ts';
import { inOrder, NO_ENTRIES, type Item, type SceneDocument } from '../../document/types.ts';
import { keyPorts, type Port } from '../../kit/ports.ts';
import { layoutOf } from '../../kit/registry.ts';
import { filtered, merged, withBase } from './inherit.ts';

export const ACTION = 'action';

export interface Layering {
  /** The ids of the active actions. A later one covers an earlier. */
  readonly actions: readonly string[];
  /** Whether only the setup layer counts. */
  readonly isSetup?: boolean;
  readonly omitsEdits?: boolean;
}

export function actionsOf({ items }: Pick<SceneDocument, 'items'>): Item[] {
  const found: Item[] = [];
  for (const item of items.values()) if (item.type === ACTION) found.push(item);
  return inOrder(found);
}

export const isActive = (action: Item): boolean => withBase(action).values.get('active') === true;

/** Text, files and the curves of relationships are part of the rig, and the same in every layer. */
export function isLayered(port: Port | undefined): boolean {
  return port !== undefined && keyPorts(port).length > 0 && !port.spec.keyedBy;
}

export function inSetup(item: Item): Item {
  if (!item.setup && !item.keys.size) return item;
  const { ports } = layoutOf(item);
  const isCommon = (path: string): boolean => !isLayered(ports.get(path));
  const values = item.setup ? merged(filtered(item.values, isCommon), item.setup) : item.values;
  return { ...item, values: values ?? NO_ENTRIES, keys: filtered(item.keys, isCommon) };
}

export function withActions(item: Item, active: readonly string[]): Item {
  if (!item.setup && !item.actions) return item;
  const keys = active.reduce(
    (under, id) => merged(under, item.actions?.get(id)) ?? under,
    item.keys,
  );
  return { ...item, keys, values: merged(item.setup, item.values) ?? NO_ENTRIES };
}

export function withEdits(item: Item): Item {
  if (!item.edits?.size) return item;
  const held = [...item.edits].map(
    ([path, value]) => [path, packKeys([{ time: 0, value }])] as const,
  );
  return {
    ...item,
    keys: new Map([...item.keys, ...held]),
    unedited: item.keys,
  };
}
