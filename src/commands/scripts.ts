// Finding scripts, and running those in JavaScript. Such a script is a module, whose default export is called with the scene.

import { InputError, located, messageOf, quote } from '../document/errors.ts';
import type { Job } from '../log/jobs.ts';
import type { CommandContext } from './context.ts';
import { baseName, openerOf, type Source } from './source.ts';

export const SCRIPT_EXTENSIONS = ['.lxm', '.mjs', '.js'];

/** In milliseconds: how long a cancelled script has to come to its next command. */
const GRACE = 1000;

export const isJavaScript = ({ name }: Source): boolean => /\.m?js$/i.test(name);

/** Beside the macro that names it, in the working folder, and then along the search paths. */
export async function findScript(
  given: string,
  { open, session }: CommandContext,
): Promise<Source> {
  const name = given.replace(/^macro\.textscriptinterpreter:/i, '');
  if (/^\w+\.scriptservice:/i.test(name))
    throw new InputError(`${quote(name)} is a script of Modo's own, which Rigwire does not have`);
  if (/\.(py|pl|lua)$/i.test(name))
    throw new InputError(`${quote(name)} cannot run: Rigwire's scripts are macros and JavaScript`);
  const names = [name, ...(/\.\w+$/.test(name) ? [] : SCRIPT_EXTENSIONS.map((end) => name + end))];
  const folders = /^([a-z]+:|[\\/])/i.test(name) ? [] : session.scriptPaths;
  let failure: unknown;
  for (const path of [
    names,
    ...folders.map((folder) => names.map((own) => `${folder}/${own}`)),
  ].flat()) {
    try {
      return await open(path);
    } catch (error) {
      failure ??= error;
    }
  }
  const others = folders.length ? `; nor is it in ${folders.join(', ')}` : '';
  throw new InputError(messageOf(failure) + others);
}

export async function runJavaScript(
  source: Source,
  args: readonly string[],
  { sandbox, session, scene, block }: CommandContext,
  job: Job,
): Promise<void> {
  const { importModule } = session;
  if (sandbox && !sandbox.allow?.includes('sideEffect'))
    throw new InputError(sandbox.refusal ?? 'this sandbox runs no JavaScript');
  if (!importModule)
    throw new InputError('this scene runs no JavaScript; open it with allowScripts');

  const run = async (): Promise<void> => {
    const { default: main } = await importModule(source);
    if (typeof main === 'function') await main(scene, ...args);
  };
  try {
    await block(baseName(source.name), () => untilCancelled(run(), job), {
      job,
      open: openerOf(source),
    });
  } catch (error) {
    throw locatedInScript(source.name, error);
  }
}

/** A cancelled script stops at its next command. One that waits for something else is given up on. */
export async function untilCancelled<T>(running: Promise<T>, { signal }: Job): Promise<T> {
  const result = await new Promise<T>((resolve, reject) => {
    signal.addEventListener('abort', () => setTimeout(reject, GRACE, signal.reason));
    running.then(resolve, reject);
  });
  signal.throwIfAborted();
  return result;
}

/** With the line of the script, if the stack shows it. */
export function locatedInScript(name: string, error: unknown): unknown {
  if (error instanceof InputError && error.message.startsWith(`${name}, line`)) return error;
  const stack = (error as Error | undefined)?.stack?.split('\n').slice(1) ?? [];
  const own = stack.find((line) =>
    [baseName(name), encodeURI(baseName(name))].some((text) => line.includes(text)),
  );
  const line = /:(\d+):\d+\)?$/.exec(own ?? '')?.[1];
  return located(line ? `${name}, line ${line}` : name, error);
}
