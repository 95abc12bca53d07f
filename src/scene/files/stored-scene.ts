// A scene as it is stored anywhere: its text, and the files that the text names. A file of keys may be
// embedded in the text, where that must open on its own.

import type { SceneDocument } from '../../document/types.ts';
import { writeDocument, type ItemTexts } from '../../document/write.ts';
import { assetsInUse } from './assets.ts';
import { writeKeyFiles } from './write-key-files.ts';

type Files = ReadonlyMap<string, Uint8Array>;

/** As base64 they take a third more, and must leave room for the items within the limit on text. */
const MAX_EMBEDDED_BYTES = 200e6;

/** The files of the long curves, by their paths. */
export function keyFilesOf(document: SceneDocument): Files {
  return new Map([...writeKeyFiles(document).values()].map(({ path, bytes }) => [path, bytes]));
}

/** Those that a `.rigwire.json` holds within itself, so that keys alone never tie it to a folder. */
export function keyFilesToEmbed(document: SceneDocument): Files {
  const files = keyFilesOf(document);
  return byteCountOf(files) <= MAX_EMBEDDED_BYTES ? files : new Map();
}

export function byteCountOf(files: Files): number {
  return [...files.values()].reduce((sum, { length }) => sum + length, 0);
}

/** The assets in use, and the files of keys that are not embedded. */
export function filesToStore(document: SceneDocument, embedded?: Files): Map<string, Uint8Array> {
  const files = assetsInUse(document);
  for (const [path, bytes] of keyFilesOf(document))
    if (!embedded?.has(path)) files.set(path, bytes);
  return files;
}

/** It refuses a scene that is too large to be opened again. */
export function textToStore(document: SceneDocument, known?: ItemTexts, embedded?: Files): string {
  const files = writeKeyFiles(document);
  return writeDocument(document, known, ({ id }) => files.get(id)?.references, embedded);
}
