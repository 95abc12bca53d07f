// Bytes to text, and text to JSON, for every file that a person may have edited.

import { printParseErrorCode, visit } from 'jsonc-parser';
import { InputError, messageOf } from './errors.ts';
import { checkLimit } from './limits.ts';

/** An engine's longest string has about 2²⁹ characters. */
const MAX_TEXT_BYTES = 500e6;
const MAX_LINES = 5_000_000;
const [MAX_JSON_DEPTH, MAX_JSON_VALUES] = [200, 50_000_000];
const [QUOTE, BACKSLASH, COMMA, OPENER, CLOSER] = [...'"\\,{}'].map((mark) => mark.charCodeAt(0));

/** Reads UTF-8 and UTF-16, with or without a mark, and otherwise Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  checkLimit(bytes.length, MAX_TEXT_BYTES, 'it has % bytes of text');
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

export function occurrences(text: string, mark: string): number {
  let count = 0;
  for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1)) count++;
  return count;
}

export function checkLineCount(text: string): void {
  const count = Math.max(occurrences(text, '\n'), occurrences(text, '\r'));
  checkLimit(count, MAX_LINES, 'it has % lines');
}

export function splitLines(text: string): string[] {
  checkLineCount(text);
  return text.split(/\r\n|\r|\n/);
}

/** `JSON.parse`, with an error that gives the line and column in every engine. */
export function parseJson(text: string): unknown {
  if (!text.trim()) throw new InputError('the file is empty');
  checkExtent(text);
  try {
    return JSON.parse(text);
  } catch (error) {
    throwFirstError(text);
    throw new InputError(`not valid JSON: ${messageOf(error)}`);
  }
}

/** What reads and writes values recurses on their depth, and each takes far more memory than its text. */
function checkExtent(text: string): void {
  let [depth, values] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    // A bracket's code is that of its brace, less 32.
    const brace = code | 32;
    if (code === QUOTE) {
      while (++at < text.length && text.charCodeAt(at) !== QUOTE)
        if (text.charCodeAt(at) === BACKSLASH) at++;
    } else if (code === COMMA) values++;
    else if (brace === CLOSER) depth--;
    else if (brace === OPENER && (values++, ++depth) > MAX_JSON_DEPTH) {
      const line = occurrences(text.slice(0, at), '\n') + 1;
      throw new InputError(`line ${line}: the JSON nests more than ${MAX_JSON_DEPTH} deep`);
    }
  }
  checkLimit(values, MAX_JSON_VALUES, 'the JSON has % values');
}

function throwFirstError(text: string): void {
  visit(
    text,
    {
      onError(code, offset, length, line, column) {
        const cause = printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
        const cut = offset + length >= text.trimEnd().length ? ' (is the file cut short?)' : '';
        throw new InputError(
          `line ${line + 1}, column ${column + 1}: not valid JSON: ${cause.toLowerCase()}${cut}`,
        );
      },
    },
    { disallowComments: true },
  );
}

export function toBase64(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 8192)
    text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(text);
}

export function fromBase64(encoded: string): Uint8Array {
  const text = atob(encoded);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}
