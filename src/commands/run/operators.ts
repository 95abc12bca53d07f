// Query operators, which set an argument from its present value: ?+4, ?-4, ?*2, ?/2, ?min, ?max, ?(a|b).

import { InputError, quote } from '../../core/errors.ts';
import type { CommandContext } from '../context.ts';
import type { Command, Domain, Texts } from '../define-command.ts';
import { splitList, type Argument } from '../syntax/parse.ts';
import { parseQuantity } from '../syntax/quantity.ts';
import { parseAll } from './resolve.ts';
import { parseBoolean, parseChoice } from '../syntax/value-text.ts';

export const hasOperator = ({ text, wrapped }: Argument): boolean =>
  !wrapped && /^\?([-+*/]|(min|max|\(.*\))$)/i.test(text);

/** It may be a promise. */
export function query(
  command: Command,
  name: string,
  texts: Texts,
  context: CommandContext,
): unknown {
  const answer = command.queries?.[name];
  if (!answer) throw new InputError(`${name} cannot be queried`);
  return answer(parseAll(command, { ...texts, [name]: undefined }, context), context);
}

/** Whether a queried value is what a text stands for. */
export function isSame(
  value: unknown,
  text: string,
  { options, unit }: Domain,
  fps: number,
): boolean {
  if (typeof value === 'boolean') return value === parseBoolean(text);
  if (typeof value === 'number') return value === parseQuantity(text, unit ?? 'float', fps);
  return String(value) === (options ? parseChoice(text, options) : text);
}

const ARITHMETIC: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

/** The text that an operator makes of a value. Numbers stop at the ends of their range, and options go round. */
export function operate(operator: string, value: unknown, domain: Domain, fps: number): string {
  const { options, unit = 'float', range = [-Infinity, Infinity], softRange = range } = domain;
  const sign = operator[1];
  const rest = operator.slice(2);
  const end = ['?min', '?max'].indexOf(operator.toLowerCase());

  if (sign === '(') {
    const choices = rest
      .slice(0, -1)
      .split('|')
      .map((choice) => choice.trim());
    const at = choices.findIndex((choice) => isSame(value, choice, domain, fps));
    return choices[(at + 1) % choices.length];
  }
  if (options) {
    if (end >= 0) return options[end * (options.length - 1)];
    if (!'+-'.includes(sign) || !/^\d*$/.test(rest))
      throw new InputError(`${operator} does not suit a choice; use ?+, ?-, ?min or ?max`);
    const at = ARITHMETIC[sign](options.indexOf(String(value)), Number(rest || 1));
    return options.at(at % options.length) ?? '';
  }

  const numbers = [value].flat();
  if (!numbers.every((part) => typeof part === 'number'))
    throw new InputError(`${operator} needs a number, and the value is ${quote(String(value))}`);
  if (end >= 0) {
    const limit = [range[end], softRange[end]].find(Number.isFinite);
    if (limit === undefined)
      throw new InputError(`the value has no ${end ? 'maximum' : 'minimum'}`);
    return numbers.map(() => limit).join(' ');
  }
  const operands = (
    rest.startsWith('{') ? splitList(rest.slice(1, -1)) : [rest.replaceAll('"', '') || '1']
  ).map((text) => parseQuantity(text, '+-'.includes(sign) ? unit : 'float', fps));
  if (operands.length !== 1 && operands.length !== numbers.length)
    throw new InputError(
      `${operator} has ${operands.length} numbers, and the value has ${numbers.length}`,
    );
  const results = numbers.map((number, at) => {
    const result = ARITHMETIC[sign](number, operands[at] ?? operands[0]);
    if (!Number.isFinite(result)) throw new InputError(`${operator} gives no finite number`);
    return Math.min(Math.max(unit === 'integer' ? Math.round(result) : result, range[0]), range[1]);
  });
  return results.join(' ');
}
