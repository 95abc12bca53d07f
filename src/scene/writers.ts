// The formats that a scene can be written in.

import { baseName } from '../commands/source.ts';
import { InputError, located, type Warn } from '../document/errors.ts';
import { internalsOf, type Scene } from './scene.ts';

export interface Written {
  readonly bytes: Uint8Array;
  /** Files that belong beside it, by relative path. */
  readonly assets?: ReadonlyMap<string, Uint8Array>;
  /** Those of them that belong to other scenes, and must not replace files that are there. */
  readonly borrowed?: ReadonlySet<string>;
}

export interface Writer {
  readonly name: string;
  /** With the dot, in lower case. */
  readonly extensions: readonly string[];
  write(scene: Scene, fileName: string, warn: Warn): Written | Promise<Written>;
}

const writers: Writer[] = [];

/** Teaches `exportScene` and the command line another format. */
export function defineWriter(writer: Writer): void {
  writers.push(writer);
}

/** @internal */
export function requireWriter(fileName: string): Writer {
  const name = fileName.toLowerCase();
  const writer = writers.find(({ extensions }) => extensions.some((end) => name.endsWith(end)));
  if (writer) return writer;
  const known = writers.map(({ extensions }) => extensions[0]).join(' ');
  throw new InputError(`${fileName}: not a format that Rigwire writes (${known})`);
}

/** Gives the bytes of a scene in the format that the file name's extension calls for. */
export async function exportScene(scene: Scene, fileName: string): Promise<Written> {
  const writer = requireWriter(fileName);
  const { warn } = internalsOf(scene);
  try {
    return await writer.write(scene, baseName(fileName), (text) => warn(`${fileName}: ${text}`));
  } catch (error) {
    throw located(fileName, error);
  }
}
