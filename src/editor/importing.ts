// Adds files to the open scene.

import { invoke } from '../commands/syntax/parse.ts';
import type { Editor } from './editor.svelte.ts';
import { mainFiles, openerOf, type Files } from './files.ts';
import { t } from './locale.svelte.ts';

/** What has come in is selected. */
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
