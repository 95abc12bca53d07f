// The text of a scene file, once it is certain to open again.

import { KeyFile } from '../../scene/files/read-key-files.ts';
import { filesToStore, textToStore } from '../../scene/files/stored-scene.ts';
import { checkValues } from '../../scene/files/readers.ts';
import { InputError, located, messageOf, quote } from '../../core/errors.ts';
import { checkFileSize } from '../../core/limits.ts';
import { readDocument, type AwaitedCurve } from '../../document/read.ts';
import { encodeText } from '../../core/text.ts';
import { emptyDocument, type Item, type SceneDocument } from '../../document/types.ts';
import { writeDocument } from '../../document/write.ts';

/** Each item is read back as opening would read it. One at a time, they take little memory. */
export function writeText(
  document: SceneDocument,
  embedded?: ReadonlyMap<string, Uint8Array>,
): Uint8Array {
  const texts = new WeakMap<Item, string>();
  const text = textToStore(document, texts, embedded);
  const files = filesToStore(document);
  const header = JSON.parse(writeDocument({ ...emptyDocument(), settings: document.settings }));
  try {
    readDocument(header, []);
    for (const item of document.items.values())
      readBack(header, item, texts.get(item) as string, files);
    for (const [path, bytes] of files) checkAsset(path, bytes);
  } catch (error) {
    throw located('the scene could not be opened again', error);
  }
  return encodeText(text);
}

function readBack(
  header: object,
  { id }: Item,
  text: string,
  files: ReadonlyMap<string, Uint8Array>,
): void {
  try {
    const awaited: AwaitedCurve[] = [];
    const { items } = readDocument({ ...header, items: [JSON.parse(text)] }, awaited);
    let file: KeyFile | undefined;
    for (const { reference, place, fill } of awaited) {
      try {
        file ??= new KeyFile(files.get(reference.file) as Uint8Array);
        fill(file.curve(reference));
      } catch (error) {
        throw located(place, error);
      }
    }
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
