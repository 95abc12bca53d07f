// A table of numbers, from text as people and spreadsheets write it: any separator and decimal mark,
// a title above the header, notes below the data, and gaps.

import Papa from 'papaparse';
import { InputError, quote, type Warn } from '../../core/errors.ts';
import { checkLimit } from '../../core/limits.ts';
import { checkLineCount, decodeText, occurrences } from '../../core/text.ts';
import { checkTableSize, MAX_BYTES, MAX_CELLS } from './limits.ts';
import { findTotals } from './totals.ts';

const DECIMALS = ['point', 'comma'] as const;
export type Decimal = (typeof DECIMALS)[number];

const SEPARATORS = ['\t', ';', ',', '|', ' '];
const NUMBER = /^[-+]?(?=[.,]?\d)[\d.,]+(e[-+]?\d+)?%?$/i;
/** Either a number below 1000 with three decimals, or a whole one with its thousands marked. */
const DOUBTFUL = /^[-+]?[1-9]\d{0,2}[.,]\d{3}%?$/;
const GRAMMARS = {
  point: /^[-+]?(\d*|[1-9]\d{0,2}(,\d\d)*(,\d{3})+)(\.\d*)?(e[-+]?\d+)?%?$/i,
  comma: /^[-+]?(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?(e[-+]?\d+)?%?$/i,
};

export interface Column {
  readonly name: string;
  /** NaN in a gap. */
  readonly values: Float64Array;
}

export interface Table {
  readonly columns: readonly Column[];
  /** The line of the file that each row is on. */
  readonly lines: readonly number[];
}

interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

/** Strips the decoration, such as a currency sign, from a number. */
function bare(cell: string): string {
  if (NUMBER.test(cell)) return cell;
  return cell
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
    .replace(/^="(.*)"$|^'/, '$1')
    .replace(/\p{Sc}|(?<=\d)[\s'’](?=\d{3}(\D|$))|\s(?=%)/gu, '')
    .trim()
    .replace(/^[−–]\s*/, '-')
    .replace(/^\((.*)\)$|^(.*\d)-$/, '-$1$2');
}

const isNumber = (cell: string): boolean => NUMBER.test(bare(cell));
const countIn = ({ cells }: Row, test: (cell: string) => unknown): number =>
  cells.reduce((sum, cell) => sum + Number(!!test(cell)), 0);

function commonest(numbers: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

function rowsOf(
  text: string,
  separator: string,
  preview?: number,
): { rows: Row[]; fault?: string } {
  const spaced =
    separator === ' '
      ? text.replace(/^[ \t]+|(?<![ \t])[ \t]+$/gm, '').replace(/[ \t]+/g, ' ')
      : text;
  checkLimit(occurrences(spaced, separator), MAX_CELLS, 'it has over % cells');
  const { data, errors } = Papa.parse<string[]>(spaced, {
    delimiter: separator,
    newline: '\n',
    preview,
  });
  let next = 1;
  const rows = data.map((cells) => {
    const line = next++;
    for (const cell of cells) if (cell.includes('\n')) next += cell.split('\n').length - 1;
    return { line, cells: cells.map((cell) => cell.trim().replace(/^"(.*)"$/, '$1')) };
  });
  const open = errors.find(({ code }) => code === 'MissingQuotes');
  return {
    rows: rows.filter(({ cells }) => cells.some(Boolean)),
    fault:
      open && `line ${rows[open.row ?? 0]?.line}: a quote is not closed (is the file cut short?)`,
  };
}

/** The first separator that splits most lines with numbers, and a matching header, into the same count of cells. */
function separatorOf(text: string): string {
  const scores = SEPARATORS.map((separator) => {
    const { rows } = rowsOf(text.slice(0, 200_000), separator, 200);
    const width = commonest(
      rows.filter(({ cells }) => cells.some(isNumber)).map(({ cells }) => cells.length),
    );
    const fitting = rows.filter(({ cells }) => cells.length === width);
    const hasOthers = fitting.some(({ cells }) => cells.some((cell) => /\d[\t;|][-\d]/.test(cell)));
    const isDecimalComma =
      separator === ',' &&
      width === 2 &&
      rows[0].cells.length === 1 &&
      !isNumber(rows[0].cells[0]) &&
      fitting.every(({ cells }) => /^-?\d+,\d+$/.test(cells.join())) &&
      fitting.length === rows.length - 1;
    return width > 1 && !hasOthers && !isDecimalComma ? fitting.length / rows.length : 0;
  });
  const best = Math.max(...scores);
  return SEPARATORS[best ? scores.findIndex((score) => score >= 0.8 * best) : 0];
}

function decimalOf(rows: readonly Row[], separator: string): Decimal {
  let doubt: string | undefined;
  const votes = { point: 0, comma: 0 };
  for (const { cells, line } of rows) {
    for (const cell of cells.map(bare)) {
      if (!/[.,]/.test(cell) || !NUMBER.test(cell)) continue;
      if (!DOUBTFUL.test(cell))
        for (const mark of DECIMALS) votes[mark] += Number(GRAMMARS[mark].test(cell));
      else if (cell.includes(',') !== (separator === ';')) doubt ??= `line ${line}: ${quote(cell)}`;
    }
  }
  if (votes.point !== votes.comma) return votes.point > votes.comma ? 'point' : 'comma';
  if (doubt)
    throw new InputError(
      `${doubt} could have decimals or thousands; use csv.import with decimal:point or decimal:comma`,
    );
  return separator === ';' ? 'comma' : 'point';
}

function valueOf(cell: string, decimal: Decimal): number {
  const text = bare(cell);
  if (!NUMBER.test(text) || !GRAMMARS[decimal].test(text)) return NaN;
  const plain =
    decimal === 'point' ? text.replaceAll(',', '') : text.replaceAll('.', '').replace(',', '.');
  const value = text.endsWith('%') ? Number(plain.slice(0, -1)) / 100 : Number(plain);
  return Number.isFinite(value) ? value : NaN;
}

export function readTable(bytes: Uint8Array, warn: Warn, given?: Decimal): Table {
  if (bytes.length > MAX_BYTES)
    throw new InputError(`it has ${bytes.length} bytes, and the limit for CSV is ${MAX_BYTES}`);
  const decoded = decodeText(bytes);
  checkLineCount(decoded);
  const whole = decoded.replace(/\r\n?/g, '\n').replace(/\cZ$/, '');
  if (whole.includes('\0'))
    throw new InputError(
      'it is not text, so it is not a CSV file; a workbook must be saved as CSV first',
    );
  const [declaration = '', declared] = /^"?sep=(.)"?(?=\n)/i.exec(whole) ?? [];
  const text = whole.slice(declaration.length);
  const separator = declared ?? separatorOf(text);
  const { rows, fault } = rowsOf(text, separator);
  if (fault) throw new InputError(fault);

  const {
    header,
    data: body,
    others,
  } = sortRows(rows.filter(({ cells }) => !/^(#|\/\/)/.test(cells[0]) || cells.length > 1));
  if (!body.length) throw new InputError('it has no rows of numbers');
  const width = header?.cells.length ?? commonest(body.map(({ cells }) => cells.length));
  checkTableSize(bytes.length, body.length, width);
  const long = body.find(({ cells }) => cells.slice(width).some(Boolean));
  if (long)
    throw new InputError(
      `line ${long.line}: it has ${long.cells.length} cells, and the table has ${width} columns`,
    );
  const last = body[body.length - 1];
  if (
    last === rows.at(-1) &&
    !text.endsWith('\n') &&
    last.cells.length < commonest(body.map(({ cells }) => cells.length))
  )
    throw new InputError(
      `line ${last.line}: it has ${last.cells.length} of its ${width} cells (is the file cut short?)`,
    );
  if (others.length)
    warn(
      `${others.length === 1 ? 'a line' : `${others.length} lines`} of text among or below the data, from line ${others[0].line}, ${others.length === 1 ? 'is' : 'are'} left out`,
    );

  const decimal = given ?? decimalOf(body, separator);
  const numbers = Array.from({ length: width }, (_, at) =>
    Float64Array.from(body, ({ cells }) => valueOf(cells[at] ?? '', decimal)),
  );
  const totals = findTotals(
    body.map(({ cells }) => cells),
    numbers,
  );
  const data = body.filter((_, row) => !totals.has(row));
  const [firstTotal] = totals;
  if (totals.size === 1) warn(`line ${body[firstTotal].line} sums up the data, and is left out`);
  else if (totals.size)
    warn(
      `${totals.size} lines, from line ${body[firstTotal].line}, sum up the data, and are left out`,
    );
  const all = numbers.map((values, at) => ({
    name: header?.cells[at].replace(/^(#|\/\/)\s*/, '').replace(/\s+/g, ' ') || `column ${at + 1}`,
    values: totals.size ? values.filter((_, row) => !totals.has(row)) : values,
    filled: data.filter(({ cells }) => cells[at]).length,
  }));
  const columns = all.filter(({ values }) => values.some(Number.isFinite));
  const wordy = all.filter((column) => column.filled && !columns.includes(column));
  if (wordy.length)
    warn(
      `these columns hold no numbers, and are left out: ${wordy.map(({ name }) => name).join(', ')}`,
    );
  reportGaps(data, all, columns, warn);
  return { columns, lines: data.map(({ line }) => line) };
}

/** Rows of data have about as many cells as most rows with numbers do. The header is the fullest row just above them. */
function sortRows(rows: readonly Row[]): { header?: Row; data: Row[]; others: Row[] } {
  const numeric = rows.slice(0, 1000).filter(({ cells }) => cells.some(isNumber));
  const [filled, numbers] = [Boolean, isNumber].map((test) =>
    commonest(numeric.map((row) => countIn(row, test))),
  );
  const isWordy = (cell: string): boolean =>
    /\p{L}/u.test(cell) && !isNumber(cell) && !/^(n\/?a|nan|null|none|#.*)$/i.test(cell);
  const usual =
    numeric.find(
      (row) =>
        countIn(row, isNumber) === numbers &&
        countIn(row, Boolean) === filled &&
        row !== numeric[0],
    ) ?? numeric[0];
  /** Whether a row has words in the columns where the data has numbers. */
  const isText = ({ cells }: Row): boolean =>
    !cells.some(isNumber) || (isWordy(cells[0]) && isNumber(usual.cells[0]));
  const first = rows.findIndex((row) => !isText(row) && 2 * row.cells.length > usual.cells.length);
  if (first < 0) return { data: [], others: [] };

  const above = rows
    .slice(Math.max(first - 3, 0), first)
    .filter((row) => 2 * countIn(row, Boolean) > filled || countIn(row, Boolean) >= filled - 1);
  const fullest = Math.max(...above.map((row) => countIn(row, Boolean)));
  const header =
    filled > 1
      ? above.find((row) => countIn(row, Boolean) === fullest && row.cells.length >= filled)
      : above.at(-1);
  const isGap = (row: Row): boolean =>
    row.cells.length === usual.cells.length && !row.cells.some(isWordy);
  const heading = String(header?.cells);
  const data: Row[] = [];
  const others: Row[] = [];
  for (const row of rows.slice(first)) {
    if (!isText(row) || isGap(row)) data.push(row);
    else if (String(row.cells) !== heading) others.push(row);
  }
  return { header, data, others };
}

function reportGaps(
  data: readonly Row[],
  all: readonly Column[],
  kept: readonly Column[],
  warn: Warn,
): void {
  const marks = new Map<string, number>();
  const isKept = all.map((column) => kept.includes(column));
  let count = 0;
  data.forEach(({ cells, line }, row) => {
    all.forEach((column, at) => {
      if (!Number.isNaN(column.values[row]) || !isKept[at]) return;
      count++;
      if (marks.size < 4 && !marks.has(cells[at] ?? '')) marks.set(cells[at] ?? '', line);
    });
  });
  const examples = [...marks].map(
    ([mark, line]) => `${mark ? quote(mark) : 'nothing'} on line ${line}`,
  );
  if (count)
    warn(
      `${count === 1 ? '1 cell is a gap' : `${count} cells are gaps`}, such as ${examples.join(', ')}`,
    );
}
