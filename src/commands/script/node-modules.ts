// Scripts and plug-ins in Node, which imports them from where they lie.

import { locatedInScript } from './scripts.ts';
import type { Source } from '../../scene/files/source.ts';
import { InputError } from '../../core/errors.ts';
import { install, type Plugin } from '../../core/plugins.ts';
import { bundleOf } from './bundle.ts';
import { digestOfCode } from './code-digest.ts';

let runs = 0;

/** Node runs a module once for each URL. */
export async function importFile(source: Source): Promise<Record<string, unknown>> {
  const { name, path } = source;
  if (path === undefined) throw new InputError(`${name}: only a file on this machine can run`);
  await bundleOf(source, true);
  const { href } = process.getBuiltinModule('node:url').pathToFileURL(path);
  return import(/* @vite-ignore */ `${href}?run=${++runs}`);
}

export async function installFile(source: Source): Promise<Plugin> {
  const bundle = await bundleOf(source, true);
  return install(bundle.name, digestOfCode(source), () =>
    importFile(source).catch((error) => Promise.reject(locatedInScript(source.name, error))),
  );
}
