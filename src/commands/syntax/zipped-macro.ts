// A macro with the files that it opens, in one zip. The editor saves and keeps it so.

import { InputError, located } from '../../core/errors.ts';
import { baseName, openerOf, sourceAmong, type Source } from '../../scene/files/source.ts';
import { readZip } from '../../scene/files/zip.ts';

/** The macro in a zip. Any other source is given back as it is. */
export function unzippedMacro(source: Source): Source {
  const { name, bytes } = source;
  if (!/\.zip$/i.test(name) || bytes[0] !== 0x50 || bytes[1] !== 0x4b) return source;
  try {
    const files = new Map(readZip(bytes).filter(([path]) => !path.startsWith('__MACOSX/')));
    const macro = sourceAmong(mainMacro([...files.keys()], baseName(name)), files);
    const open = (file: string): Promise<Source> =>
      openerOf(macro)(file).catch(() => openerOf(source)(file));
    return { ...macro, open };
  } catch (error) {
    throw located(name, error);
  }
}

/** A recorded macro comes first in its zip, before any macros that it imports. */
function mainMacro(paths: readonly string[], zipName: string): string {
  const macros = paths.filter((path) => /\.lxm$/i.test(path));
  if (!macros.length) throw new InputError('there is no .lxm macro in this zip');
  return macros.find((path) => `${baseName(path)}.zip` === zipName) ?? macros[0];
}
