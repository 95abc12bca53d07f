// A file being read, wherever it comes from: a disk, a URL, a zip or a drop on the editor.

import { InputError, quote } from '../../core/errors.ts';

export interface Source {
  /** What messages call it. */
  readonly name: string;
  readonly bytes: Uint8Array;
  /** Reads a file that this one refers to. The path cannot leave this file's folder. */
  beside(path: string): Promise<Uint8Array>;
  /** @internal Where it is on the disk, if it is. */
  readonly path?: string;
  /** @internal Opens a file that a macro names. Left out, that is a file beside it. */
  readonly open?: (file: string) => Promise<Source>;
}

export interface Written {
  readonly bytes: Uint8Array;
  /** Files that belong beside it, by relative path. */
  readonly assets?: ReadonlyMap<string, Uint8Array>;
  /** Those of them that belong to other scenes, and must not replace files that are there. */
  readonly borrowed?: ReadonlySet<string>;
}

/** A path with forward slashes and no dots. It throws for one that could reach anything else. */
export function containedPath(path: string): string {
  const outside = (): InputError =>
    new InputError(`${quote(path)} is outside the scene's folder, so it is not read`);
  if (/^([a-z][a-z\d+.-]*:|[\\/])/i.test(path)) throw outside();
  const parts: string[] = [];
  for (const part of path.split(/[\\/]/)) {
    if (part === '..' && parts.pop() === undefined) throw outside();
    if (part !== '..' && part !== '.' && part !== '') parts.push(part);
  }
  return parts.join('/');
}

/** @internal */
export function isContained(path: string): boolean {
  try {
    containedPath(path);
    return true;
  } catch {
    return false;
  }
}

/** @internal A file in or under the scene's folder keeps its path. Any other is kept as if it lay beside the scene. */
export function pathWithin(file: string): string {
  return isContained(file) ? containedPath(file) : baseName(file);
}

export function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

/** @internal With its slash. */
export const folderOf = (path: string): string =>
  path.slice(0, path.length - baseName(path).length);

/** The name without its folder and extension. `.rigwire.json` counts as one extension. */
export function stemOf(path: string): string {
  return baseName(path).replace(/(\.rigwire)?\.[^.]*$/i, '');
}

/** @internal The extensions are in lower case. */
export const hasExtension = (name: string, extensions: readonly string[]): boolean =>
  extensions.some((extension) => name.toLowerCase().endsWith(extension));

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
  return {
    name,
    bytes: find(name),
    beside: async (path) => find(folderOf(name) + containedPath(path)),
  };
}

/** @internal The same source, which enters itself in `files` at `path`, and beside that each file that it reads. */
export function notingReads(source: Source, path: string, files: Map<string, Uint8Array>): Source {
  files.set(path, source.bytes);
  const beside = async (other: string): Promise<Uint8Array> => {
    const bytes = await source.beside(other);
    files.set(folderOf(path) + containedPath(other), bytes);
    return bytes;
  };
  return { ...source, beside };
}

/** @internal How a macro or script opens the files that it names. */
export function openerOf(script: Source): (file: string) => Promise<Source> {
  const open = async (name: string): Promise<Source> => ({
    name,
    bytes: await script.beside(name),
    beside: (path) => script.beside(folderOf(name) + containedPath(path)),
  });
  return script.open ?? open;
}

/** @internal A user's text as the name of a file. */
export function fileNameOf(text: string, otherwise: string): string {
  return text.replace(/[^\p{L}\p{N} _-]+/gu, '_').trim() || otherwise;
}
