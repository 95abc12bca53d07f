// Which expressions can give NaN or an infinity from finite inputs, as the root of a negative number
// does. Sums, products and quotients that overflow are not counted.

import type { Expression, Scalar } from './expression.ts';

const NEVER_NEGATIVE = new Set(['abs', 'less', 'equal', 'hash', 'sqrt', 'exp', 'texel']);
const KEEPS_SIGN = new Set(['add', 'mul', 'div', 'min', 'pmin', 'pmax', 'branch', 'pick']);
const ALWAYS_FINITE = new Set(['less', 'equal', 'hash']);
const UNBOUNDED = new Set(['exp', 'log', 'pow']);

/** `visit` must be given each expression after its arguments. */
export class Domain {
  private readonly nonNegative = new Set<Expression>();
  private readonly failing = new Set<Expression>();

  visit(node: Expression): void {
    const { op, args } = node;
    const isNonNegative = (arg: Scalar): boolean =>
      typeof arg === 'number' ? arg >= 0 : this.nonNegative.has(arg);
    if (
      NEVER_NEGATIVE.has(op) ||
      (op === 'mul' && args[0] === args[1]) ||
      (op === 'max' && args.some(isNonNegative)) ||
      (KEEPS_SIGN.has(op) && args.every(isNonNegative))
    )
      this.nonNegative.add(node);
    if (
      UNBOUNDED.has(op) ||
      (op === 'sqrt' && !isNonNegative(args[0])) ||
      (!ALWAYS_FINITE.has(op) && args.some(this.canFail))
    )
      this.failing.add(node);
  }

  readonly canFail = (node: Scalar): boolean =>
    typeof node === 'number' ? !Number.isFinite(node) : this.failing.has(node);
}
