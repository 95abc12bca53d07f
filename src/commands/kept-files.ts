// The files that recorded commands have opened, laid out as the macro will find them.

import { digestOfBytes } from '../geometry/digest.ts';
import { baseName, pathWithin, containedPath, type Source } from './source.ts';

export class KeptFiles {
  /** By their paths from the macro. */
  readonly all = new Map<string, Uint8Array>();

  /** A file keeps its name, in a numbered folder if another has that. What is read beside it is kept too. */
  keep(name: string, source: Source): { path: string; source: Source } {
    const { all } = this;
    const isTaken = (path: string): boolean =>
      all.has(path) && digestOfBytes(all.get(path) ?? source.bytes) !== digestOfBytes(source.bytes);
    let path = pathWithin(name);
    for (let number = 2; isTaken(path); number++) path = `${number}/${pathWithin(name)}`;
    all.set(path, source.bytes);

    const folder = path.slice(0, path.length - baseName(path).length);
    const beside = async (other: string): Promise<Uint8Array> => {
      const bytes = await source.beside(other);
      all.set(folder + containedPath(other), bytes);
      return bytes;
    };
    return { path, source: { ...source, beside } };
  }
}
