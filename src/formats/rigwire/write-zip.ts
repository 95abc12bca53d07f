// Writes a zip that Rigwire and other programs can read again.

import { zipSync, type Zippable } from 'fflate';
import { checkLimit, MAX_FILE_BYTES, MAX_UNPACKED_BYTES } from '../../core/limits.ts';

/** The library writes no Zip64, and past this its count of the files starts again at 0. */
const MAX_ENTRIES = 0xffff;
/** A fixed date, so that the same files are the same bytes. */
const DATE = new Date(2000, 0, 1);

/** A file that `isCompressed` already is stored as it is. */
export function writeZip(
  files: ReadonlyMap<string, Uint8Array>,
  isCompressed: (bytes: Uint8Array) => boolean,
): Uint8Array {
  const total = [...files.values()].reduce((sum, { length }) => sum + length, 0);
  checkLimit(files.size, MAX_ENTRIES, 'the zip would hold % files');
  checkLimit(total, MAX_UNPACKED_BYTES, 'the zip would unpack to % bytes');
  // A path is the user's text, so the record must inherit no names.
  const entries: Zippable = Object.create(null);
  for (const [path, bytes] of files)
    entries[path] = [bytes, { level: isCompressed(bytes) ? 0 : 4 }];
  const zip = zipSync(entries, { mtime: DATE });
  checkLimit(zip.length, MAX_FILE_BYTES, 'the zip would have % bytes');
  return zip;
}
