// Saving to the user's own file and opening one, where the browser allows. Elsewhere, Save is a download.

import { assetsInUse } from '../scene/files/assets.ts';
import type { Step } from '../commands/history.ts';
import { fileNameOf, stemOf } from '../scene/files/source.ts';
import { InputError } from '../core/errors.ts';
import type { DiskFile } from './storage/library.ts';
import type { Desk } from './desk.svelte.ts';
import {
  chooseFiles,
  download,
  exportFile,
  mainFiles,
  openFiles,
  OWN_FILE,
  readAll,
} from './files.ts';
import { t } from './locale.svelte.ts';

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

export class Disk {
  file = $state.raw<DiskFile>();
  /** The last undo step that a file has. With `null`, no file is known to match any step. */
  private saved = $state.raw<Step | null>();

  constructor(private readonly desk: Desk) {}

  get isUnsaved(): boolean {
    return this.saved !== this.desk.editor.history.past?.step;
  }

  /** Starts over for a scene that has just been opened. */
  adopt(file: DiskFile | undefined, isUnsaved = false): void {
    [this.file, this.saved] = [
      file,
      isUnsaved ? null : this.desk.editor.scene.history.state.past?.step,
    ];
  }

  async open(): Promise<void> {
    const { desk } = this;
    const handles = await picked(pickers.showOpenFilePicker?.({ id: 'scenes', multiple: true }));
    if (handles === null) return;
    if (!handles) return openFiles(desk, await chooseFiles());
    const read = await Promise.all(handles.map((handle) => handle.getFile()));
    const files = await readAll(read.map((file) => [file.name, file]));
    const at = read.findIndex(({ name }) => name === mainFiles(files)[0] && OWN_FILE.test(name));
    const before = desk.editor;
    await openFiles(desk, files);
    if (at < 0 || desk.editor === before) return;
    this.file = {
      handle: handles[at],
      modifiedAt: read[at].lastModified,
      beside: [...assetsInUse(desk.editor.scene.store).keys()],
    };
    desk.describe({ file: this.file });
  }

  /** A page writes only the one file that the user has chosen, so a scene with new assets needs a zip. */
  async save(isNew = false): Promise<void> {
    const { desk } = this;
    const { editor, name } = desk;
    const assets = [...assetsInUse(editor.scene.store).keys()];
    const extension = assets.length ? '.rigwire.zip' : '.rigwire.json';
    const old = isNew ? undefined : await this.writableFor(assets);
    const handle =
      old?.handle ??
      (await picked(
        pickers.showSaveFilePicker?.({
          id: 'scenes',
          suggestedName: fileNameOf(name, 'scene') + extension,
          types: [
            { accept: { [assets.length ? 'application/zip' : 'application/json']: [extension] } },
          ],
        }),
      ));
    if (handle === null) return;
    if (!handle) return this.download();
    const step = editor.scene.history.state.past?.step;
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
    desk.notices.show('done', t('Saved %1', handle.name));

    if (editor !== desk.editor) return;
    [this.file, this.saved] = [file, step];
    if (!old) desk.rename(stemOf(handle.name));
    desk.describe({ file, isUnsaved: this.isUnsaved }, true);
  }

  /** A download is one file, so a scene with assets is a zip. */
  async download(): Promise<void> {
    const { desk } = this;
    const { store, history } = desk.editor.scene;
    const step = history.state.past?.step;
    if (!(await download(desk, assetsInUse(store).size ? '.rigwire.zip' : '.rigwire.json'))) return;
    this.saved = step;
    desk.describe({ isUnsaved: this.isUnsaved }, true);
  }

  private async writableFor(assets: readonly string[]): Promise<DiskFile | undefined> {
    const { file } = this;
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
}
