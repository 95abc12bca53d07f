// Items and links, as programs read them.

import type { ChannelHandle, Scene, SceneItem, SceneLink } from './public.ts';
import { formatAddress } from '../document/address.ts';
import { InputError, quote } from '../core/errors.ts';
import type { Store } from '../document/store.ts';
import { inOrder, type Item } from '../document/types.ts';
import { isA, layoutOf, requireType } from '../kit/registry.ts';

type Host = Scene & { readonly composed: Store };

export class ItemView implements SceneItem {
  readonly #scene: Host;

  constructor(
    scene: Host,
    readonly id: string,
  ) {
    this.#scene = scene;
  }

  get exists(): boolean {
    return this.#scene.composed.items.has(this.id);
  }

  get name(): string {
    return this.#item.name;
  }

  get type(): string {
    return this.#item.type;
  }

  get parent(): SceneItem | null {
    return this.#other(this.#item.parent);
  }

  get children(): SceneItem[] {
    return this.#scene.composed
      .childrenOf(this.#item.id)
      .map(({ id }) => new ItemView(this.#scene, id));
  }

  get assembly(): SceneItem | null {
    return this.#other(this.#item.assembly);
  }

  get tags(): Record<string, string> {
    return Object.fromEntries(this.#item.tags ?? []);
  }

  get channels(): SceneItem['channels'] {
    return layoutOf(this.#item).channels.flatMap(({ path, type, role, spec }) =>
      spec.internal ? [] : { name: path, type, role },
    );
  }

  channel<T = number>(channel: string): ChannelHandle<T> {
    return this.#scene.channel<T>(formatAddress({ item: this.id, channel }));
  }

  /** So it can stand in a command's values. */
  toString(): string {
    return this.id;
  }

  toJSON(): object {
    return this.exists ? { id: this.id, name: this.name, type: this.type } : { id: this.id };
  }

  get #item(): Item {
    const item = this.#scene.composed.items.get(this.id);
    if (!item) throw new InputError(`${quote(this.id)} is no longer in the scene`);
    return item;
  }

  #other(id: string | undefined): SceneItem | null {
    return id !== undefined && this.#scene.composed.items.has(id)
      ? new ItemView(this.#scene, id)
      : null;
  }
}

export function itemsIn({ items }: Store, type?: string): Item[] {
  const all = inOrder(items.values());
  if (type === undefined) return all;
  const wanted = all.some((item) => item.type === type) ? type : requireType(type).type;
  return all.filter((item) => item.type === wanted || isA(item, wanted));
}

export function linksIn(store: Store, reference?: string): SceneLink[] {
  const id = reference === undefined ? undefined : store.find(String(reference)).id;
  const ends = id === undefined ? store.items.keys() : new Set([id, ...store.readerIds(id)]);
  return inOrder([...ends].map((end) => store.find(end))).flatMap((item) =>
    [...item.links].flatMap(([channel, sources]) =>
      sources
        .filter((from) => id === undefined || item.id === id || from.item === id)
        .map((from) => ({
          from: formatAddress(from),
          to: formatAddress({ item: item.id, channel }),
        })),
    ),
  );
}
