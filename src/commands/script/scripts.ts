// Finding scripts, and running those in JavaScript. Such a script is a module, whose default export is called with the scene.

import { InputError, located, messageOf, quote } from '../../core/errors.ts';
import type { Job } from '../../core/jobs.ts';
import type { CommandContext } from '../context.ts';
import { readableExtensions } from '../../scene/files/readers.ts';
import { baseName, hasExtension, openerOf, type Source } from '../../scene/files/source.ts';

const SCRIPT_EXTENSIONS = ['.lxm', '.mjs', '.js'];
/** The same, and a macro that is zipped with its files. */
export const RUNNABLE_EXTENSIONS = [...SCRIPT_EXTENSIONS, '.zip'];
const ENDINGS = [...SCRIPT_EXTENSIONS, '.lxm.zip'];

/** In milliseconds: how long a cancelled script has to come to its next command. */
const GRACE = 1000;

export const isJavaScript = ({ name }: Source): boolean => /\.m?js$/i.test(name);

/** Of the files that a macro may open. */
export const modelExtensions = (): string[] =>
  [...readableExtensions(), '.bin', '.mtl'].filter((own) => !RUNNABLE_EXTENSIONS.includes(own));

/** Whether a file is a script, going by its name. One with an extension that is not known may be a macro. */
export const isScriptName = (name: string): boolean => !hasExtension(name, modelExtensions());

export function requireScriptName(name: string): void {
  if (!isScriptName(name))
    throw new InputError(`${quote(name)} is no script; to add it to the scene, use scene.import`);
}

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
  requireScriptName(name);
  const names = [name, ...(/\.\w+$/.test(name) ? [] : ENDINGS.map((end) => name + end))];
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
