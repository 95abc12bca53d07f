// The last step in opening a scene: its references are read, and its instances follow what they bring.

import '../../document/drafts.ts';
import { InputError, messageOf, quote, type Warn } from '../../core/errors.ts';
import { Store } from '../../document/store.ts';
import { MAX_DEPTH, type SceneDocument } from '../../document/types.ts';
import { digestOfBytes } from '../../core/digest.ts';
import { MemberSync } from '../../graph/compose/member-sync.ts';
import { attachReferenced, readReferenced, ReferenceTally, type Referenced } from './references.ts';
import { REFERENCE } from '../../graph/compose/relations.ts';
import { containedPath, folderOf, type Source } from './source.ts';

interface Nesting {
  /** The scenes that refer to this one, the outermost first. */
  readonly within: readonly Uint8Array[];
  readonly tally?: ReferenceTally;
  read(
    source: Source,
    warn: Warn,
    within: readonly Uint8Array[],
    reader: undefined,
    tally: ReferenceTally,
  ): Promise<SceneDocument>;
}

/** A scene that cannot be read is a warning, and what is set on its items is kept. */
export async function openReferences(
  document: SceneDocument,
  source: Source,
  warn: Warn,
  { within: outer, tally = new ReferenceTally(), read }: Nesting,
): Promise<SceneDocument> {
  const within = [...outer, source.bytes];
  const references = [...document.items.values()].filter(
    (item) => item.type === REFERENCE && item.origin === undefined && item.source === undefined,
  );
  const store = new Store(document);
  const known = new Map<string, Promise<Referenced>>();
  for (const { id, values } of references) {
    const path = values.get('file') as string;
    const bytes = document.assets.get(path);
    if (!bytes) continue;
    try {
      if (within.some((other) => digestOfBytes(other) === digestOfBytes(bytes)))
        throw new InputError(`${path} refers to itself`);
      if (within.length > MAX_DEPTH)
        throw new InputError(`references go more than ${MAX_DEPTH} deep`);
      const beside = async (other: string): Promise<Uint8Array> => {
        const near = folderOf(path) + containedPath(other);
        return document.assets.get(near) ?? source.beside(near);
      };
      const reading =
        known.get(path) ??
        readReferenced(path, { name: path, bytes, beside }, (inner) =>
          read(tally.read(inner), warn, within, undefined, tally),
        );
      known.set(path, reading);
      attachReferenced(store, id, path, tally.attach(await reading), warn);
    } catch (error) {
      store.edit(id, (draft) => (draft.files = [path]));
      warn(`item ${quote(id)}: ${messageOf(error)}`);
    }
  }
  MemberSync.settleAll(store, warn);
  return store.snapshot();
}
