// A PLY file, as a column of numbers for each property of each element.

import { InputError, quote, type Warn } from '../../document/errors.ts';
import { checkLimit } from '../../document/limits.ts';
import { Growing } from '../../geometry/arrays.ts';
import { checkSize } from '../../geometry/geometry.ts';
import { asBytesOfText, Scanner } from '../common/scanner.ts';

type Read = (view: DataView, at: number, isLittle: boolean) => number;

export interface NumberType {
  readonly size: number;
  readonly read: Read;
  /** The value of full strength, in a colour. */
  readonly full: number;
}

const TYPES = new Map(
  (
    [
      ['char int8', 1, (view, at) => view.getInt8(at), 127],
      ['uchar uint8', 1, (view, at) => view.getUint8(at), 255],
      ['short int16', 2, (view, at, isLittle) => view.getInt16(at, isLittle), 32767],
      ['ushort uint16', 2, (view, at, isLittle) => view.getUint16(at, isLittle), 65535],
      ['int int32', 4, (view, at, isLittle) => view.getInt32(at, isLittle), 255],
      ['uint uint32', 4, (view, at, isLittle) => view.getUint32(at, isLittle), 255],
      ['float float32', 4, (view, at, isLittle) => view.getFloat32(at, isLittle), 1],
      ['double float64', 8, (view, at, isLittle) => view.getFloat64(at, isLittle), 1],
    ] satisfies [string, number, Read, number][]
  ).flatMap(([names, size, read, full]) =>
    names.split(' ').map((name): [string, NumberType] => [name, { size, read, full }]),
  ),
);
const MAX_HEADER_LINES = 10_000;
const ENCODINGS = ['ascii', 'binary_little_endian', 'binary_big_endian'];

export interface Property {
  readonly name: string;
  readonly type: NumberType;
  /** Of a list: the type of its length, and where each row's numbers start. */
  readonly list?: { readonly type: NumberType; readonly starts: Growing<Uint32Array> };
  /** Whole numbers stay exact, as indices must. */
  readonly values: Growing<Float32Array | Int32Array>;
}

export interface PlyElement {
  readonly name: string;
  readonly count: number;
  readonly properties: Property[];
}

export function parsePly(
  given: Uint8Array,
  warn: Warn,
): { elements: PlyElement[]; comments: string[] } {
  const text = new Scanner(asBytesOfText(given));
  if (!text.findWord() || text.keyword() !== 'ply')
    throw new InputError('it does not start with "ply", so it is not a PLY file');
  const [elements, comments]: [PlyElement[], string[]] = [[], []];
  let encoding: string | undefined;
  let strangers = 0;
  const typeOf = (name = ''): NumberType =>
    TYPES.get(name.toLowerCase()) ?? text.fail(`there is no type of number ${quote(name)}`);

  for (let lines = 1; ; lines++) {
    checkLimit(lines, MAX_HEADER_LINES, 'its header has % lines or more');
    text.skipLine();
    if (!text.findWord())
      throw new InputError('the file is cut short: its header has no "end_header"');
    const line = text.rest();
    const [first, ...words] = line.split(/\s+/);
    const keyword = first.toLowerCase();
    if (keyword === 'end_header') break;
    if (keyword === 'format')
      encoding =
        ENCODINGS.find((name) => name === words[0]?.toLowerCase()) ??
        text.fail(`there is no format ${quote(words[0] ?? '')}`);
    else if (keyword === 'element') {
      if (!/^\d+$/.test(words[1] ?? ''))
        text.fail(`expected the count of ${quote(words[0] ?? '')}`);
      elements.push({ name: words[0]?.toLowerCase(), count: Number(words[1]), properties: [] });
    } else if (keyword === 'property') {
      const list =
        words[0]?.toLowerCase() === 'list'
          ? { type: typeOf(words.splice(0, 2)[1]), starts: new Growing(Uint32Array) }
          : undefined;
      const type = typeOf(words[0]);
      const values = new Growing<Float32Array | Int32Array>(
        type.full === 1 ? Float32Array : Int32Array,
      );
      (elements.at(-1) ?? text.fail('a property comes before any element')).properties.push({
        name: words.slice(1).join(' '),
        type,
        list,
        values,
      });
    } else if (keyword === 'comment' || keyword === 'obj_info')
      comments.push(line.slice(first.length).trim());
    else if (strangers++ < 3)
      warn(`line ${text.line}: ${quote(line)} means nothing in a header, and is left out`);
  }
  if (!encoding) throw new InputError('its header names no format');
  // The data of a binary file may start with what looks like the rest of a line's end.
  const isBare =
    encoding !== 'ascii' &&
    text.bytes[text.bytes.findIndex((byte) => byte === 10 || byte === 13) + 1] !== 10;
  if (isBare) text.at++;
  else text.skipLine();

  const next =
    encoding === 'ascii'
      ? wordsOf(text)
      : numbersOf(text.bytes, text.at, encoding === ENCODINGS[1]);
  for (const element of elements) readElement(element, next);
  if (encoding === 'ascii' && text.findWord())
    warn(`from line ${text.line} on, it has more than its header lists, which is left out`);
  return { elements, comments };
}

/** Each gives nothing at the end of the file. */
const wordsOf = (text: Scanner) => (): number | undefined =>
  text.findWord() ? text.numberOr(NaN) : undefined;

function numbersOf(
  bytes: Uint8Array,
  start: number,
  isLittle: boolean,
): (type: NumberType) => number | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = start;
  return ({ size, read }) =>
    (at += size) <= bytes.length ? read(view, at - size, isLittle) : undefined;
}

function readElement(
  { name, count, properties }: PlyElement,
  next: (type: NumberType) => number | undefined,
): void {
  let row = 0;
  const cut = (): never => {
    throw new InputError(`the file is cut short: it has ${row} of its ${count} of ${quote(name)}`);
  };
  for (; row < count && properties.length; row++) {
    for (const { type, list, values } of properties) {
      list?.starts.push(values.length);
      for (let left = list ? (next(list.type) ?? cut()) : 1; left > 0; left--)
        values.push(next(type) ?? cut());
    }
    if (row % 1e6 === 0) checkSize(row);
  }
  for (const { list, values } of properties) list?.starts.push(values.length);
}
