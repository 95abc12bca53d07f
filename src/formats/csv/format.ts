// CSV opens as points if it has positions and no times, and otherwise as keys. A command gives the choice.

import { argument } from '../../commands/arguments.ts';
import { defineCommand } from '../../commands/define-command.ts';
import { mergeDocument } from '../../commands/edit/merge.ts';
import { defineReader, readScene, type Reader } from '../../scene/files/readers.ts';
import { DEFAULT_SETTINGS } from '../../document/types.ts';
import type { CsvOptions } from './import.ts';

const readerWith = (options: CsvOptions): Reader => ({
  name: 'CSV',
  extensions: ['.csv', '.tsv'],
  read: async (source, warn) => (await import('./import.ts')).importCsv(source, warn, options),
});

defineReader(readerWith({ fps: DEFAULT_SETTINGS.fps }));

const column = (what: string): ReturnType<typeof argument.optional<string>> =>
  argument.optional(argument.text(`The column of ${what}, by its name or its number from 1.`));

defineCommand({
  name: 'csv.import',
  label: 'Import CSV',
  category: 'Files',
  menu: [
    { path: 'Edit/Files', label: 'Import CSV as points', values: { as: 'points' } },
    { path: 'Edit/Files', label: 'Import CSV as keys', values: { as: 'keys' } },
  ],
  help: 'Adds a table as a mesh of points, or as a locator with a keyed channel for each column.',
  example: 'csv.import {table.csv} as:keys step:0.5',
  args: {
    file: argument.file('The file.', ['.csv', '.tsv', '.txt']),
    as: argument.optional(
      argument.choice('Left out, it is points if there are positions and no times.', [
        'points',
        'keys',
      ]),
    ),
    x: column('X'),
    y: column('Y'),
    z: column('Z'),
    time: column('times'),
    step: argument.optional(
      argument.number('How long one unit of that column is, or else one row.', 'time'),
    ),
    decimal: argument.optional(
      argument.choice('The decimal mark, where the file leaves it in doubt.', ['point', 'comma']),
    ),
  },
  async run({ file, ...options }, { store, open, warn }) {
    const reader = readerWith({ ...options, fps: store.settings.fps });
    const document = await readScene(await open(file), warn, [], reader);
    mergeDocument(store, {
      ...document,
      settings: { ...document.settings, fps: store.settings.fps },
    });
  },
});
