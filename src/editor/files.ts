// Files that come into the editor, from the file picker or by a drop.

import { readableExtensions } from '../scene/files/readers.ts';
import { sourceAmong, type Source } from '../scene/files/source.ts';
import { located } from '../core/errors.ts';
import { checkFileSize, checkLimit, MAX_FILES, MAX_UNPACKED_BYTES } from '../core/limits.ts';

export const SIDE_FILE = /\.(bin|mtl|mesh|points|keys|png|jpe?g|webp|hdr|exr|wav)$/i;
export const OWN_FILE = /\.rigwire\.(json|zip)$/i;

export type Files = ReadonlyMap<string, Uint8Array>;

/** Gives no files if the user cancels. */
export function chooseFiles(
  accept = [...readableExtensions(), '.bin', '.mtl', '.mesh', '.points', '.keys'],
): Promise<Files> {
  const input = Object.assign(document.createElement('input'), { type: 'file', multiple: true });
  input.accept = accept.join(',');
  return new Promise((resolve) => {
    input.onchange = input.oncancel = () =>
      resolve(readAll([...(input.files ?? [])].map((file) => [file.name, file])));
    input.click();
  });
}

/** Dropped folders are read with all that is in them. */
export async function droppedFiles({ items, files }: DataTransfer): Promise<Files> {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some((entry) => entry.isDirectory)) {
    return readAll([...files].map((file) => [file.name, file]));
  }
  const found: [string, File][] = [];
  for (const entry of entries) {
    checkLimit(entries.length, MAX_FILES, 'there are % files or more');
    if (entry.isFile) {
      const file = await new Promise<File>((...done) =>
        (entry as FileSystemFileEntry).file(...done),
      );
      if (!file.name.startsWith('.')) found.push([entry.fullPath.slice(1), file]);
      continue;
    }
    const reader = (entry as FileSystemDirectoryEntry).createReader();
    const next = (): Promise<FileSystemEntry[]> =>
      new Promise((...done) => reader.readEntries(...done));
    for (let batch = await next(); batch.length; batch = await next()) entries.push(...batch);
  }
  return readAll(found);
}

export async function readAll(files: [string, File][]): Promise<Files> {
  checkLimit(files.length, MAX_FILES, 'there are % files');
  for (const [path, { size }] of files) {
    try {
      checkFileSize(size);
    } catch (error) {
      throw located(path, error);
    }
  }
  const total = files.reduce((sum, [, { size }]) => sum + size, 0);
  checkLimit(total, MAX_UNPACKED_BYTES, 'the files have % bytes in all');
  const contents = await Promise.all(files.map(([, file]) => file.arrayBuffer()));
  return new Map(files.map(([path], index) => [path, new Uint8Array(contents[index])]));
}

/** Buffers and images count as parts of a model when they come with one. */
export function mainFiles(files: Files): string[] {
  const names = [...files.keys()];
  const isReadable = (name: string): boolean =>
    readableExtensions().some((extension) => name.toLowerCase().endsWith(extension));
  const models = names.filter((name) => isReadable(name) && !SIDE_FILE.test(name));
  return models.length
    ? [
        ...models,
        ...names.filter(
          (name) => /\.wav$/i.test(name) && !models.some((model) => OWN_FILE.test(model)),
        ),
      ]
    : names;
}

export function openerOf(files: Files): (name: string) => Promise<Source> {
  return async (name) => sourceAmong(name, files);
}
