import Papa from 'papaparse';

/** Text that a spreadsheet would run as a formula gets an apostrophe in front. */
export function csvRow(cells: unknown[]): string {
  return Papa.unparse([cells], { escapeFormulae: /^[=+\-@\t\r]/ });
}
