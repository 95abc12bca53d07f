// Runs the user's modules in a page or a worker. Each becomes a blob, whose imports are rewritten to
// other blobs, so nothing is evaluated from a string and no server is asked.

import { locatedInScript } from '../../commands/script/scripts.ts';
import { InputError } from '../../core/errors.ts';
import { install, type Plugin } from '../../core/plugins.ts';
import { digestOf, isRelative, pathFrom, type Bundle } from '../../commands/script/bundle.ts';
import { importsOf, parseModule, replaced } from '../../commands/script/syntax.ts';

type Exports = Record<string, unknown>;

export const LIBRARIES = new Map<string, () => Promise<Exports>>([
  ['rigwire', () => import('../../index.ts')],
  ['rigwire/kit', () => import('../../kit.ts')],
]);

const urlOf = (code: string): string =>
  URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));
const shims = new Map<string, Promise<string>>();

/** A module that hands on the exports of the editor's own copy. */
async function shimOf(name: string, load: () => Promise<Exports>): Promise<string> {
  const exports = await load();
  Reflect.set(globalThis, Symbol.for(name), exports);
  return urlOf(`export const { ${Object.keys(exports)} } = globalThis[Symbol.for('${name}')];`);
}

export async function importBundle({ files }: Bundle): Promise<Exports> {
  const urls = new Map<string, string>();
  let last = '';
  for (const [path, code] of files) {
    const imports = importsOf(parseModule(code)).map(async ({ start, end, text }) => {
      const load = LIBRARIES.get(text);
      if (load && !shims.has(text)) shims.set(text, shimOf(text, load));
      const url = isRelative(text)
        ? urls.get(pathFrom(path, text))
        : ((await shims.get(text)) ?? text);
      if (!url)
        throw new InputError(`${path} and ${text} import each other, which the editor cannot load`);
      return { start, end, text: JSON.stringify(url) };
    });
    last = urlOf(`${replaced(code, await Promise.all(imports))}\n//# sourceURL=${encodeURI(path)}`);
    urls.set(path, last);
  }
  return import(/* @vite-ignore */ last);
}

export function installBundle(bundle: Bundle): Promise<Plugin> {
  const [entry] = bundle.files[bundle.files.length - 1];
  return install(bundle.name, digestOf(bundle), () =>
    importBundle(bundle).catch((error) => Promise.reject(locatedInScript(entry, error))),
  );
}

/** The value of an expression, which a classic script gives: a module cannot have `with`. */
export function compileExpression(code: string): Promise<unknown> {
  const script = document.createElement('script');
  script.src = urlOf(`document.currentScript.value = ${code}`);
  return new Promise((resolve, reject) => {
    script.onload = () => resolve(Reflect.get(script, 'value'));
    script.onerror = () => reject(new Error('the page does not allow scripts'));
    document.head.append(script);
  }).finally(() => {
    URL.revokeObjectURL(script.src);
    script.remove();
  });
}
