// Reads a zip, and checks its sizes and checksums. fflate's reader checks no CRC, and silently cuts a
// file short if the zip understates its size.

import { InputError, messageOf, quote } from '../../core/errors.ts';
import { checkLimit, MAX_FILES, MAX_UNPACKED_BYTES } from '../../core/limits.ts';
import { decodeText } from '../../core/text.ts';
import { crcOf } from '../../media/images/crc.ts';
import { inflated } from '../../media/images/inflate.ts';

const END = 0x06054b50;
const ZIP64_END = 0x06064b50;
const ZIP64_LOCATOR = 0x07064b50;
const CENTRAL_HEADER = 0x02014b50;
const LOCAL_HEADER = 0x04034b50;
const STORED = 0;
const DEFLATED = 8;
const ZIP64_FIELD = 1;
const SEE_ZIP64 = 0xffffffff;

interface Entry {
  readonly name: string;
  readonly isDeflated: boolean;
  readonly packed: Uint8Array;
  readonly size: number;
  readonly checksum: number;
}

const damaged = (cause: string): InputError =>
  new InputError(`the zip is damaged or cut short: ${cause}`);

export function readZip(bytes: Uint8Array): [name: string, content: Uint8Array][] {
  let entries: Entry[];
  try {
    entries = entriesOf(bytes);
  } catch (error) {
    throw error instanceof RangeError ? damaged('its list of files points past its end') : error;
  }
  const total = (sizeOf: (entry: Entry) => number): number =>
    entries.reduce((sum, entry) => sum + sizeOf(entry), 0);
  checkLimit(
    total(({ size }) => size),
    MAX_UNPACKED_BYTES,
    'it unpacks to % bytes',
  );
  if (total(({ packed }) => packed.length) > bytes.length) throw damaged('its files overlap');
  return entries.map((entry) => {
    try {
      return [entry.name, contentOf(entry)];
    } catch (error) {
      throw damaged(`${quote(entry.name)}: ${messageOf(error)}`);
    }
  });
}

function entriesOf(bytes: Uint8Array): Entry[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const short = (at: number): number => view.getUint16(at, true);
  const word = (at: number): number => view.getUint32(at, true);
  const long = (at: number): number => Number(view.getBigUint64(at, true));

  let end = bytes.length - 22;
  const earliest = Math.max(0, end - 0xffff);
  while (end >= earliest && word(end) !== END) end--;
  if (end < earliest) throw damaged('it has no list of its files');
  let count = short(end + 10);
  let at = word(end + 16);
  if (end >= 20 && word(end - 20) === ZIP64_LOCATOR && word(long(end - 12)) === ZIP64_END) {
    count = long(long(end - 12) + 32);
    at = long(long(end - 12) + 48);
  }
  checkLimit(count, MAX_FILES, 'it holds % files');

  return Array.from({ length: count }, () => {
    if (word(at) !== CENTRAL_HEADER)
      throw damaged(`byte ${at}: expected an entry of its list of files`);
    const extras = at + 46 + short(at + 28);
    const extrasEnd = extras + short(at + 30);
    const name = decodeText(bytes.subarray(at + 46, extras));
    const method = short(at + 10);
    if (short(at + 8) & 1) throw new InputError(`${quote(name)} needs a password`);
    if (method !== STORED && method !== DEFLATED)
      throw new InputError(`${quote(name)} is packed by method ${method}; only deflate is read`);

    // Zip64 keeps the numbers that do not fit in an extra field, in this order.
    let field = extras;
    while (field < extrasEnd && short(field) !== ZIP64_FIELD) field += 4 + short(field + 2);
    const [size, length, header] = [word(at + 24), word(at + 20), word(at + 42)].map((stated) =>
      stated === SEE_ZIP64 && field < extrasEnd ? long((field += 8) - 4) : stated,
    );
    if (word(header) !== LOCAL_HEADER) throw damaged(`${quote(name)} is not where it is listed`);
    const start = header + 30 + short(header + 26) + short(header + 28);
    const packed = bytes.subarray(start, start + length);
    const checksum = word(at + 16);
    at = extrasEnd + short(at + 32);
    return { name, isDeflated: method === DEFLATED, packed, size, checksum };
  });
}

function contentOf({ isDeflated, packed, size, checksum }: Entry): Uint8Array {
  const content = new Uint8Array(size);
  let length = 0;
  for (const piece of isDeflated ? inflated(packed) : [packed]) {
    if (length + piece.length > size) throw new Error(`it has more than its ${size} bytes`);
    content.set(piece, length);
    length += piece.length;
  }
  if (length < size) throw new Error(`it has ${length} of its ${size} bytes`);
  if (crcOf(content) !== checksum) throw new Error('its checksum is wrong');
  return content;
}
