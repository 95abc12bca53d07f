// Exports a scene, and hands files to the browser to download.

import { exportScene } from '../commands/scene/writers.ts';
import type { SceneDocument } from '../document/types.ts';
import { writeZip } from '../formats/rigwire/write-zip.ts';
import { fileNameOf, type Written } from '../scene/files/source.ts';
import type { Editor } from './editor.svelte.ts';
import { OWN_FILE, type Files } from './files.ts';
import { t } from './locale.svelte.ts';
import type { Notices } from './notices.svelte.ts';

/** Says whether it succeeded. */
export function downloadScene(editor: Editor, name: string, extension: string): Promise<boolean> {
  const { notices } = editor;
  const fileName = fileNameOf(name, 'scene') + extension;
  return notices.attempt(async () =>
    downloadWritten(notices, fileName, await exportFile(editor, fileName)),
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
export function downloadWritten(
  notices: Notices,
  fileName: string,
  { bytes, assets }: Written,
): void {
  downloadFiles(notices, fileName, new Map([[fileName, bytes], ...(assets ?? [])]));
}

/** Several make a zip of this name. */
export function downloadFiles(notices: Notices, name: string, files: Files): void {
  if (files.size === 1) return downloadFile(notices, ...[...files][0]);
  const isPacked = /\.(png|exr|mp4|webm)$/i.test(name);
  downloadFile(
    notices,
    `${name}.zip`,
    writeZip(files, () => isPacked),
  );
}

function downloadFile(notices: Notices, fileName: string, bytes: Uint8Array): void {
  const href = URL.createObjectURL(new Blob([bytes as BlobPart]));
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  notices.show('done', t('Downloaded %1', fileName));
}
