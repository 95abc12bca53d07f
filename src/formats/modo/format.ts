// Modo's scenes, presets and meshes. The reader is loaded when a file first calls for it.

import { defineReader } from '../../scene/files/readers.ts';
import { typeAliases } from '../../kit/registry.ts';
import { TABLE } from './table.ts';

defineReader({
  name: 'Modo',
  extensions: ['.lxo', '.lxp', '.lxl'],
  recognizes: (bytes) => /^FORM[^]{4}LX/.test(String.fromCharCode(...bytes.subarray(0, 10))),
  read: async (source, warn) => (await import('./import.ts')).importModo(source, warn),
});

for (const [name, { type, values }] of Object.entries(TABLE)) {
  // Without its variant, a name is the first of them.
  for (const alias of [name, name.split(':')[0]])
    if (!typeAliases.has(alias)) typeAliases.set(alias, { type, values });
}
