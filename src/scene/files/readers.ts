// The file formats that are known. A reader gives a scene in Rigwire's own file format, so whatever
// is opened passes the same checks.

import { InputError, located, messageOf, quote, type Warn } from '../../core/errors.ts';
import { readDocument, type AwaitedCurve } from '../../document/read.ts';
import { decodeText } from '../../core/text.ts';
import { entryAt } from '../../document/keyframes.ts';
import type { Curves, Item, SceneDocument } from '../../document/types.ts';
import { loadDecoders } from '../../media/images/decode.ts';
import { guarded, Registry } from '../../core/plugins.ts';
import { lateTypes, layoutOf, loadTypes } from '../../kit/registry.ts';
import { valueFault } from '../../kit/values.ts';
import { fileValues } from './assets.ts';
import type { ReferenceTally } from './references.ts';
import { hasExtension, type Source } from './source.ts';

export interface ReadResult {
  /** The JSON of a `.rigwire.json` file. */
  readonly scene: unknown;
  /** Files that the scene names. Those left out are looked for beside the source. */
  readonly assets?: ReadonlyMap<string, Uint8Array>;
}

export interface Reader {
  readonly name: string;
  /** With the dot, in lower case. */
  readonly extensions: readonly string[];
  /** Tells the format from the start of a file, given as bytes and as text. */
  recognizes?(bytes: Uint8Array, text: string): boolean;
  read(source: Source, warn: Warn): ReadResult | Promise<ReadResult>;
}

const MACRO_EXTENSION = '.lxm';
/** A macro may be zipped with its files, and a browser numbers a download whose name is taken. */
const MACRO_NAME = /\.lxm(( ?\(\d+\))?\.zip)?$/i;
const readers = new Registry<Reader>('loader');

/** Adds a file format that `openScene`, `scene.import`, the command line and the editor can open. */
export function defineReader(reader: Reader): void {
  const extensions = reader.extensions.map((extension) => extension.toLowerCase());
  readers.add(reader.name, guarded({ ...reader, extensions }));
}

export function readableExtensions(): string[] {
  return [...readers.list().flatMap((reader) => reader.extensions), MACRO_EXTENSION];
}

const openingOf = (bytes: Uint8Array): string => decodeText(bytes.subarray(0, 4096));

/** A plug-in's faulty test must not keep other formats from opening. */
function recognizes(reader: Reader, bytes: Uint8Array, opening = openingOf(bytes)): boolean {
  try {
    return !!reader.recognizes?.(bytes, opening);
  } catch {
    return false;
  }
}

/** @internal Whether a file's name or content suits a reader. */
export const mayRead = (reader: Reader, name: string, bytes: Uint8Array): boolean =>
  hasExtension(name, reader.extensions) || recognizes(reader, bytes);

/** What is in a file counts for more than its name. */
function readerFor({ name, bytes }: Source): Reader | undefined {
  const opening = openingOf(bytes);
  return (
    readers.list().find((reader) => recognizes(reader, bytes, opening)) ??
    readers.list().find(({ extensions }) => hasExtension(name, extensions))
  );
}

export function isMacro(source: Source): boolean {
  if (MACRO_NAME.test(source.name)) return true;
  return (
    !readerFor(source) &&
    /^\s*(#LXMacro#|(#.*[\r\n]\s*)*[!+]*[a-z]+\.[a-z]+\s)/i.test(openingOf(source.bytes))
  );
}

/** A reference, or an instance of an assembly. */
const inheritsMembers = ({ type, source }: Item): boolean =>
  type === 'reference' || (type === 'assembly' && source !== undefined);

/** `within` holds the scenes that refer to this one, the outermost first. */
export async function readScene(
  source: Source,
  warn: Warn,
  within: readonly Uint8Array[] = [],
  reader = readerFor(source),
  tally?: ReferenceTally,
): Promise<SceneDocument> {
  const warnHere: Warn = (message, details) => warn(`${source.name}: ${message}`, details);
  try {
    if (!source.bytes.length) throw new InputError('the file is empty');
    if (!reader) {
      throw new InputError(`not a format that Rigwire opens (${readableExtensions().join(' ')})`);
    }
    const result = await reader.read(source, warnHere);
    const awaited: AwaitedCurve[] = [];
    const document = readDocument(result.scene, awaited);
    await lateTypes.fetch?.(document.items.values());
    const assets = new Map(result.assets);
    if (awaited.length) {
      const { readKeyFiles } = await import('./read-key-files.ts');
      await readKeyFiles(awaited, (path) => assets.get(path) ?? source.beside(path));
    }
    for (const item of document.items.values()) {
      checkValues(item);
      for (const [, path] of fileValues(item)) {
        try {
          if (!assets.has(path)) assets.set(path, await source.beside(path));
        } catch (error) {
          warnHere(`item ${quote(item.id)}: ${messageOf(error)}`);
        }
      }
    }
    await Promise.all([loadDecoders(assets.values()), loadTypes(document.items.values())]);
    const scene = { ...document, assets };
    if (![...document.items.values()].some(inheritsMembers)) return scene;
    const { openReferences } = await import('./open-references.ts');
    return await openReferences(scene, source, warnHere, { within, tally, read: readScene });
  } catch (error) {
    throw located(source.name, error);
  }
}

export function checkValues(item: Item): void {
  const { ports } = layoutOf(item);
  const check = (field: string, path: string, value: unknown): void => {
    const port = ports.get(path);
    const fault = port && valueFault(port, value);
    if (fault) throw new InputError(`item ${quote(item.id)}, ${field}.${path}: ${fault}`);
  };
  for (const [path, value] of item.values) check('values', path, value);
  for (const [path, value] of item.setup ?? []) check('setup', path, value);
  for (const [path, value] of item.edits ?? []) check('edits', path, value);
  const checkKeys = (field: string, curves: Curves): void => {
    for (const [path, { blocks }] of curves) {
      const isWhole = ports.get(path)?.type === 'integer';
      for (const { value, length } of blocks) {
        // A column of numbers holds only finite ones, in lists of one length, so its first stands for all.
        const count = value.options || isWhole ? length : 1;
        for (let at = 0; at < count; at++) check(field, path, entryAt(value, at));
      }
    }
  };
  checkKeys('keys', item.keys);
  for (const [action, curves] of item.actions ?? []) checkKeys(`actions.${action}`, curves);
}
