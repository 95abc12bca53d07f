// Tells the code of one plug-in on the disk from another's, so that what it has computed is reused only
// by the same code.

import type { Source } from '../../scene/files/source.ts';
import { decodeText } from '../../core/text.ts';
import { Digest, digestOfBytes } from '../../core/digest.ts';
import { isRelative } from './bundle.ts';
import { importsOf, parseModule } from './syntax.ts';

/**
 * Of a module, the files that it imports wherever they lie, and the versions of the packages that they
 * import. The module's own name and place do not count, and nor do line endings.
 */
export function digestOfCode({ path, bytes }: Source): string {
  if (path === undefined) return digestOfBytes(bytes);
  const { realpathSync } = process.getBuiltinModule('node:fs');
  const { dirname, resolve } = process.getBuiltinModule('node:path');
  const digest = new Digest();
  const files = new Set([realpathSync(path)]);
  for (const file of files) {
    const code = textOf(file) ?? '';
    digest.text(code.replace(/\r\n?/g, '\n'));
    for (const specifier of specifiersIn(code)) {
      const isFile = isRelative(specifier) || specifier.startsWith('/');
      if (isFile) files.add(resolve(dirname(file), specifier));
      else digest.text(versionOf(specifier, dirname(file)));
    }
  }
  return digest.hex();
}

function textOf(file: string): string | undefined {
  const { readFileSync, statSync } = process.getBuiltinModule('node:fs');
  try {
    return statSync(file).isFile() ? decodeText(readFileSync(file)) : undefined;
  } catch {
    return undefined;
  }
}

/** What is no JavaScript, such as JSON, imports nothing. */
function specifiersIn(code: string): string[] {
  try {
    return importsOf(parseModule(code)).map(({ text }) => text);
  } catch {
    return [];
  }
}

/** Of the package that Node would find from a folder. Rigwire is always the one that is running. */
function versionOf(specifier: string, folder: string): string {
  const { dirname, join } = process.getBuiltinModule('node:path');
  const [name = ''] = /^(@[^/]+\/)?[^/]+/.exec(specifier) ?? [];
  if (name === 'rigwire') return '';
  const manifest = textOf(join(folder, 'node_modules', name, 'package.json'));
  if (manifest) return /"version"\s*:\s*"([^"]*)"/.exec(manifest)?.[1] ?? '';
  return dirname(folder) === folder ? '' : versionOf(specifier, dirname(folder));
}
