// A module with the files that it imports, as plain data that can be stored or sent to a worker.

import {
  baseName,
  containedPath,
  folderOf,
  stemOf,
  type Source,
} from '../../scene/files/source.ts';
import { InputError, located } from '../../core/errors.ts';
import { decodeText } from '../../core/text.ts';
import { Digest } from '../../core/digest.ts';
import { importsOf, parseModule, SyntaxFault } from './syntax.ts';

const MAX_FILES = 500;
const MAX_BYTES = 20e6;

export interface Bundle {
  readonly name: string;
  /** Their paths and texts. Each comes after those that it imports, unless they import each other. */
  readonly files: readonly (readonly [path: string, code: string])[];
}

export const isRelative = (specifier: string): boolean => /^\.\.?\//.test(specifier);

export function pathFrom(importer: string, specifier: string): string {
  return containedPath(folderOf(importer) + specifier);
}

/** It runs nothing. With `skipsOthers`, what lies outside the module's folder or is no JavaScript is left out. */
export async function bundleOf(source: Source, skipsOthers = false): Promise<Bundle> {
  const files: [string, string][] = [];
  const seen = new Set<string>();
  let size = 0;
  const add = async (path: string, bytes: Uint8Array): Promise<void> => {
    seen.add(path);
    size += bytes.length;
    if (seen.size > MAX_FILES || size > MAX_BYTES)
      throw new InputError(
        `a module and its imports may have ${MAX_FILES} files and ${MAX_BYTES / 1e6} MB`,
      );
    const code = decodeText(bytes);
    const name = seen.size > 1 ? path : source.name;
    for (const { text } of importsIn(code, name)) {
      if (!isRelative(text)) continue;
      try {
        const other = pathFrom(path, text);
        if (!seen.has(other) && (!skipsOthers || /\.m?js$/i.test(other)))
          await add(other, await source.beside(other));
      } catch (error) {
        if (!skipsOthers || (error as Error).cause instanceof SyntaxFault)
          throw located(name, error);
      }
    }
    files.push([path, code]);
  };
  await add(baseName(source.name), source.bytes);
  return { name: stemOf(source.name), files };
}

function importsIn(code: string, name: string): ReturnType<typeof importsOf> {
  try {
    return importsOf(parseModule(code));
  } catch (error) {
    throw new InputError(`${name}, ${(error as Error).message}`, { cause: error });
  }
}

export const digestOf = ({ files }: Bundle): string =>
  new Digest().text(JSON.stringify(files)).hex();
