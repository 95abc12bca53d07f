// The language of the expression node. Parsing applies the kernel's operations, so it gives an
// expression graph, and none of the text goes any further.

import { add, div, equal, mod, mul, negate, pow, sub, when } from 'rigwire/kit';
import { findName, suggestion } from '../../src/api/internal.ts';
import type { Scalar } from 'rigwire/kit';
import { COMPARISONS, FUNCTIONS, truthOf } from './function-table.ts';

const MAX_LENGTH = 4000;
const MAX_DEPTH = 100;
const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[a-z_]\w*|[<>=!]=|&&|\|\||\S/giu;
const CONSTANTS = { pi: Math.PI, tau: 2 * Math.PI, e: Math.E, true: 1, false: 0 };
const CALLS = new Map(Object.entries(FUNCTIONS));

const { notEqual, lessThan, lessThanOrEqual, greaterThan, greaterThanOrEqual, and, or } =
  COMPARISONS;
/** From the loosest to the tightest. All group from the left. */
const LEVELS = [
  { '||': or },
  { '&&': and },
  { '==': equal, '!=': notEqual },
  { '<': lessThan, '<=': lessThanOrEqual, '>': greaterThan, '>=': greaterThanOrEqual },
  { '+': add, '-': sub },
  { '*': mul, '/': div, '%': mod },
].map((level) => new Map<string, (a: Scalar, b: Scalar) => Scalar>(Object.entries(level)));
const SIGNS = new Map(
  Object.entries({ '-': negate, '+': (x: Scalar) => x, '!': (x: Scalar) => equal(x, 0) }),
);

interface Token {
  readonly text: string;
  readonly column: number;
}

/** Throws an error that names the column. Empty text is 0. */
export function parseFormula(text: string, variables: Record<string, Scalar>): Scalar {
  if (text.length > MAX_LENGTH)
    throw new Error(`it has ${text.length} characters, and the limit is ${MAX_LENGTH}`);
  return text.trim()
    ? new Parser(text, new Map(Object.entries({ ...variables, ...CONSTANTS }))).whole()
    : 0;
}

class Parser {
  private readonly tokens: Token[];
  private at = 0;
  private depth = 0;

  constructor(
    text: string,
    private readonly names: ReadonlyMap<string, Scalar>,
  ) {
    const found = [...text.matchAll(TOKEN)].map((match) => ({
      text: match[0],
      column: match.index + 1,
    }));
    this.tokens = [...found, { text: '', column: text.trimEnd().length + 1 }];
  }

  whole(): Scalar {
    const value = this.conditional();
    if (this.next.text) this.expected('an operator');
    return value;
  }

  private get next(): Token {
    return this.tokens[this.at];
  }

  private conditional(): Scalar {
    const condition = this.binary(0);
    if (!this.accept('?')) return condition;
    const yes = this.nested(() => this.conditional());
    this.require(':');
    return when(
      truthOf(condition),
      yes,
      this.nested(() => this.conditional()),
    );
  }

  private binary(level: number): Scalar {
    if (level === LEVELS.length) return this.signed();
    let value = this.binary(level + 1);
    for (let operation; (operation = LEVELS[level].get(this.next.text));) {
      this.at++;
      value = operation(value, this.binary(level + 1));
    }
    return value;
  }

  /** A power binds tighter than a sign on its left, and groups from the right. */
  private signed(): Scalar {
    const sign = SIGNS.get(this.next.text);
    if (sign && this.accept(this.next.text)) return sign(this.nested(() => this.signed()));
    const base = this.operand();
    return this.accept('^')
      ? pow(
          base,
          this.nested(() => this.signed()),
        )
      : base;
  }

  private operand(): Scalar {
    const token = this.next;
    if (this.accept('(')) {
      const value = this.nested(() => this.conditional());
      this.require(')');
      return value;
    }
    if (!/^(\w|\.\d)/.test(token.text)) this.expected('a number, a name or "("');
    this.at++;
    if (/^[\d.]/.test(token.text)) return Number(token.text);
    if (this.accept('(')) return this.call(token);
    const hint = findName(CALLS, token.text)
      ? '; a function needs brackets'
      : `; the names are ${[...this.names.keys()].join(', ')}`;
    return findName(this.names, token.text) ?? fail(token, `${quote(token)} has no value${hint}`);
  }

  private call(token: Token): Scalar {
    const apply =
      findName(CALLS, token.text) ??
      fail(token, `there is no function ${quote(token)}${suggestion(token.text, CALLS.keys())}`);
    const args: Scalar[] = [];
    do args.push(this.nested(() => this.conditional()));
    while (this.accept(','));
    this.require(')');
    const { length } = apply;
    if (length && length !== args.length)
      fail(
        token,
        `${token.text} takes ${length} argument${length > 1 ? 's' : ''}, and has ${args.length}`,
      );
    return apply(...args);
  }

  private nested(parse: () => Scalar): Scalar {
    if (++this.depth > MAX_DEPTH) fail(this.next, `it nests more than ${MAX_DEPTH} deep`);
    const value = parse();
    this.depth--;
    return value;
  }

  private accept(text: string): boolean {
    const isNext = this.next.text === text;
    if (isNext) this.at++;
    return isNext;
  }

  private require(text: string): void {
    if (!this.accept(text)) this.expected(`"${text}"`);
  }

  private expected(what: string): never {
    return fail(
      this.next,
      `expected ${what}, and found ${this.next.text ? quote(this.next) : 'the end'}`,
    );
  }
}

const quote = ({ text }: Token): string => JSON.stringify(text.slice(0, 40));

function fail({ column }: Token, cause: string): never {
  throw new Error(`column ${column}: ${cause}`);
}
