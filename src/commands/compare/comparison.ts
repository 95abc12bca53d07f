// Restructuring that keeps every value. What drove each channel before an edit is compared with what
// drives it afterwards, in every layer. A difference is put right if it can be, and is otherwise reported.

import { formatAddress } from '../../document/address.ts';
import { wholeOf, type Address, type Item } from '../../document/types.ts';
import { isWritable, type Port } from '../../kit/ports.ts';
import { layoutOf } from '../../kit/registry.ts';
import { asItIs, assignChannel, type EditContext, type Assignment } from './assigning.ts';
import { aliasOf, drivenAlike, leafAt, type Leaf } from './drivers.ts';
import { sourcesFirst, withInstances, withMembers } from '../../graph/compose/relations.ts';
import { EarlierDocument, layersOf, viewsOf, type Layer, type LayerView } from './layer-views.ts';
import { warnOfAll } from '../../core/listing.ts';
import { MemberSync } from '../../graph/compose/member-sync.ts';

const DRIVING = ['values', 'keys', 'links', 'parent'] as const;

/** A document before and after an edit, in every layer. */
export class Comparison {
  readonly layers: readonly Layer[];
  readonly before: readonly LayerView[];
  readonly after: readonly LayerView[];
  /** The addresses of the leaves whose change has been dealt with. */
  private readonly accepted = new Set<string>();
  private readonly earlier: EarlierDocument;
  private readonly stopForgetting: () => void;

  private constructor(private readonly context: EditContext) {
    const { store } = context;
    this.layers = layersOf(store);
    this.earlier = new EarlierDocument(store);
    this.before = viewsOf(this.earlier, this.layers);
    this.after = viewsOf(store, this.layers);
    this.stopForgetting = store.observe(() => this.after.forEach((view) => view.forget()));
  }

  /** `work` makes the edit, and can look at the document as it was throughout. */
  static during<T>(context: EditContext, work: (comparison: Comparison) => T): T {
    const comparison = new Comparison(context);
    try {
      return work(comparison);
    } finally {
      comparison.earlier.stop();
      comparison.stopForgetting();
    }
  }

  /** The items that were there before and still are, and that the edit can have reached. */
  reached(): string[] {
    const { store } = this.context;
    const { replaced } = this.earlier;
    const moved = [...replaced].flatMap(([id, before]) =>
      before?.assembly === store.items.get(id)?.assembly ? [] : id,
    );
    // In an instance, what reads a member that has moved may read another item now.
    const readers = [...withMembers(store, moved)].flatMap((id) => [
      id,
      ...store.readerIds(id),
      ...store.childIds(id),
    ]);
    const near = [...replaced.keys(), ...readers];
    const ids = [...withInstances(store, near)];
    return sourcesFirst(
      store,
      ids.filter((id) => store.items.has(id) && this.earlier.items.get(id)),
    );
  }

  /** The channels of an item that are driven otherwise than they were. */
  private changedChannels(id: string): Port[] {
    const items = [...this.before, ...this.after].map((view) => view.item(id) as Item);
    const isUntouched = this.layers.every((_, at) =>
      DRIVING.every((field) => items[at][field] === items[at + this.layers.length][field]),
    );
    if (isUntouched) return [];
    const used = new Set(
      items.flatMap(({ values, keys, links }) =>
        [...values.keys(), ...keys.keys(), ...links.keys()].map(wholeOf),
      ),
    );
    return layoutOf(items[items.length - 1]).channels.filter(
      (whole) =>
        (used.has(whole.path) || typeof whole.spec.follows === 'object') &&
        isWritable(whole) &&
        whole.leaves.some((port) => this.hasChanged(id, port) && !this.follows(id, port)),
    );
  }

  /** Whether an instance was driven like its source and still is, so that what holds for one holds for both. */
  private follows(id: string, port: Port): boolean {
    return [this.before, this.after].every((views) => isLikeSource(views, id, port));
  }

