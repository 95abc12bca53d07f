// The scene as it is under one choice of layers, composed only as far as it is looked at.

import { composeItem } from '../../graph/compose/composition.ts';
import type { Lookup } from '../../graph/compose/inherit.ts';
import { actionsOf, isActive, type Layering } from '../../graph/compose/layers.ts';
import type { Store } from '../../document/store.ts';
import type { Item } from '../../document/types.ts';

export interface Layer extends Layering {
  /** The scene's own keys, the rest pose, one action, or what is shown: the active actions and the edits. */
  readonly kind: 'scene' | 'setup' | 'action' | 'shown';
}

/** The scene comes first, then the rest pose, then each action, and last what is shown. */
export function layersOf(store: Store): Layer[] {
  const actions = actionsOf(store);
  return [
    { kind: 'scene', actions: [], omitsEdits: true },
    { kind: 'setup', actions: [], isSetup: true },
    ...actions.map(({ id }): Layer => ({ kind: 'action', actions: [id], omitsEdits: true })),
    { kind: 'shown', actions: actions.filter(isActive).map(({ id }) => id) },
  ];
}

export class LayerView {
  private readonly known = new Map<string, Item>();

  constructor(
    readonly document: Lookup,
    readonly layer: Layer,
  ) {}

  /** It holds all its constants, keys and links in this layer, and nothing of the others. */
  item(id: string | undefined): Item | undefined {
    const authored = id === undefined ? undefined : this.document.items.get(id);
    if (!authored) return undefined;
    let item = this.known.get(authored.id);
    if (!item) {
      item = composeItem(this.document, authored, this.item(authored.source), this.layer);
      if (item.actions) item = { ...item, actions: undefined };
      this.known.set(authored.id, item);
    }
    return item;
  }

  /** After the document has changed. */
  forget(): void {
    this.known.clear();
  }
}

export const viewsOf = (document: Lookup, layers: readonly Layer[]): LayerView[] =>
  layers.map((layer) => new LayerView(document, layer));

/** A document as it was when this was made. It keeps only the items that have changed since. */
export class EarlierDocument implements Lookup {
  /** Nothing stands for an item that was not there. */
  readonly replaced = new Map<string, Item | undefined>();
  readonly stop: () => void;
  /** Of the replaced items, by assembly and source. */
  private readonly counterparts = new Map<string, string>();

  readonly items = {
    get: (id: string): Item | undefined =>
      this.replaced.has(id) ? this.replaced.get(id) : this.store.items.get(id),
  };

  constructor(private readonly store: Store) {
    this.stop = store.observe((change) => {
      if (change.kind !== 'item' || this.replaced.has(change.key)) return;
      const { key, before } = change;
      this.replaced.set(key, before);
      if (before) this.counterparts.set(JSON.stringify([before.assembly, before.source]), key);
    });
  }

  counterpart(assembly: string, source: string): string | undefined {
    const present = this.store.counterpart(assembly, source);
    if (present !== undefined && !this.replaced.has(present)) return present;
    return this.counterparts.get(JSON.stringify([assembly, source]));
  }
}
