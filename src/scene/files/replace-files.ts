// The one way in which files are written, in Node. The bytes go to a part file beside their target,
// which then takes the target's name, so a file appears whole or not at all.

import { InputError } from '../../core/errors.ts';
import { fileError, node } from './locations.ts';
import { PartFiles, removeStaleParts } from './part-files.ts';

/** As many as Linux follows. */
const MAX_LINKS = 40;
const WRITE_BITS = 0o222;
const MODE_BITS = 0o7777;

interface Status {
  readonly uid: number;
  readonly gid: number;
  readonly mode: number;
  isFile(): boolean;
}

interface Destination {
  /** As the caller gave it. */
  readonly name: string;
  readonly bytes: Uint8Array;
  /** Where its links lead. */
  readonly path: string;
  /** Of the file that is there now. */
  readonly status?: Status;
}

/** Where a path leads once all links are followed. The file need not exist yet, nor its folders. */
export function destinationOf(file: string): string {
  const fs = process.getBuiltinModule('node:fs');
  const { basename, dirname, isAbsolute, join, sep } = process.getBuiltinModule('node:path');
  let path = file;
  for (let links = 0; links < MAX_LINKS; links++) {
    if (fs.existsSync(path) || dirname(path) === path) return fs.realpathSync.native(path);
    const folder = destinationOf(dirname(path));
    path = join(folder, basename(path));
    if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
    const link = fs.readlinkSync(path);
    // `join` would cancel a `..` against a folder that is itself a link.
    path = isAbsolute(link) ? link : folder + sep + link;
  }
  throw new Error('its links lead in a circle');
}

/**
 * Writes files, and makes their folders. A link is followed, and a file that is replaced keeps its mode
 * and, where the system allows, its owner. None is replaced unless all could be written.
 */
export async function replaceFiles(files: Iterable<readonly [string, Uint8Array]>): Promise<void> {
  if (!node) throw new InputError('a page cannot write files');
  const fs = node('node:fs');
  const parts = new PartFiles();
  const written = new Map<Destination, string>();
  const targets: Destination[] = [];
  let current = '';
  try {
    for (const [name, bytes] of files) {
      current = name;
      targets.push(inspect(name, bytes));
    }
    for (const target of targets) {
      current = target.name;
      // A device or a pipe cannot be replaced, only written to.
      if (target.status?.isFile() === false) await fs.promises.writeFile(current, target.bytes);
      else written.set(target, await writePart(target, parts));
    }
    for (const [{ name, path }, part] of written) {
      current = name;
      parts.rename(part, path);
    }
  } catch (error) {
    throw fileError(current, error);
  } finally {
    await parts.close();
  }
}

function inspect(name: string, bytes: Uint8Array): Destination {
  const fs = process.getBuiltinModule('node:fs');
  if (name.includes('\0')) throw new Error('no file can have this name');
  const status = fs.statSync(name, { throwIfNoEntry: false });
  if (!status) return { name, bytes, path: destinationOf(name) };
  if (status.isDirectory()) throw new Error('it is a folder');
  // The system would let an administrator write it, and anyone rename another file over it.
  if (!(status.mode & WRITE_BITS)) throw new Error('it is read-only');
  fs.accessSync(name, fs.constants.W_OK);
  return { name, bytes, status, path: status.isFile() ? destinationOf(name) : name };
}

/** Gives the part file that holds the target's bytes. */
async function writePart({ path, bytes, status }: Destination, parts: PartFiles): Promise<string> {
  const fs = process.getBuiltinModule('node:fs');
  const folder = process.getBuiltinModule('node:path').dirname(path);
  fs.mkdirSync(folder, { recursive: true });
  removeStaleParts(folder);
  // What replaces a private file is private from its first byte.
  const { part, descriptor } = parts.create(folder, status && 0o600);
  try {
    await new Promise<void>((resolve, reject) =>
      fs.writeFile(descriptor, bytes, (error) => (error ? reject(error) : resolve())),
    );
    if (status) copyPermissions(descriptor, status);
  } finally {
    fs.closeSync(descriptor);
  }
  return part;
}

function copyPermissions(descriptor: number, { uid, gid, mode }: Status): void {
  const fs = process.getBuiltinModule('node:fs');
  const changes = [
    () => fs.fchownSync(descriptor, -1, gid),
    () => fs.fchownSync(descriptor, uid, -1),
    () => fs.fchmodSync(descriptor, mode & MODE_BITS),
  ];
  for (const change of changes) {
    try {
      change();
    } catch {
      // Only an administrator can give a file away, and some disks have no modes.
    }
  }
}
