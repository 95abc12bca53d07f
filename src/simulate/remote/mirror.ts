// Keeps a worker's copy of a scene up to date. Only the fields that changed are sent, so the copy's
// other fields stay the same objects, and it sees as little change as the original does.

import type { Store } from '../../document/store.ts';
import type { Item, Settings } from '../../document/types.ts';
import type { Override } from '../../graph/evaluate/overrides.ts';

export interface Update {
  readonly settings: Settings;
  /** Nothing, for one that is gone. */
  readonly items: ReadonlyMap<string, Partial<Item> | undefined>;
  readonly assets: ReadonlyMap<string, Uint8Array | undefined>;
  readonly overrides: readonly Override[];
}

export class Mirror {
  private readonly sent = new Map<string, Item>();
  private readonly changed: Record<'item' | 'asset', Set<string>>;

  constructor(private readonly store: Store) {
    this.changed = { item: new Set(store.items.keys()), asset: new Set(store.assets.keys()) };
    store.observe(({ kind, key }) => kind === 'settings' || this.changed[kind].add(key));
  }

  /** What has changed since the last one. */
  nextUpdate(overrides: readonly Override[]): Update {
    const { store, changed } = this;
    const items = new Map([...changed.item].map((id) => [id, this.changesOf(id)]));
    const assets = new Map([...changed.asset].map((path) => [path, store.assets.get(path)]));
    changed.item.clear();
    changed.asset.clear();
    return { settings: store.settings, items, assets, overrides };
  }

  private changesOf(id: string): Partial<Item> | undefined {
    const before = this.sent.get(id);
    const after = this.store.items.get(id);
    if (!after) return void this.sent.delete(id);
    this.sent.set(id, after);
    const fields = Object.keys({ ...before, ...after }) as (keyof Item)[];
    return Object.fromEntries(
      fields.flatMap((field) => (before?.[field] === after[field] ? [] : [[field, after[field]]])),
    );
  }
}

export function applyUpdate(store: Store, { settings, items, assets }: Update): void {
  store.setSettings(settings);
  for (const [key, after] of assets)
    store.apply({ kind: 'asset', key, before: store.assets.get(key), after });
  for (const [key, fields] of items) {
    const before = store.items.get(key);
    store.apply({ kind: 'item', key, before, after: fields && ({ ...before, ...fields } as Item) });
  }
}
