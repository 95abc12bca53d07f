// Wavefront OBJ, with its MTL materials. The code is loaded when a file first calls for it.

import { defineReader } from '../../scene/files/readers.ts';
import { internalsOf } from '../../commands/scene/scene.ts';
import { defineWriter } from '../../commands/scene/writers.ts';

const format = { name: 'Wavefront OBJ', extensions: ['.obj'] };

defineReader({
  ...format,
  // A binary file, such as a zip, may hold such a line too.
  recognizes: (_, opening) =>
    !opening.includes('\0') && /^[ \t]*v([ \t]+[-+.\d][-+.\de]*){3}\s/im.test(opening),
  read: async (source, warn) => (await import('./import.ts')).importObj(source, warn),
});

defineWriter({
  ...format,
  write: async (scene, fileName, warn) =>
    (await import('./export.ts')).exportObj(internalsOf(scene), fileName, warn),
});
