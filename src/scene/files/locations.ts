// Reads a file by path in Node, and by URL anywhere.

import { containedPath, looseName, sourceAmong, type Source } from './source.ts';
import { InputError, messageOf } from '../../core/errors.ts';
import { checkFileSize } from '../../core/limits.ts';
import { concatenate } from '../../core/arrays.ts';

/** Node's modules are asked for at run time, so that a browser bundle never sees them. */
export const node = globalThis.process?.getBuiltinModule as
  typeof process.getBuiltinModule | undefined;

type Builtin = NonNullable<typeof node>;

const FILE_ERRORS: Record<string, string | undefined> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such file or folder',
  EEXIST: 'a file is in the way',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its links lead in a circle',
  ENOSPC: 'the disk is full',
  EROFS: 'the disk is read-only',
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

/** Reads a stream to its end, within the limit. Its stated size may be missing or wrong. */
async function drain(next: () => Promise<Uint8Array | undefined>): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for (let part = await next(); part; part = await next()) {
    size += part.length;
    checkFileSize(size);
    parts.push(part);
  }
  return concatenate(Uint8Array, parts);
}

async function bodyOf({ headers, body }: Response): Promise<Uint8Array> {
  const reader = body?.getReader();
  try {
    checkFileSize(Number(headers.get('Content-Length')));
    return await drain(async () => (await reader?.read())?.value);
  } finally {
    reader?.cancel().catch(() => undefined);
  }
}

async function openUrl(url: URL): Promise<Source> {
  const download = async (from: URL, name: string): Promise<Uint8Array> => {
    try {
      const response = await fetch(from);
      if (!response.ok) throw new Error(`the server answered ${response.status}`);
      return await bodyOf(response);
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

/** Whether a file or folder that exists lies outside a folder, once all links are followed. */
function leadsOutside(builtin: Builtin, folder: string, path: string): boolean {
  const { realpathSync } = builtin('node:fs');
  const { isAbsolute, relative, sep } = builtin('node:path');
  const way = relative(realpathSync(folder), realpathSync(path));
  // On Windows, the way to another drive is an absolute path.
  return way.split(sep)[0] === '..' || isAbsolute(way);
}

function checkName(path: string): void {
  if (path.includes('\0')) throw new Error('no file can have this name');
}

async function contentOf(builtin: Builtin, file: string): Promise<Uint8Array> {
  checkName(file);
  const fs = builtin('node:fs');
  const status = fs.statSync(file);
  checkFileSize(status.size);
  if (status.isFile()) {
    const bytes = await fs.promises.readFile(file);
    // A Buffer that has its memory to itself needs no copy.
    return bytes.length === bytes.buffer.byteLength
      ? new Uint8Array(bytes.buffer)
      : new Uint8Array(bytes);
  }
  const stream = fs.createReadStream(file);
  const parts = stream[Symbol.asyncIterator]();
  return drain(async () => (await parts.next()).value).finally(() => stream.destroy());
}

async function openPath(builtin: Builtin, file: string): Promise<Source> {
  const fs = builtin('node:fs');
  const { dirname, isAbsolute, join } = builtin('node:path');
  const folder = dirname(file);
  const failAs = (name: string) => (error: unknown) => Promise.reject(fileError(name, error));
  /** A scene can spell one file's path in any number of ways, and it is in memory once. */
  const known = new Map<string, WeakRef<Uint8Array>>();

  /** Takes each part of the path in another letter case if it has to. */
  const readWithin = async (path: string): Promise<Uint8Array> => {
    checkName(path);
    const found = path.split('/').reduce((parent, part) => {
      if (fs.existsSync(join(parent, part))) return join(parent, part);
      const match = fs.readdirSync(parent).find((entry) => looseName(entry) === looseName(part));
      return join(parent, match ?? part);
    }, folder);
    if (leadsOutside(builtin, folder, found))
      throw new Error("it leads outside the scene's folder");
    const status = fs.statSync(found);
    // Reading a pipe would wait for ever.
    if (!status.isFile() && !status.isDirectory()) throw new Error('it is not an ordinary file');
    const key = `${status.ctimeMs} ${status.size} ${fs.realpathSync(found)}`;
    const bytes = known.get(key)?.deref() ?? (await contentOf(builtin, found));
    known.set(key, new WeakRef(bytes));
    return bytes;
  };

  return {
    name: file,
    path: file,
    bytes: await contentOf(builtin, file).catch(failAs(file)),
    beside: async (path) => readWithin(containedPath(path)).catch(failAs(path)),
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
