// The scene that is evaluated and shown: the document with instances, references and action layers
// worked out, so that each item holds all its own constants, keys and links. It has the same ids, and
// an item that uses none of those is the very same object.

import { Store, type Change } from '../../document/store.ts';
import { isKeyframes, sameKeys } from '../../document/keyframes.ts';
import { emptyDocument, type Item, type SceneDocument } from '../../document/types.ts';
import { withBase, withoutBlanks, withSource, type Lookup } from './inherit.ts';
import {
  ACTION,
  actionsOf,
  inSetup,
  isActive,
  withActions,
  withEdits,
  type Layering,
} from './layers.ts';

export class Composition {
  /** It is current only after `update`. */
  readonly store: Store;
  private readonly stale = new Set<string>();
  private isStale = true;
  private isAllStale = true;
  private layering: Layering = { actions: [] };

  /** What `fixed` leaves open follows the document. */
  constructor(
    private readonly authored: Store,
    private fixed: Partial<Layering> = {},
  ) {
    this.store = new Store({
      ...emptyDocument(),
      settings: authored.settings,
      assets: authored.assets,
    });
    authored.observe((change) => this.note(change));
  }

  get isSetup(): boolean {
    return this.fixed.isSetup === true;
  }

  /** The ids of the active actions, as of the last `update`. */
  get actions(): readonly string[] {
    return this.layering.actions;
  }

  fix(layering: Partial<Layering>): void {
    this.fixed = { ...this.fixed, ...layering };
    this.isStale = this.isAllStale = true;
  }

  update(): Store {
    const { stale, authored, store } = this;
    if (!this.isStale) return store;
    if (this.isAllStale) {
      const actions = actionsOf(authored).flatMap((action) => (isActive(action) ? action.id : []));
      this.layering = { actions, ...this.fixed };
      for (const id of authored.items.keys()) stale.add(id);
    }
    this.isStale = this.isAllStale = false;
    for (const id of stale) for (const instance of authored.instanceIds(id)) stale.add(instance);
    for (const id of stale) this.compose(id);
    return store;
  }

  private note(change: Change): void {
    if (change.kind !== 'item') return this.store.apply(change);
    const { key, before, after } = change;
    this.stale.add(key);
    this.isStale = true;
    // An instance that gains or loses a member reads that member or its source in the other's place.
    const member = before && after ? undefined : (before ?? after);
    if (member?.source !== undefined && member.assembly !== undefined) {
      const read = after ? member.source : key;
      for (const id of [...this.store.readerIds(read), ...this.store.childIds(read)])
        this.stale.add(id);
    }
    // Which action is active, and which assembly an item is in, reach beyond the item.
    const isMoved =
      before && after && (before.assembly !== after.assembly || before.source !== after.source);
    this.isAllStale ||= isMoved || before?.type === ACTION || after?.type === ACTION;
  }

  private compose(id: string): void {
    if (!this.stale.delete(id)) return;
    const item = this.authored.items.get(id);
    const before = this.store.items.get(id);
    const after = item && reusing(before, this.composed(item));
    if (after !== before) this.store.apply({ kind: 'item', key: id, before, after });
  }

  private composed(item: Item): Item {
    if (item.source !== undefined) this.compose(item.source);
    const source = item.source === undefined ? undefined : this.store.items.get(item.source);
    return composeItem(this.authored, item, source, this.layering);
  }
}

/** `source` is already composed, under the same layers. */
export function composeItem(
  document: Lookup,
  authored: Item,
  source: Item | undefined,
  { isSetup, actions, omitsEdits }: Layering,
): Item {
  let item = withBase(authored);
  // The layers go by the item's channels, and some of those may be its source's.
  if (source) item = { ...item, userChannels: withSource(document, item, source).userChannels };
  item = isSetup ? inSetup(item) : withActions(item, actions);
  if (source) item = withSource(document, item, source);
  if (item.source !== undefined || item.origin !== undefined) item = withoutBlanks(item);
  return isSetup || omitsEdits ? item : withEdits(item);
}

/** A scene under other layers, which disturbs nothing (E8). */
export function composeDocument(document: SceneDocument, layering: Partial<Layering>): Store {
  return new Composition(new Store(document), layering).update();
}

/** Structural sharing: what has not changed stays the same object, since changes are detected by identity. */
function reusing(before: Item | undefined, after: Item): Item {
  if (!before || before === after) return after;
  const fields = Object.keys({ ...before, ...after }) as (keyof Item)[];
  const changed = fields.filter((field) => !isSame(before[field], after[field]));
  if (!changed.length) return before;
  const copied = fields.filter(
    (field) => before[field] !== after[field] && !changed.includes(field),
  );
  if (!copied.length) return after;
  return { ...after, ...Object.fromEntries(copied.map((field) => [field, before[field]])) };
}

/** Equality of plain data, at any depth. */
export function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  if (isKeyframes(a)) return isKeyframes(b) && sameKeys(a, b);
  if (a instanceof Map) {
    if (!(b instanceof Map) || a.size !== b.size) return false;
    return [...a].every(([key, entry]) => b.has(key) && isSame(entry, b.get(key)));
  }
  if (Array.isArray(a)) {
    return (
      Array.isArray(b) && a.length === b.length && a.every((entry, at) => isSame(entry, b[at]))
    );
  }
  return Object.keys({ ...a, ...b }).every((key) =>
    isSame(Reflect.get(a, key), Reflect.get(b, key)),
  );
}
