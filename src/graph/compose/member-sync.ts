// Gives each instance of an assembly one member for each member of its definition, and no other. Those
// members hold only what is changed on them, and are items like any other to every command.

import { mirrors, withBase } from './inherit.ts';
import { InputError, quote, type Warn } from '../../core/errors.ts';
import { MAX_ITEMS } from '../../core/limits.ts';
import type { Store } from '../../document/store.ts';
import { MAX_DEPTH, type Item } from '../../document/types.ts';
import { isNeeded, openLevel, withMembers } from './relations.ts';
import { erase } from './erase.ts';
import { warnOfAll } from '../../core/listing.ts';

/** The most members of one instance or reference. */
const MAX_MEMBERS = 20_000;

export function checkRoom(store: Store, name: string, members: number, added: number): void {
  if (members > MAX_MEMBERS)
    throw new InputError(
      `${quote(name)} would have ${members} members, and the limit is ${MAX_MEMBERS}`,
    );
  if (added > 0 && store.items.size + added > MAX_ITEMS)
    throw new InputError(`${quote(name)} would bring the scene to over ${MAX_ITEMS} items`);
}

export class MemberSync {
  /** The items that have come, gone or moved, and the assemblies that they have done so in. */
  private readonly touched = new Set<string>();

  private readonly stop: () => void;

  /** With `isOpening`, a member is kept for what is set on it even if its source has gone. */
  constructor(
    private readonly store: Store,
    private readonly warn?: Warn,
    private readonly isOpening = false,
  ) {
    this.stop = store.observe((change) => {
      if (change.kind !== 'item') return;
      const { key, before, after } = change;
      if (before?.assembly === after?.assembly && before?.source === after?.source) return;
      for (const id of [key, before?.assembly, after?.assembly])
        if (id !== undefined) this.touched.add(id);
    });
  }

  /** Makes an edit, brings the members of instances up to date, and warns of what those lose by it. */
  static settleAfter<T>(store: Store, warn: Warn, edit: () => T): T {
    const own = new MemberSync(store, warn);
    try {
      const result = edit();
      own.settle();
      return result;
    } finally {
      own.stop();
    }
  }

  /** For a scene that has just been read, whose definitions may have changed since it was saved. */
  static settleAll(store: Store, warn: Warn): void {
    const own = new MemberSync(store, warn, true);
    for (const { id, source } of store.items.values())
      if (source !== undefined) own.touched.add(id);
    try {
      own.settle();
    } finally {
      own.stop();
    }
  }

  /** Brings the members of instances up to date. It runs after each command. */
  settle(): void {
    const { store, touched } = this;
    while (touched.size) {
      const reached = new Set(touched);
      touched.clear();
      const instances = new Set<string>();
      for (const id of reached) {
        const item = store.items.get(id);
        if (!item) continue;
        checkDepth(store, item);
        if (item.assembly !== undefined) reached.add(item.assembly);
        for (const other of [id, ...store.instanceIds(id)]) instances.add(other);
      }
      for (const id of instances) {
        const item = store.items.get(id);
        // The instances within a referenced scene were settled when that was read.
        if (item && !mirrors(store, item) && item.origin === undefined) this.mirror(item);
      }
    }
  }

  /** A member that has moved within the definition moves too, and keeps what is set on it. */
  private mirror({ id, name, source }: Item): void {
    const { store } = this;
    if (source === undefined || !store.items.has(source)) return;
    const below = (assembly: string): Item[] =>
      [...withMembers(store, store.memberIds(assembly))].map((member) => store.find(member));
    const extra = new Map(below(id).map((member) => [member.source ?? member.id, member.id]));
    const counterparts = new Map<string | undefined, string>([[source, id]]);
    const own = (text: string, outer: string): string =>
      text.startsWith(`${outer}/`) ? text.slice(outer.length + 1) : text;
    const wanted = below(source);
    checkRoom(store, name, wanted.length, wanted.length - extra.size);
    for (const member of wanted) {
      for (let at: Item | undefined = member; at; at = store.items.get(at.source ?? '')) {
        if (at.id === id) throw new InputError(`${quote(name)} would lie within itself`);
      }
      const assembly = counterparts.get(member.assembly);
      const found = extra.get(member.id) ?? store.freeId(`${id}/${own(member.id, source)}`);
      if (extra.delete(member.id)) store.edit(found, (draft) => (draft.assembly = assembly));
      else
        store.add(found, member.type, `${name}/${own(member.name, store.find(source).name)}`, {
          assembly,
          source: member.id,
        });
      counterparts.set(member.id, found);
    }
    if (extra.size) this.removeMembers(store.find(id), new Set(extra.values()));
  }

  /** Of the members that the definition no longer has, those that are needed move out, and the others go. */
  private removeMembers(instance: Item, extra: ReadonlySet<string>): void {
    const { store, warn } = this;
    const deleted = new Set(extra);
    const kept: string[] = [];
    const lost: string[] = [];
    for (const id of deleted) {
      const item = store.find(id);
      const source = store.items.get(item.source ?? '');
      const whole = source ? [...withMembers(store, [id])] : [id];
      if (item.source !== undefined && !whole.some((own) => isNeeded(store, store.find(own))))
        continue;
      if (item.source !== undefined && !source && !this.isOpening) {
        lost.push(quote(item.name));
        continue;
      }
      const parent = item.parent ?? (source && withBase(source).parent);
      store.replace({ ...item, parent, assembly: openLevel(store, instance.assembly) });
      for (const member of withMembers(store, [id])) deleted.delete(member);
      kept.push(quote(item.name));
    }
    erase(store, deleted);
    if (!warn) return;
    const cause = `${quote(instance.name)} has fewer members now`;
    warnOfAll(warn, `${cause}. These stay beside it, for what is set on them or uses them:`, kept);
    warnOfAll(warn, `${cause}. What was set on these, or wired from them, is gone:`, lost);
  }
}

export function checkDepth(store: Store, item: Item): void {
  for (const field of ['assembly', 'source'] as const) {
    let at: Item | undefined = item;
    for (let depth = 0; at?.[field] !== undefined; depth++) {
      if (depth === MAX_DEPTH) {
        throw new InputError(
          `${quote(item.name)} would lie within itself, or over ${MAX_DEPTH} assemblies or instances deep`,
        );
      }
      at = store.items.get(at[field]);
    }
  }
}
