// Referenced scenes. Each of their items has one here, which holds only what is changed on it.

import { withBase } from '../../graph/compose/inherit.ts';
import { quote, type Warn } from '../../core/errors.ts';
import { checkLimit } from '../../core/limits.ts';
import { renamed } from '../../document/rename.ts';
import type { Store } from '../../document/store.ts';
import { inOrder, type SceneDocument } from '../../document/types.ts';
import { assetsInUse } from './assets.ts';
import { isNeeded, withMembers } from '../../graph/compose/relations.ts';
import { erase } from '../../graph/compose/erase.ts';
import { checkDepth, checkRoom } from '../../graph/compose/member-sync.ts';
import { folderOf, notingReads, type Source } from './source.ts';

export interface Referenced {
  readonly document: SceneDocument;
  /** All that was read for it, by path from the scene that refers to it. */
  readonly files: ReadonlyMap<string, Uint8Array>;
}

const MAX_SCENES = 2000;
const MAX_BROUGHT = 1_000_000;

/** All that one opening reads through references. Scenes that each refer to two others double it at each level. */
export class ReferenceTally {
  private scenes = 0;
  private items = 0;

  read(source: Source): Source {
    checkLimit(++this.scenes, MAX_SCENES, 'references lead to % scenes');
    this.checkItems();
    return source;
  }

  attach(referenced: Referenced): Referenced {
    this.items += referenced.document.items.size;
    this.checkItems();
    return referenced;
  }

  private checkItems(): void {
    checkLimit(this.items, MAX_BROUGHT, 'references bring % items over all their levels');
  }
}

/** Reads a scene as `path`, and notes each file that it reads in turn. */
export async function readReferenced(
  path: string,
  source: Source,
  read: (source: Source) => Promise<SceneDocument>,
): Promise<Referenced> {
  const files = new Map<string, Uint8Array>();
  return { document: await read(notingReads(source, path, files)), files };
}

/** Makes a reference's members those of the scene. One that has gone stays, if something here depends on it. */
export function attachReferenced(
  store: Store,
  id: string,
  path: string,
  { document, files }: Referenced,
  warn: Warn,
): void {
  checkRoom(store, path, document.items.size, document.items.size);
  const paths = new Map<unknown, string>(
    [...assetsInUse(document).keys()].map((own) => [own, folderOf(path) + own]),
  );
  const assets = [...assetsInUse(document)].map(
    ([own, bytes]) => [paths.get(own) as string, bytes] as const,
  );
  for (const [at, bytes] of [...assets, ...files])
    if (store.assets.get(at) !== bytes) store.setAsset(at, bytes);
  store.edit(id, (draft) => {
    draft.values.set('file', path);
    draft.files = [...files.keys()];
  });

  const present = new Map(
    [...withMembers(store, store.memberIds(id))].map((member) => [
      store.find(member).origin ?? '',
      member,
    ]),
  );
  const { name } = store.find(id);
  const ids = new Map<string, string>();
  for (const item of inOrder(document.items.values())) {
    const own = present.get(item.id) ?? store.freeId(`${id}/${item.id}`);
    if (!present.delete(item.id))
      store.add(own, item.type, `${name}/${item.name}`, { origin: item.id });
    ids.set(item.id, own);
  }
  for (const item of document.items.values()) {
    const base = renamed(
      item,
      (other) => ids.get(other) ?? `${id}/${other}`,
      (value) => paths.get(value) ?? value,
    );
    const { type, assembly = id, source } = base;
    store.replace({ ...store.find(base.id), type, assembly, source, base: withBase(base) });
  }
  for (const own of ids.values()) checkDepth(store, store.find(own));

  const gone = [...present.values()].map((member) => store.find(member));
  const kept = gone.filter((item) => isNeeded(store, item));
  const staying = new Set([...ids.values(), ...kept.map((item) => item.id)]);
  for (const item of kept) {
    // Where it stays in its assembly, so do the members of that assembly's instances.
    const assembly = staying.has(item.assembly ?? '') ? item.assembly : id;
    store.replace({ ...item, assembly, source: undefined, base: undefined });
    warn(`${path} no longer has ${quote(item.origin ?? item.id)}; what is set on it here is kept`);
  }
  erase(store, new Set(gone.flatMap((item) => (kept.includes(item) ? [] : item.id))));
}
