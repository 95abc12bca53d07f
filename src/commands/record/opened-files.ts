// The files that recorded commands have opened, laid out as the macro will find them.

import { digestOfBytes } from '../../core/digest.ts';
import { notingReads, pathWithin, type Source } from '../../scene/files/source.ts';

type Files = Map<string, Uint8Array>;

/** What one command reads. */
export class OpenedFiles {
  /** The file that the command itself names. */
  name?: string;
  private readonly files: Files = new Map();

  /** Gives a source that also notes what is read beside this one. */
  note(name: string, source: Source): Source {
    this.name ??= name;
    return notingReads(source, pathWithin(name), this.files);
  }

  /** They keep their names, in a numbered folder if other files have those. Gives the path of the named one, and those of all. */
  addTo(all: Files): { path: string; paths: string[] } {
    const clashes = (folder: string): boolean =>
      [...this.files].some(
        ([path, bytes]) => digestOfBytes(all.get(folder + path) ?? bytes) !== digestOfBytes(bytes),
      );
    let folder = '';
    for (let number = 2; clashes(folder); number++) folder = `${number}/`;
    for (const [path, bytes] of this.files) all.set(folder + path, bytes);
    const paths = [...this.files.keys()].map((path) => folder + path);
    return { path: folder + pathWithin(this.name ?? ''), paths };
  }
}
