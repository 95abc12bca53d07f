// Writes Rigwire's own files. The player has only their readers.

import { referencedFiles } from '../../scene/files/assets.ts';
import { filesToStore, keyFilesToEmbed } from '../../scene/files/stored-scene.ts';
import { internalsOf } from '../../commands/scene/scene.ts';
import { defineWriter } from '../../commands/scene/writers.ts';
import { BUNDLE, TEXT } from './readers.ts';
import { writeText } from './write-text.ts';

defineWriter({
  ...TEXT,
  write(scene) {
    const { store } = internalsOf(scene);
    const embedded = keyFilesToEmbed(store);
    return {
      bytes: writeText(store, embedded),
      assets: filesToStore(store, embedded),
      borrowed: referencedFiles(store),
    };
  },
});

defineWriter({
  ...BUNDLE,
  async write(scene) {
    const document = internalsOf(scene).store.snapshot();
    return { bytes: (await import('./bundle.ts')).writeBundle(document) };
  },
});
