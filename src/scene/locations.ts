// Reads a file by path in Node, and by URL anywhere.

import { containedPath, looseName, sourceAmong, type Source } from '../commands/source.ts';
import { InputError, messageOf } from '../document/errors.ts';

/** Node's modules are asked for at run time, so that a browser bundle never sees them. */
export const node = globalThis.process?.getBuiltinModule as
  typeof process.getBuiltinModule | undefined;

const FILE_ERRORS: Record<string, string | undefined> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such file or folder',
  EEXIST: 'a file is in the way',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
};

export function fileError(name: string, error: unknown): InputError {
  const cause = FILE_ERRORS[(error as { code?: string }).code ?? ''] ?? messageOf(error);
  return new InputError(`${name}: ${cause}`, { cause: error });
}

export async function openSource(location: string | URL): Promise<Source> {
  const text = String(location);
  if (!node || /^(https?|data|blob):/i.test(text)) {
    return openUrl(new URL(text, globalThis.location?.href));
  }
  return openPath(node, text.startsWith('file:') ? node('node:url').fileURLToPath(text) : text);
}

async function openUrl(url: URL): Promise<Source> {
  const download = async (from: URL, name: string): Promise<Uint8Array> => {
    try {
      const response = await fetch(from);
      if (!response.ok) throw new Error(`the server answered ${response.status}`);
      return new Uint8Array(await response.arrayBuffer());
    } catch (error) {
      throw fileError(name, error);
    }
  };
  const name = /^https?:/.test(url.protocol) ? url.origin + url.pathname : 'the given data';
  const encoded = (path: string): string =>
    containedPath(path).split('/').map(encodeURIComponent).join('/');
  return {
    name,
    bytes: await download(url, name),
    beside: async (path) => download(new URL(encoded(path), url), path),
  };
}

async function openPath(builtin: NonNullable<typeof node>, file: string): Promise<Source> {
  const fs = builtin('node:fs');
  const { dirname, isAbsolute, join, relative, sep } = builtin('node:path');
  const folder = dirname(file);
  const read = (name: string, locate: () => string): Promise<Uint8Array> =>
    (async () => new Uint8Array(await fs.promises.readFile(locate())))().catch((error) => {
      throw fileError(name, error);
    });

  /** Takes each part of the path in another letter case if it has to. */
  const within = (path: string): string => {
    const found = path.split('/').reduce((parent, part) => {
      if (fs.existsSync(join(parent, part))) return join(parent, part);
      const match = fs.readdirSync(parent).find((entry) => looseName(entry) === looseName(part));
      return join(parent, match ?? part);
    }, folder);
    const way = relative(fs.realpathSync(folder), fs.realpathSync(found));
    if (way.split(sep)[0] === '..') throw new Error("it leads outside the scene's folder");
    return found;
  };

  return {
    name: file,
    path: file,
    bytes: await read(file, () => file),
    async beside(path) {
      const contained = containedPath(path);
      return read(path, () => within(contained));
    },
    // A macro names files as its author would: beside itself, or from the working folder.
    open(name) {
      const near = join(folder, name);
      return openPath(builtin, !isAbsolute(name) && fs.existsSync(near) ? near : name);
    },
  };
}

export async function sourceOf(file: string | URL | Uint8Array | ArrayBuffer): Promise<Source> {
  if (typeof file === 'string' || file instanceof URL) return openSource(file);
  const name = 'the given bytes';
  return sourceAmong(name, new Map([[name, new Uint8Array(file)]]));
}
