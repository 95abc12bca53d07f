// A PLY file, as a column of numbers for each property of each element.

import { InputError, quote, type Warn } from '../../core/errors.ts';
import { checkLimit } from '../../core/limits.ts';
import { Growing, GrowingDoubles } from '../../core/arrays.ts';
import { checkSize } from '../../geometry/geometry.ts';
import { asBytesOfText, Scanner } from '../common/scanner.ts';
import { BinaryRows, TextRows, type NumberType, type Rows } from './rows.ts';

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
    ] satisfies [string, number, NumberType['read'], number][]
  ).flatMap(([names, size, read, full]) =>
    names.split(' ').map((name): [string, NumberType] => [name, { size, read, full }]),
  ),
);
const MAX_HEADER_LINES = 10_000;
const ENCODINGS = ['ascii', 'binary_little_endian', 'binary_big_endian'];

type Values = Float32Array | Float64Array | Int32Array;

export interface Property {
  readonly name: string;
  readonly type: NumberType;
  /** Of a list: the type of its length, and where each row's numbers start. */
  readonly list?: { readonly type: NumberType; readonly starts: Growing<Uint32Array> };
  /** Whole numbers stay exact, as indices must, and so do positions. */
  readonly values: Growing<Values>;
}

export interface PlyElement {
  readonly name: string;
  readonly count: number;
  readonly properties: Property[];
}

/** Text may have more digits than its type, or a `nan` for a byte. */
function columnFor(name: string, type: NumberType, isList: boolean): Growing<Values> {
  if (isList) return new Growing<Values>(type.full === 1 ? Float32Array : Int32Array);
  const isWide = /^[xyz]$/i.test(name) || (type.size === 4 && type.full !== 1);
  return isWide ? new GrowingDoubles() : new Growing(Float32Array);
}

export function parsePly(
  given: Uint8Array,
  warn: Warn,
): { elements: PlyElement[]; comments: string[] } {
  const text = new Scanner(asBytesOfText(given));
  if (!text.findWord() || text.keyword() !== 'ply')
    throw new InputError('it does not start with "ply", so it is not a PLY file');
  const elements: PlyElement[] = [];
  const comments: string[] = [];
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
      const name = words.slice(1).join(' ');
      const values = columnFor(name, type, !!list);
      (elements.at(-1) ?? text.fail('a property comes before any element')).properties.push({
        name,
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

  const filled = elements.filter(({ properties }) => properties.length);
  const rows =
    encoding === 'ascii'
      ? new TextRows(
          text,
          filled.reduce((sum, { count }) => sum + count, 0),
        )
      : new BinaryRows(text.bytes.subarray(text.at), encoding === ENCODINGS[1]);
  for (const element of filled) readElement(element, rows);
  rows.finish(warn);
  return { elements, comments };
}

function readElement({ name, count, properties }: PlyElement, rows: Rows): void {
  let row = 0;
  const cut = (): never => {
    throw new InputError(`the file is cut short: it has ${row} of its ${count} of ${quote(name)}`);
  };
  for (; row < count; row++) {
    for (const { type, list, values } of properties) {
      list?.starts.push(values.length);
      for (let left = list ? (rows.next(list.type, name) ?? cut()) : 1; left > 0; left--)
        values.push(rows.next(type, name) ?? cut());
    }
    rows.endRow(name);
    if (row % 1e6 === 0) checkSize(row);
  }
  for (const { list, values } of properties) list?.starts.push(values.length);
}
