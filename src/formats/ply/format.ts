// PLY: meshes and clouds. The code is loaded when a file first calls for it.

import { defineReader } from '../../scene/files/readers.ts';
import { internalsOf } from '../../commands/scene/scene.ts';
import { defineWriter } from '../../commands/scene/writers.ts';
import { showsParticles, tableOf } from '../particles/table.ts';

const format = { name: 'PLY', extensions: ['.ply'] };

defineReader({
  ...format,
  recognizes: (_, opening) => /^\s*ply\s+(format|comment)\s/i.test(opening),
  read: async (source, warn) => (await import('./import.ts')).importPly(source, warn),
});

// One file has one list of vertices, so it holds either particles or meshes.
defineWriter({
  ...format,
  async write(given, fileName, warn) {
    const scene = internalsOf(given);
    if (/\.mesh\.ply$/i.test(fileName) || !showsParticles(scene))
      return { bytes: (await import('./export.ts')).exportPly(scene, warn) };
    const table = tableOf(scene, warn);
    if (table.leavesMeshes)
      warn('it holds the particles; for the meshes, give it a name that ends in .mesh.ply');
    return { bytes: (await import('../particles/ply.ts')).writePly(table) };
  },
});
