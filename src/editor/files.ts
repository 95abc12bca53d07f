// Files in and out of the editor: the file picker, drops and downloads.

import { invoke } from '../commands/parse.ts';
import { readableExtensions } from '../scene/files/readers.ts';
import { fileNameOf, sourceAmong, type Source, type Written } from '../scene/files/source.ts';
import { located } from '../core/errors.ts';
import { checkFileSize, checkLimit, MAX_FILES, MAX_UNPACKED_BYTES } from '../core/limits.ts';
import type { SceneDocument } from '../document/types.ts';
import { writeZip } from '../formats/rigwire/write-zip.ts';
import { exportScene } from '../commands/scene/writers.ts';
import type { Desk } from './desk.svelte.ts';
import type { Editor } from './editor.svelte.ts';
import { t } from './locale.svelte.ts';
import type { Notices } from './notices.svelte.ts';

const SIDE_FILE = /\.(bin|mtl|mesh|points|png|jpe?g|webp|hdr|exr|wav)$/i;
export const OWN_FILE = /\.rigwire\.(json|zip)$/i;

export type Files = ReadonlyMap<string, Uint8Array>;

/** Gives no files if the user cancels. */
export function chooseFiles(
  accept = [...readableExtensions(), '.bin', '.mtl', '.mesh', '.points'],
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

export async function openFiles(desk: Desk, files: Files): Promise<void> {
  const [first, ...others] = mainFiles(files);
  if (!first || !(await desk.notices.attempt(() => desk.open(sourceAmong(first, files))))) return;
  await importFiles(desk.editor, files, others);
}

export async function importFiles(
  editor: Editor,
  files: Files,
  names = mainFiles(files),
  commandFor = (file: string) => invoke('scene.import', { file }),
): Promise<void> {
  if (!names.length) return;
  const before = new Set(editor.items.keys());
  const commands = names.map((file) => commandFor(file));
  if (!(await editor.perform(t('Import'), commands, { open: openerOf(files) }))) return;
  const added = [...editor.items.values()].filter(({ id }) => !before.has(id));
  const ids = new Set(added.map(({ id }) => id));
  const hasPlace = added.filter(({ id, parent }) => !ids.has(parent ?? '') && editor.hasPlace(id));
  editor.select((hasPlace.length ? hasPlace : added).map(({ id }) => id));
  editor.imported = [...ids];
}

/**
 * A dropped scene of Rigwire's own is opened. Anything else joins the scene that is open, unless
 * that is an example which the user has not touched.
 */
export function receiveDrop(desk: Desk, files: Files): Promise<void> {
  const replaces = desk.showsExample || OWN_FILE.test(mainFiles(files)[0] ?? '');
  const isModel = mainFiles(files).some((name) => !SIDE_FILE.test(name));
  return replaces && isModel ? openFiles(desk, files) : importFiles(desk.editor, files);
}

/** Says whether it succeeded. */
export function download({ editor, name, notices }: Desk, extension: string): Promise<boolean> {
  const fileName = fileNameOf(name, 'scene') + extension;
  return notices.attempt(async () =>
    offerWritten(notices, fileName, await exportFile(editor, fileName)),
  );
}

/** Simulating and baking take long, so they are done in a worker. */
export function exportFile(
  editor: Editor,
  fileName: string,
  document: SceneDocument = editor.scene.store,
): Promise<Written> {
  const { scene } = editor;
  const isLong = editor.simulates || scene.evaluation.evaluator.plan.samples.size > 0;
  if (!isLong || OWN_FILE.test(fileName) || /\.html?$/i.test(fileName) || document !== scene.store)
    return scene.withSibling(document, (own) => exportScene(own, fileName));
  return scene.job('Exporting', (job) => editor.simulations.write(fileName, job));
}

/** With files beside it, it is a zip. */
export function offerWritten(notices: Notices, fileName: string, { bytes, assets }: Written): void {
  offerFiles(notices, fileName, new Map([[fileName, bytes], ...(assets ?? [])]));
}

/** Several make a zip of this name. */
export function offerFiles(notices: Notices, name: string, files: Files): void {
  if (files.size === 1) return offerFile(notices, ...[...files][0]);
  const isPacked = /\.(png|exr|mp4|webm)$/i.test(name);
  offerFile(
    notices,
    `${name}.zip`,
    writeZip(files, () => isPacked),
  );
}

function offerFile(notices: Notices, fileName: string, bytes: Uint8Array): void {
  const href = URL.createObjectURL(new Blob([bytes as BlobPart]));
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  notices.show('done', t('Downloaded %1', fileName));
}
