// Reads JavaScript, to find what a module imports, and to say where a syntax error is.

import { parse, tokTypes, type Program, type Token } from 'acorn';
import { InputError } from '../../core/errors.ts';

export class SyntaxFault extends InputError {
  constructor(
    message: string,
    /** Whether more lines could complete the code. */
    readonly isUnfinished: boolean,
  ) {
    super(message);
  }
}

export interface Parsed {
  readonly program: Program;
  readonly tokens: readonly Token[];
}

export function parseModule(code: string): Parsed {
  const tokens: Token[] = [];
  try {
    return {
      program: parse(code, { ecmaVersion: 'latest', sourceType: 'module', onToken: tokens }),
      tokens,
    };
  } catch (error) {
    const { message, pos, loc } = error as Error & {
      pos: number;
      loc: { line: number; column: number };
    };
    const cause = message.replace(/ \(\d+:\d+\)$/, '');
    const isUnfinished =
      pos >= code.trimEnd().length || /^Unterminated (template|comment)/.test(cause);
    throw new SyntaxFault(`line ${loc.line}, column ${loc.column + 1}: ${cause}`, isUnfinished);
  }
}

export interface Replacement {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Each name of a module that is written out, with the place of its quotes. */
export function importsOf({ program, tokens }: Parsed): Replacement[] {
  const declared = program.body.flatMap((node) => ('source' in node && node.source) || []);
  const called = tokens.filter(
    ({ type }, at) =>
      type === tokTypes.string &&
      tokens[at - 1]?.type === tokTypes.parenL &&
      tokens[at - 2]?.type === tokTypes._import,
  );
  return [...declared, ...called].map(({ start, end, ...node }) => ({
    start,
    end,
    text: String((node as { value?: unknown }).value),
  }));
}

/** The replacements must not overlap. */
export function replaced(code: string, replacements: readonly Replacement[]): string {
  return replacements
    .toSorted((a, b) => b.start - a.start || b.end - a.end)
    .reduce(
      (text, { start, end, text: fresh }) => text.slice(0, start) + fresh + text.slice(end),
      code,
    );
}
