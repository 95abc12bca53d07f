// Finds the place of a mistake in JSON. It takes a parser of its own, which is loaded only for a file that has one.

import { printParseErrorCode, visit } from 'jsonc-parser';
import { InputError } from './errors.ts';

export function throwFirstError(text: string): void {
  visit(
    text,
    {
      onError(code, offset, length, line, column) {
        const cause = printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
        const isLast = offset + length >= text.trimEnd().length;
        const cut = isLast && !/[\]}]/.test(text.charAt(offset)) ? ' (is the file cut short?)' : '';
        throw new InputError(
          `line ${line + 1}, column ${column + 1}: not valid JSON: ${cause.toLowerCase()}${cut}`,
        );
      },
    },
    { disallowComments: true },
  );
}
