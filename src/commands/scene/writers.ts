// The formats that a scene can be written in.

import type { Scene } from '../../scene/public.ts';
import { baseName, hasExtension, type Written } from '../../scene/files/source.ts';
import { InputError, located, messageOf, type Warn } from '../../core/errors.ts';
import { checkLimit, MAX_FILE_BYTES } from '../../core/limits.ts';
import { MAX_TEXT_BYTES } from '../../core/text.ts';
import { guarded, Registry } from '../../core/plugins.ts';
import { LiveScene } from '../../scene/live-scene.ts';

export interface Writer {
  readonly name: string;
  /** With the dot, in lower case. */
  readonly extensions: readonly string[];
  write(scene: Scene, fileName: string, warn: Warn): Written | Promise<Written>;
}

/** What the engines say of a text that is longer than any can be. */
const TOO_LONG = /Invalid string length|string longer than|allocation size overflow/;

const writers = new Registry<Writer>('saver');

/** Adds a file format that `exportScene`, `scene.saveAs`, the command line and the editor can write. */
export function defineWriter(writer: Writer): void {
  const extensions = writer.extensions.map((extension) => extension.toLowerCase());
  writers.add(writer.name, guarded({ ...writer, extensions }));
}

/** @internal */
export function requireWriter(fileName: string): Writer {
  const writer = writers.list().find(({ extensions }) => hasExtension(fileName, extensions));
  if (writer) return writer;
  const known = writers
    .list()
    .map(({ extensions }) => extensions[0])
    .join(' ');
  throw new InputError(`${fileName}: not a format that Rigwire writes (${known})`);
}

/** Gives the bytes of a scene in the format that the file name's extension calls for. */
export async function exportScene(scene: Scene, fileName: string): Promise<Written> {
  const writer = requireWriter(fileName);
  if (!(scene instanceof LiveScene))
    throw new TypeError('expected a scene from createScene or openScene');
  const { warn } = scene;
  try {
    const written = await writer.write(scene, baseName(fileName), (text) =>
      warn(`${fileName}: ${text}`),
    );
    if (!(written?.bytes instanceof Uint8Array))
      throw new Error(`the saver ${writer.name} gave no bytes`);
    checkReopening(fileName, written.bytes, warn);
    return written;
  } catch (error) {
    const isTooLong = TOO_LONG.test(messageOf(error));
    throw located(fileName, isTooLong ? 'it would be too large to be made in this format' : error);
  }
}

/** A scene that could not be opened again is refused. Another program may well read a model so large. */
function checkReopening(fileName: string, { length }: Uint8Array, warn: Warn): void {
  const limit = /\.gltf$/i.test(fileName) ? MAX_TEXT_BYTES : MAX_FILE_BYTES;
  try {
    checkLimit(length, limit, 'Rigwire could not open it again: it has % bytes');
  } catch (error) {
    if (/\.rigwire\.\w+$/i.test(fileName)) throw error;
    warn(`${fileName}: ${messageOf(error)}`);
  }
}

/** @internal Those of plug-ins, for the editor to offer. */
export function addedWriters(): Writer[] {
  return writers.list().filter(({ name }) => writers.owners.has(name));
}
