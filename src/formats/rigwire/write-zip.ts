// Writes a zip that Rigwire and other programs can read again.

import { deflateSync, zipSync, type Zippable } from 'fflate';
import { checkLimit, MAX_FILE_BYTES, MAX_UNPACKED_BYTES } from '../../core/limits.ts';

/** The library writes no Zip64, and past this its count of the files starts again at 0. */
const MAX_ENTRIES = 0xffff;
/** A fixed date, so that the same files are the same bytes. */
const DATE = new Date(2000, 0, 1);

const SAMPLES = 8;
const SAMPLE_BYTES = 1024;

/** Whether samples of a file shrink by a quarter. Measured numbers do not, and open several times as fast if they are stored as they are. */
export function packsWell(bytes: Uint8Array): boolean {
  if (bytes.length <= SAMPLES * SAMPLE_BYTES) return true;
  const samples = new Uint8Array(SAMPLES * SAMPLE_BYTES);
  for (let at = 0; at < SAMPLES; at++) {
    const start = Math.floor(((at + 0.5) * (bytes.length - SAMPLE_BYTES)) / SAMPLES);
    samples.set(bytes.subarray(start, start + SAMPLE_BYTES), at * SAMPLE_BYTES);
  }
  return deflateSync(samples, { level: 1 }).length < 0.75 * samples.length;
}

/** A file that `isCompressed` already is stored as it is. */
export function writeZip(
  files: ReadonlyMap<string, Uint8Array>,
  isCompressed: (bytes: Uint8Array, path: string) => boolean,
): Uint8Array {
  const total = [...files.values()].reduce((sum, { length }) => sum + length, 0);
  checkLimit(files.size, MAX_ENTRIES, 'the zip would hold % files');
  checkLimit(total, MAX_UNPACKED_BYTES, 'the zip would unpack to % bytes');
  // A path is the user's text, so the record must inherit no names.
  const entries: Zippable = Object.create(null);
  for (const [path, bytes] of files)
    entries[path] = [bytes, { level: isCompressed(bytes, path) ? 0 : 4 }];
  const zip = zipSync(entries, { mtime: DATE });
  checkLimit(zip.length, MAX_FILE_BYTES, 'the zip would have % bytes');
  return zip;
}
