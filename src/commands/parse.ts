// Modo's command syntax: a name, then arguments given by position or as name:value.

import { InputError } from '../document/errors.ts';

export interface Argument {
  readonly name?: string;
  readonly text: string;
  /** Whether it stood in "…", {…} or […]. A wrapped question mark is text, and no query. */
  readonly wrapped: boolean;
}

export interface Invocation {
  readonly name: string;
  readonly args: readonly Argument[];
}

const CLOSERS: Record<string, string | undefined> = { '"': '"', '{': '}', '[': ']' };
const SPACE = /\s*/y;
const WORD = /\S*/y;
const NAME = /[A-Za-z]\w*:/y;

/** Gives nothing for a blank line or a comment. */
export function parseCommand(line: string): Invocation | undefined {
  let at = 0;
  const take = (pattern: RegExp): string => {
    pattern.lastIndex = at;
    const start = at;
    if (pattern.test(line)) at = pattern.lastIndex;
    return line.slice(start, at);
  };

  take(SPACE);
  if (at === line.length || line[at] === '#') return undefined;
  const command = take(WORD);
  const args: Argument[] = [];
  for (take(SPACE); at < line.length; take(SPACE)) {
    const name = take(NAME).slice(0, -1) || undefined;
    if (!CLOSERS[line[at]]) {
      args.push({ name, text: take(WORD), wrapped: false });
      continue;
    }
    const end = closingIndex(line, at);
    const inner = line.slice(at + 1, end);
    args.push({
      name,
      text: line[at] === '"' ? inner.replaceAll('""', '"') : inner,
      wrapped: true,
    });
    at = end + 1;
  }
  return { name: command, args };
}

/** Braces and brackets nest. Inside quotes, two quotes stand for one. */
export function closingIndex(text: string, start: number): number {
  const opener = text[start];
  const closer = CLOSERS[opener];
  let depth = 1;
  for (let at = start + 1; at < text.length; at++) {
    if (opener === '"' && text.startsWith('""', at)) at++;
    else if (text[at] === closer && --depth === 0) return at;
    else if (text[at] === opener) depth++;
  }
  throw new InputError(`the ${opener} at column ${start + 1} is never closed`);
}

type Given = string | number | boolean | readonly number[] | undefined;

/** A command built by a program. Its values need no quoting, whatever text they hold. */
export function invoke(name: string, values: Record<string, Given> = {}): Invocation {
  const args = Object.entries(values).flatMap(([key, value]) =>
    value === undefined ? [] : { name: key, text: [value].flat().join(' '), wrapped: true },
  );
  return { name, args };
}
