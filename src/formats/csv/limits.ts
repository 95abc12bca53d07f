// How large a table may be, for the reader to refuse and the writer to warn of.

import { checkLimit } from '../../core/limits.ts';
import { MAX_LINES } from '../../core/text.ts';

export const MAX_BYTES = 200e6;
export const MAX_CELLS = 50_000_000;
const MAX_COLUMNS = 10_000;

export function checkTableSize(bytes: number, lines: number, columns: number): void {
  checkLimit(bytes, MAX_BYTES, 'it has % bytes');
  checkLimit(lines, MAX_LINES, 'it has % lines');
  checkLimit(columns, MAX_COLUMNS, 'it has % columns');
  checkLimit(columns * lines, MAX_CELLS, 'it has % cells');
}
