// Reads Rigwire's own files: the scene as text with its assets beside it, or all of it in one zip.

import { defineReader } from '../../scene/files/readers.ts';
import { parseJson } from '../../core/json.ts';
import { decodeText } from '../../core/text.ts';

export const TEXT = { name: 'Rigwire scene', extensions: ['.rigwire.json', '.json'] };
export const BUNDLE = { name: 'Rigwire bundle', extensions: ['.rigwire.zip', '.zip'] };

defineReader({
  ...TEXT,
  recognizes: (_, opening) =>
    // A glTF may hold these words deeper down, and a scene may have a channel named `asset`.
    /^\s*\{[^{]*"format"\s*:\s*"rigwire"/.test(opening) ||
    (/^\s*\{[^]*"format"\s*:\s*"rigwire"/.test(opening) &&
      !/"asset"\s*:\s*\{|"accessors"/.test(opening)),
  read: async ({ bytes }) => ({ scene: await parseJson(decodeText(bytes)) }),
});

defineReader({
  ...BUNDLE,
  recognizes: (bytes) => String.fromCharCode(...bytes.subarray(0, 4)) === 'PK\x03\x04',
  read: async ({ bytes }) => (await import('./bundle.ts')).readBundle(bytes),
});
