// A scene as it is stored anywhere: its text, and the files that the text names.

import type { SceneDocument } from '../../document/types.ts';
import { writeDocument, type ItemTexts } from '../../document/write.ts';
import { assetsInUse } from './assets.ts';
import { writeKeyFiles } from './write-key-files.ts';

/** The assets in use, and the files of the long curves. */
export function filesToStore(document: SceneDocument): Map<string, Uint8Array> {
  const files = assetsInUse(document);
  for (const { path, bytes } of writeKeyFiles(document).values()) files.set(path, bytes);
  return files;
}

/** It refuses a scene that is too large to be opened again. */
export function textToStore(document: SceneDocument, known?: ItemTexts): string {
  const files = writeKeyFiles(document);
  return writeDocument(document, known, ({ id }) => files.get(id)?.references);
}
