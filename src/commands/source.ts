// A file being read, wherever it comes from: a disk, a URL, a zip or a drop on the editor.

import { InputError, quote } from '../document/errors.ts';

export interface Source {
  /** What messages call it. */
  readonly name: string;
  readonly bytes: Uint8Array;
  /** Reads a file that this one refers to. The path cannot leave this file's folder. */
  beside(path: string): Promise<Uint8Array>;
  /** @internal Opens a file that a macro names. Left out, that is a file beside it. */
  readonly open?: (file: string) => Promise<Source>;
}

/** A path with forward slashes and no dots. It throws for one that could reach anything else. */
export function containedPath(path: string): string {
  const outside = new InputError(`${quote(path)} is outside the scene's folder, so it is not read`);
  if (/^([a-z][a-z\d+.-]*:|[\\/])/i.test(path)) throw outside;
  const parts: string[] = [];
  for (const part of path.split(/[\\/]/)) {
    if (part === '..' && parts.pop() === undefined) throw outside;
    if (part !== '..' && part !== '.' && part !== '') parts.push(part);
  }
  return parts.join('/');
}

export function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

/** The name without its folder and extension. `.rigwire.json` counts as one extension. */
export function stemOf(path: string): string {
  return baseName(path).replace(/(\.rigwire)?\.[^.]*$/i, '');
}

/** How names are compared when the exact one is missing: files from another system differ so. */
export function looseName(name: string): string {
  return name.normalize().toLowerCase();
}

/** One of a set of files in memory. Dropped files have no folders, so a bare name also matches. */
export function sourceAmong(name: string, files: ReadonlyMap<string, Uint8Array>): Source {
  const find = (path: string): Uint8Array => {
    const match = (key: (name: string) => string): Uint8Array | undefined =>
      [...files].find(([candidate]) => key(candidate) === key(path))?.[1];
    const bytes = files.get(path) ?? match(looseName) ?? match((n) => looseName(baseName(n)));
    if (!bytes) throw new InputError(`${quote(path)} is not among the files given`);
    return bytes;
  };
  const folder = name.slice(0, name.length - baseName(name).length);
  return { name, bytes: find(name), beside: async (path) => find(folder + containedPath(path)) };
}