  /** From now on the change of this leaf is neither undone nor reported. */
  accept(id: string, { path }: Port): void {
    this.accepted.add(formatAddress({ item: id, channel: path }));
  }

  private hasChanged(id: string, { path }: Port): boolean {
    const address = { item: id, channel: path };
    if (this.accepted.has(formatAddress(address))) return false;
    return this.before.some((view, at) => {
      const was = leafAt(view, address);
      const is = leafAt(this.after[at], address);
      return was && is && !drivenAlike(was, is);
    });
  }

  /** Gives a channel back what drove it, as far as that is still there. */
  restore(id: string, whole: Port): void {
    const { store } = this.context;
    const { parent } = this.before[0].item(id) as Item;
    if (typeof whole.spec.follows === 'object' && this.after[0].item(id)?.parent !== parent)
      store.edit(id, (draft) => (draft.parent = this.standIn(parent)));
    const changed = whole.leaves.map((port) => this.hasChanged(id, port));
    if (!changed.includes(true)) return;
    const item = this.after[0].item(id) as Item;
    const baked = assignChannel(this.context, { item, port: whole }, this.layers, (layer, part) => {
      const address = { item: id, channel: whole.leaves[part].path };
      const was = changed[part] && this.carriedOver(leafAt(this.before[layer], address) as Leaf);
      return was || asItIs(leafAt(this.after[layer], address) as Leaf);
    });
    for (const part of baked) this.accept(id, whole.leaves[part]);
  }

  /** Restores all that has changed on these items, and reports what cannot be. Sources must come first. */
  keep(ids: readonly string[]): void {
    let hasRestored = false;
    for (const id of ids) {
      for (const whole of this.changedChannels(id)) {
        this.restore(id, whole);
        hasRestored = true;
      }
    }
    if (hasRestored) this.report(ids);
  }

  /** A leaf's driver, led past the channels that are no longer there. */
  private carriedOver(leaf: Leaf): Assignment | undefined {
    const { driver } = asItIs(leaf);
    if (driver.kind !== 'links') return { leaf, driver };
    const sources = driver.sources.map(({ item, channel }): Address => ({
      item: this.standIn(item) ?? item,
      channel,
    }));
    if (sources.every((source) => leafAt(this.after[0], source)))
      return { leaf, driver: { ...driver, sources } };
    const alias = aliasOf(leaf);
    const isFit =
      alias?.port.role === 'user' && typeof alias.port.initial === typeof leaf.port.initial;
    return isFit ? this.carriedOver(alias) : undefined;
  }

  /** The item itself, or if it has gone, what it was an instance of. */
  private standIn(id: string | undefined): string | undefined {
    while (id !== undefined && !this.context.store.items.has(id))
      id = this.earlier.items.get(id)?.source;
    return id;
  }

  /** Says which channels of these items now have other values. */
  report(ids: readonly string[]): void {
    const changed = ids.flatMap((id) =>
      this.changedChannels(id).flatMap((whole) => {
        const parts = whole.leaves.filter((port) => this.hasChanged(id, port));
        const ports = parts.length === whole.leaves.length ? [whole] : parts;
        return ports.map(({ path }) => formatAddress({ item: id, channel: path }));
      }),
    );
    warnOfAll(this.context.warn, 'this changes what drives', changed);
  }
}

export function isLikeSource(views: readonly LayerView[], id: string, { path }: Port): boolean {
  return views.every((view) => {
    const own = leafAt(view, { item: id, channel: path });
    const source = own?.item.source;
    const other = source === undefined ? undefined : leafAt(view, { item: source, channel: path });
    return own && other && drivenAlike(own, other);
  });
}

/** Makes an edit that should change no value. */
export function keepingValues(context: EditContext, edit: (comparison: Comparison) => void): void {
  Comparison.during(context, (comparison) => {
    MemberSync.settleAfter(context.store, context.warn, () => edit(comparison));
    comparison.keep(comparison.reached());
  });
}
