// glTF 2.0, as text or binary. Its code is loaded when a file first calls for it.

import { defineReader } from '../../scene/files/readers.ts';
import type { SceneDocument } from '../../document/types.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { internalsOf } from '../../commands/scene/scene.ts';
import { defineWriter } from '../../commands/scene/writers.ts';

defineReader({
  name: 'glTF',
  extensions: ['.glb', '.gltf'],
  recognizes: (bytes, opening) =>
    String.fromCharCode(...bytes.subarray(0, 4)) === 'glTF' ||
    /^\s*\{[^]*"(asset"\s*:\s*\{[^}]*"version|accessors)"\s*:/.test(opening),
  read: async (source, warn) => (await import('./import.ts')).importGltf(source, warn),
});

const NAMES = {
  '.rigwire.glb': 'glTF with its graph',
  '.glb': 'glTF binary',
  '.gltf': 'glTF text',
};

for (const [extension, name] of Object.entries(NAMES)) {
  defineWriter({
    name,
    extensions: [extension],
    async write(scene, _, warn) {
      const { store, evaluation } = internalsOf(scene);
      const document = store.snapshot();
      const overrides = evaluation.overrides.list();
      const fork = (composed: SceneDocument): Evaluator => evaluation.fork(composed, overrides);
      const { isSetup } = evaluation;
      const options = { binary: extension !== '.gltf', time: scene.time, isSetup };
      const { exportGltf } = await import('./export.ts');
      const bytes = await exportGltf(document, fork, options, warn);
      return {
        bytes:
          extension === '.rigwire.glb'
            ? (await import('./graph.ts')).withGraph(bytes, document)
            : bytes,
      };
    },
  });
}
