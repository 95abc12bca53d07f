// The particles of one frame, as a table.

import { internalsOf } from '../../commands/scene/scene.ts';
import { defineWriter } from '../../commands/scene/writers.ts';
import { tableOf } from './table.ts';

defineWriter({
  name: 'CSV table of particles',
  extensions: ['.csv'],
  async write(scene, _, warn) {
    const table = tableOf(internalsOf(scene), warn);
    return { bytes: (await import('./csv.ts')).writeCsv(table, warn) };
  },
});
