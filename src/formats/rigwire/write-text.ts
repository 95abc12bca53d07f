// The text of a scene file, once it is certain to open again.

import { assetsInUse } from '../../scene/files/assets.ts';
import { checkValues } from '../../scene/files/readers.ts';
import { InputError, located, messageOf, quote } from '../../core/errors.ts';
import { checkFileSize } from '../../core/limits.ts';
import { readDocument } from '../../document/read.ts';
import { encodeText } from '../../core/text.ts';
import { emptyDocument, type Item, type SceneDocument } from '../../document/types.ts';
import { writeDocument } from '../../document/write.ts';

/** Each item is read back as opening would read it. One at a time, they take little memory. */
export function writeText(document: SceneDocument): Uint8Array {
  const texts = new WeakMap<Item, string>();
  const text = writeDocument(document, texts);
  const header = JSON.parse(writeDocument({ ...emptyDocument(), settings: document.settings }));
  try {
    readDocument(header);
    for (const item of document.items.values()) readBack(header, item, texts.get(item) as string);
    for (const [path, bytes] of assetsInUse(document)) checkAsset(path, bytes);
  } catch (error) {
    throw located('the scene could not be opened again', error);
  }
  return encodeText(text);
}

function readBack(header: object, { id }: Item, text: string): void {
  try {
    const { items } = readDocument({ ...header, items: [JSON.parse(text)] });
    for (const item of items.values()) checkValues(item);
  } catch (error) {
    const message = messageOf(error).replace('items[0].', () => `item ${quote(id)}, `);
    throw new InputError(message, { cause: error });
  }
}

function checkAsset(path: string, { length }: Uint8Array): void {
  try {
    checkFileSize(length);
  } catch (error) {
    throw located(path, error);
  }
}
