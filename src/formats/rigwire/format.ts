// Rigwire's own files: the scene as text with its assets beside it, or all of it in one zip.

import { assetsInUse, referencedFiles } from '../../commands/assets.ts';
import { defineReader } from '../../commands/readers.ts';
import { decodeText, encodeText, parseJson } from '../../document/text.ts';
import { writeDocument } from '../../document/write.ts';
import { internalsOf } from '../../scene/scene.ts';
import { defineWriter } from '../../scene/writers.ts';

const text = { name: 'Rigwire scene', extensions: ['.rigwire.json', '.json'] };
const bundle = { name: 'Rigwire bundle', extensions: ['.rigwire.zip', '.zip'] };

defineReader({
  ...text,
  recognizes: (_, opening) => /^\s*\{[^]*"format"\s*:\s*"rigwire"/.test(opening),
  read: ({ bytes }) => ({ scene: parseJson(decodeText(bytes)) }),
});

defineWriter({
  ...text,
  write(scene) {
    const { store } = internalsOf(scene);
    return {
      bytes: encodeText(writeDocument(store)),
      assets: assetsInUse(store),
      borrowed: referencedFiles(store),
    };
  },
});

defineReader({
  ...bundle,
  recognizes: (bytes) => String.fromCharCode(...bytes.subarray(0, 4)) === 'PK\x03\x04',
  read: async ({ bytes }) => (await import('./bundle.ts')).readBundle(bytes),
});

defineWriter({
  ...bundle,
  async write(scene) {
    const document = internalsOf(scene).store.snapshot();
    return { bytes: (await import('./bundle.ts')).writeBundle(document) };
  },
});
