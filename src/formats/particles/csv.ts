import { csvRow } from '../../core/csv.ts';
import { messageOf, type Warn } from '../../core/errors.ts';
import { encodeText } from '../../core/text.ts';
import { concatenate } from '../../core/arrays.ts';
import { shortest } from '../common/model.ts';
import { checkTableSize } from '../csv/limits.ts';
import type { Table } from './table.ts';

const ROWS_AT_ONCE = 10_000;

export function writeCsv(table: Table, warn: Warn): Uint8Array {
  const { sources, ids } = table;
  const columns = new Map([...table.columns, ...table.attributes]);
  const parts = [encodeText(`${csvRow(['source', 'id', ...columns.keys()])}\n`)];
  const all = [...columns.values()];
  let row = 0;
  for (const { name, count } of sources) {
    const label = csvRow([name]);
    for (const end = row + count; row < end;) {
      const lines = Array.from({ length: Math.min(ROWS_AT_ONCE, end - row) }, (_, offset) => {
        const cells = all.map((column) =>
          column instanceof Int32Array ? column[row + offset] : shortest(column[row + offset]),
        );
        return `${label},${ids[row + offset]},${cells.join()}\n`;
      });
      parts.push(encodeText(lines.join('')));
      row += lines.length;
    }
  }
  const bytes = concatenate(Uint8Array, parts);
  try {
    checkTableSize(bytes.length, 1 + row, 2 + columns.size);
  } catch (error) {
    warn(`Rigwire could not open it again: ${messageOf(error)}`);
  }
  return bytes;
}
