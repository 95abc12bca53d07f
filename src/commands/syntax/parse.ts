// Modo's command syntax: a name, then arguments given by position or as name:value.

import { InputError } from '../../core/errors.ts';
import type { CommandValue } from '../../scene/public.ts';

export interface Argument {
  readonly name?: string;
  readonly text: string;
  /** Whether it stood in "…", {…} or […]. A wrapped question mark is text, and no query. */
  readonly wrapped: boolean;
  /** Whether `%1` in it is text, and no parameter. */
  readonly isLiteral?: boolean;
  /** Of a list: the words that its text is made of. */
  readonly words?: readonly Argument[];
}

export interface Invocation {
  readonly name: string;
  readonly args: readonly Argument[];
  /** Any of `!`, `!!`, `+` and `++`, and `?`: they say which dialogs open. */
  readonly prefix?: string;
  /** Whether a program built it, so that no alias applies. */
  readonly isBuilt?: boolean;
}

export const isQuery = ({ text, wrapped }: Argument): boolean => text === '?' && !wrapped;

const CLOSERS: Record<string, string | undefined> = { '"': '"', '{': '}', '[': ']' };
const SPACE = /\s*/y;
const WORD = /\S*/y;
const NAME = /[A-Za-z]\w*:/y;
const PREFIX = /[!+?]*/y;
const OPERATOR = /\?[-+*/](?=[[{"])|\?\([^)]{0,1000}\)/y;
const ESCAPED = /\$"[^"\\]*(?:\\.[^"\\]*)*"/y;

/** Gives nothing for a blank line or a comment. */
export function parseCommand(line: string): Invocation | undefined {
  let at = 0;
  const take = (pattern: RegExp): string => {
    pattern.lastIndex = at;
    const start = at;
    if (pattern.test(line)) at = pattern.lastIndex;
    return line.slice(start, at);
  };
  const value = (name?: string): Argument => {
    const start = at;
    const escaped = line[at] === '$' && take(ESCAPED);
    if (escaped) return { name, text: unescaped(escaped, start), wrapped: true, isLiteral: true };
    const operator = line[at] === '?' ? take(OPERATOR) : '';
    if (!CLOSERS[line[at]]) return { name, text: operator + take(WORD), wrapped: false };
    const opener = line[at];
    const end = closingIndex(line, at);
    const inner = line.slice(at + 1, end);
    at = end + 1;
    if (operator) return { name, text: line.slice(start, at), wrapped: false };
    return { name, text: opener === '"' ? inner.replaceAll('""', '"') : inner, wrapped: true };
  };

  take(SPACE);
  if (at === line.length || line[at] === '#') return undefined;
  const prefix = take(PREFIX);
  take(SPACE);
  const isScript = line[at] === '@';
  if (isScript) at++;
  const name = isScript ? 'script.run' : take(WORD);
  const args: Argument[] = [];
  for (take(SPACE); at < line.length; take(SPACE))
    args.push(value((!isScript && take(NAME).slice(0, -1)) || undefined));
  if (!isScript || args.length < 2) return { name, args, prefix };
  const words = args.slice(1).map((word) => ({ ...word, wrapped: true }));
  const text = joinList(words.map((word) => word.text));
  return { name, args: [args[0], { text, words, wrapped: true }], prefix };
}

function unescaped(text: string, start: number): string {
  try {
    return JSON.parse(text.slice(1)) as string;
  } catch {
    throw new InputError(`the $" at column ${start + 1} has an escape that JSON does not know`);
  }
}

/** Braces and brackets nest. Inside quotes, two quotes stand for one. */
function closingIndex(text: string, start: number): number {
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

/** Splits at spaces and commas, except within […] or {…}. */
export function splitList(text: string): string[] {
  const words: string[] = [];
  const next = /[[{"]|[^\s,]+/g;
  for (let match = next.exec(text); match; match = next.exec(text)) {
    if (!'[{"'.includes(match[0])) words.push(match[0]);
    else {
      const end = closingIndex(text, match.index);
      const inner = text.slice(match.index + 1, end);
      words.push(match[0] === '"' ? inner.replaceAll('""', '"') : inner);
      next.lastIndex = end + 1;
    }
  }
  return words;
}

const PLAIN = /^[\p{L}\p{N}_.+-]+$/u;
const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`;

/** What `splitList` reads back as these words. */
export function joinList(words: Iterable<string>): string {
  return [...words].map((word) => (PLAIN.test(word) ? word : quoted(word))).join(' ');
}

/** Any text, as one argument. */
export function formatValue(text: string): string {
  if (PLAIN.test(text)) return text;
  if (/%[1-9]|[\p{Cc}\p{Cs}]/u.test(text)) return `$${JSON.stringify(text)}`;
  return /[{}]/.test(text) ? quoted(text) : `{${text}}`;
}

/** One line that `parseCommand` reads back as the same command. */
export function formatCommand({ name, args }: Invocation): string {
  const words = args.map(({ name, text, wrapped }) => {
    const value = !wrapped && text.startsWith('?') ? text : formatValue(text);
    return name === undefined ? value : `${name}:${value}`;
  });
  return [name, ...words].join(' ');
}

/** A command built by a program. Its values need no quoting, whatever text they hold. */
export function invoke(
  name: string,
  values: Readonly<Record<string, CommandValue>> = {},
): Invocation {
  const args = Object.entries(values).flatMap(([key, value]) => {
    const text = Array.isArray(value) ? joinList(value.map(String)) : String(value);
    return value === undefined ? [] : { name: key, text, wrapped: true, isLiteral: true };
  });
  return { name, args, isBuilt: true };
}
