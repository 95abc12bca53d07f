import { InputError, quote } from '../../core/errors.ts';
import { argument, nameArgument } from '../arguments.ts';
import { fileValues } from '../../scene/files/assets.ts';
import { defineCommand } from '../define-command.ts';
import { importAsset } from '../edit/editing.ts';

defineCommand({
  name: 'file.relink',
  label: 'Relink a file',
  category: 'Files',
  help: 'Puts another file in the place of one that the scene names, for every item that uses it.',
  example: 'file.relink {assets/wood.png} {oak.png}',
  args: {
    path: nameArgument(
      'The path that the scene names. The file may be missing.',
      (_, { store }) =>
        new Set([...store.items.values()].flatMap(fileValues).map(([, path]) => path)),
    ),
    file: argument.file('The file to take into the scene.'),
  },
  async run({ path, file }, context) {
    const { store } = context;
    const users = [...store.items.values()].flatMap((item) =>
      fileValues(item).flatMap(([channel, used]) =>
        used === path ? [{ id: item.id, channel }] : [],
      ),
    );
    if (!users.length) throw new InputError(`no item uses ${quote(path)}`);
    const fresh = await importAsset(context, file);
    for (const { id, channel } of users)
      store.edit(id, (draft) => draft.values.set(channel, fresh));
  },
});
