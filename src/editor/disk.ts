// Saving to the user's own file and opening one, where the browser allows. Elsewhere, Save is a download.

import { InputError } from '../core/errors.ts';
import type { SceneDocument } from '../document/types.ts';
import { assetsInUse } from '../scene/files/assets.ts';
import { filesToStore, keyFilesToEmbed } from '../scene/files/stored-scene.ts';
import { fileNameOf, stemOf } from '../scene/files/source.ts';
import { downloadScene, exportFile } from './downloads.ts';
import { chooseFiles, mainFiles, OWN_FILE, readAll } from './files.ts';
import { t } from './locale.svelte.ts';
import type { Scenes } from './scenes.svelte.ts';
import type { DiskFile } from './storage/library.ts';

interface Pickers {
  showOpenFilePicker?(options: object): Promise<FileSystemFileHandle[]>;
  showSaveFilePicker?(options: object): Promise<FileSystemFileHandle>;
}
type Handle = FileSystemFileHandle & {
  requestPermission?(options: object): Promise<PermissionState>;
};

const pickers = globalThis as Pickers;
const isZip = ({ name }: FileSystemHandle): boolean => /\.zip$/i.test(name);

/** It gives `null` if the user cancels, and nothing where there is no such picker. */
const picked = async <T>(picking: Promise<T> | undefined): Promise<T | null | undefined> =>
  picking?.catch((error: Error) => (error.name === 'AbortError' ? null : undefined));

/** The files that a `.rigwire.json` of the scene needs beside it. */
function pathsBeside(document: SceneDocument): string[] {
  return [...filesToStore(document, keyFilesToEmbed(document)).keys()];
}

export async function openFromDisk(scenes: Scenes): Promise<void> {
  const handles = await picked(pickers.showOpenFilePicker?.({ id: 'scenes', multiple: true }));
  if (handles === null) return;
  if (!handles) return scenes.openFiles(await chooseFiles());
  const read = await Promise.all(handles.map((handle) => handle.getFile()));
  const files = await readAll(read.map((file) => [file.name, file]));
  const at = read.findIndex(({ name }) => name === mainFiles(files)[0] && OWN_FILE.test(name));
  const before = scenes.editor;
  await scenes.openFiles(files);
  if (at < 0 || scenes.editor === before) return;
  const file = {
    handle: handles[at],
    modifiedAt: read[at].lastModified,
    beside: [...assetsInUse(scenes.editor.authored).keys()],
  };
  scenes.storage.file = file;
  scenes.storage.update({ file });
}

/** A page writes only the one file that the user has chosen, so a scene with new assets needs a zip. */
export async function saveToDisk(scenes: Scenes, isNew = false): Promise<void> {
  const { editor, storage } = scenes;
  const assets = pathsBeside(editor.authored);
  const extension = assets.length ? '.rigwire.zip' : '.rigwire.json';
  const old = isNew ? undefined : await ifWritable(storage.file, assets);
  const handle =
    old?.handle ??
    (await picked(
      pickers.showSaveFilePicker?.({
        id: 'scenes',
        suggestedName: fileNameOf(storage.name, 'scene') + extension,
        types: [
          { accept: { [assets.length ? 'application/zip' : 'application/json']: [extension] } },
        ],
      }),
    ));
  if (handle === null) return;
  if (!handle) return saveAsDownload(scenes);
  const step = editor.history.past?.step;
  if (assets.length && !old && !isZip(handle))
    throw new InputError(t('This scene has assets, so its name must end in %1', extension));
  const { bytes } = await exportFile(
    editor,
    isZip(handle) ? 'scene.rigwire.zip' : 'scene.rigwire.json',
  );
  // The file changes only when the stream is closed, so a failure leaves it as it was.
  const stream = await handle.createWritable();
  try {
    await stream.write(bytes as BufferSource);
  } catch (error) {
    await stream.abort().catch(() => undefined);
    throw error;
  }
  await stream.close();
  const file = {
    handle,
    modifiedAt: (await handle.getFile()).lastModified,
    beside: old?.beside ?? [],
  };
  editor.notices.show('done', t('Saved %1', handle.name));

  if (editor !== scenes.editor) return;
  storage.file = file;
  storage.savedStep = step;
  if (!old) storage.rename(stemOf(handle.name));
  storage.update({ file, isUnsaved: storage.isUnsaved }, true);
}

/** A download is one file, so a scene with assets is a zip. */
export async function saveAsDownload({ editor, storage }: Scenes): Promise<void> {
  const step = editor.history.past?.step;
  const extension = pathsBeside(editor.authored).length ? '.rigwire.zip' : '.rigwire.json';
  if (!(await downloadScene(editor, storage.name, extension))) return;
  storage.savedStep = step;
  storage.update({ isUnsaved: storage.isUnsaved }, true);
}

/** The file, if it can hold the scene and the user lets it be written. */
async function ifWritable(
  file: DiskFile | undefined,
  assets: readonly string[],
): Promise<DiskFile | undefined> {
  if (!file || !(isZip(file.handle) || assets.every((path) => file.beside.includes(path))))
    return undefined;
  const handle = file.handle as Handle;
  if ((await handle.requestPermission?.({ mode: 'readwrite' })) === 'denied') return undefined;
  const now = await handle.getFile().catch(() => undefined);
  const isAgreed =
    now &&
    (now.lastModified === file.modifiedAt ||
      confirm(t('Something else has changed %1. Replace it?', handle.name)));
  return isAgreed ? file : undefined;
}
