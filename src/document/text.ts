// Bytes to text, and text to JSON, for every file that a person may have edited.

import { printParseErrorCode, visit } from 'jsonc-parser';
import { InputError, messageOf } from './errors.ts';

/** Reads UTF-8 and UTF-16, with or without a mark, and otherwise Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return decode(bytes, 'utf-16le');
  if (first === 0xfe && second === 0xff) return decode(bytes, 'utf-16be');
  if (first !== 0 && second === 0) return decode(bytes, 'utf-16le');
  if (first === 0 && second > 0) return decode(bytes, 'utf-16be');
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return decode(bytes, 'windows-1252');
  }
}

function decode(bytes: Uint8Array, encoding: string): string {
  // Without `stream`, some versions of Node read Windows-1252 as Latin-1.
  const decoder = new TextDecoder(encoding);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

export function encodeText(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

export function splitLines(text: string): string[] {
  return text.split(/\r\n|\r|\n/);
}

/** `JSON.parse`, with an error that gives the line and column in every engine. */
export function parseJson(text: string): unknown {
  if (!text.trim()) throw new InputError('the file is empty');
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(firstSyntaxError(text) ?? `not valid JSON: ${messageOf(error)}`);
  }
}

function firstSyntaxError(text: string): string | undefined {
  let found: string | undefined;
  visit(
    text,
    {
      onError(code, offset, length, line, column) {
        const cause = printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
        const cut = offset + length >= text.trimEnd().length ? ' (is the file cut short?)' : '';
        found ??= `line ${line + 1}, column ${column + 1}: not valid JSON: ${cause.toLowerCase()}${cut}`;
      },
    },
    { disallowComments: true },
  );
  return found;
}
