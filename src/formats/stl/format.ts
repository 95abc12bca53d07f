// STL: triangles alone. The code is loaded when a file first calls for it.

import { defineReader } from '../../scene/files/readers.ts';
import { internalsOf } from '../../commands/scene/scene.ts';
import { defineWriter } from '../../commands/scene/writers.ts';

const format = { name: 'STL', extensions: ['.stl'] };

defineReader({
  ...format,
  recognizes: (bytes, opening) =>
    /^\s*solid\b.*\s+facet\s/i.test(opening) ||
    (bytes.length > 84 &&
      bytes.length === 84 + 50 * new DataView(bytes.buffer, bytes.byteOffset).getUint32(80, true)),
  read: async (source, warn) => (await import('./stl.ts')).importStl(source, warn),
});

defineWriter({
  ...format,
  write: async (scene, _, warn) => ({
    bytes: (await import('./stl.ts')).exportStl(internalsOf(scene), warn),
  }),
});
