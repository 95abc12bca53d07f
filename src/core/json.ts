// Text to JSON, within limits.

import { InputError, messageOf } from './errors.ts';
import { checkLimit } from './limits.ts';
import { occurrences } from './text.ts';

const MAX_JSON_DEPTH = 200;
export const MAX_JSON_VALUES = 50_000_000;
const [QUOTE, BACKSLASH, COMMA, OPENER, CLOSER] = [...'"\\,{}'].map((mark) => mark.charCodeAt(0));

/** `JSON.parse`, with an error that gives the line and column in every engine. */
export async function parseJson(text: string): Promise<unknown> {
  if (!text.trim()) throw new InputError('the file is empty');
  checkExtent(text);
  try {
    return JSON.parse(text);
  } catch (error) {
    (await import('./json-error.ts')).throwFirstError(text);
    throw new InputError(`not valid JSON: ${messageOf(error)}`);
  }
}

/** Limits the depth, on which readers and writers recurse, and the number of values, which take far more memory than their text. */
export function checkExtent(text: string): void {
  let depth = 0;
  let values = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    // A bracket's code is that of its brace, less 32.
    const brace = code | 32;
    if (code === QUOTE) {
      while (++at < text.length && text.charCodeAt(at) !== QUOTE)
        if (text.charCodeAt(at) === BACKSLASH) at++;
    } else if (code === COMMA) values++;
    else if (brace === CLOSER) depth--;
    else if (brace === OPENER) {
      values++;
      depth++;
      if (depth <= MAX_JSON_DEPTH) continue;
      const line = occurrences(text.slice(0, at), '\n') + 1;
      throw new InputError(`line ${line}: the JSON nests more than ${MAX_JSON_DEPTH} deep`);
    }
  }
  checkLimit(values, MAX_JSON_VALUES, 'the JSON has % values');
}
