// Bytes to text, for every file that a person may have edited.

import { checkLimit } from './limits.ts';

/** An engine's longest string has about 2²⁹ characters. */
export const MAX_TEXT_BYTES = 500e6;
export const MAX_LINES = 5_000_000;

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

export function toBase64(bytes: Uint8Array): string {
  let text = '';
  // Spreading a typed array takes five times as long.
  for (let at = 0; at < bytes.length; at += 8192)
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + 8192));
  return btoa(text);
}

export function fromBase64(encoded: string): Uint8Array {
  const text = atob(encoded);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}
