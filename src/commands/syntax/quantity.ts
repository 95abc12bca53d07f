// Numbers as people type them, with units and arithmetic: `25 cm`, `360/7`, `5ft 3in`, `pi/2 rad`.

import { InputError, quote } from '../../core/errors.ts';
import type { ChannelType } from '../../kit/channel-types.ts';

/** The size of each unit as a fraction, so that 25 cm is exactly 0.25. */
type Units = Record<string, readonly [times: number, over: number]>;

const DISTANCE: Units = {
  m: [1, 1],
  km: [1000, 1],
  cm: [1, 100],
  mm: [1, 1000],
  um: [1, 1e6],
  in: [254, 1e4],
  ft: [3048, 1e4],
  yd: [9144, 1e4],
  mi: [1609344, 1000],
};
const DEGREES: Units = { deg: [1, 1], '°': [1, 1], rad: [180, Math.PI], turn: [360, 1] };
const RADIANS: Units = {
  deg: [Math.PI, 180],
  '°': [Math.PI, 180],
  rad: [1, 1],
  turn: [2 * Math.PI, 1],
};
const PERCENT: Units = { '%': [1, 100] };

function unitsFor(type: ChannelType, fps: number): Units {
  const time: Units = { s: [1, 1], ms: [1, 1000], min: [60, 1], f: [1, fps] };
  if (type === 'distance') return DISTANCE;
  if (type === 'angle') return DEGREES;
  if (type === 'time') return time;
  if (type === 'percent') return PERCENT;
  // A plain number takes any unit, and gets what a wire of that kind would carry.
  return type === 'float' ? { ...DISTANCE, ...RADIANS, ...time, ...PERCENT } : {};
}

const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|[a-z]+|\S/g;
const MAX_TOKENS = 500;

/** Angles come out in degrees, distances in metres, times in seconds, and 50% as 0.5. */
export function parseQuantity(text: string, type: ChannelType, fps: number): number {
  const value = NUMBER.test(text) ? Number(text) : calculate(text, unitsFor(type, fps));
  if (!Number.isFinite(value)) throw new InputError(`${quote(text)} is not a finite number`);
  return value + 0;
}

function calculate(text: string, units: Units): number {
  const tokens = text.toLowerCase().match(TOKEN) ?? [];
  const fail = (cause: string): never => {
    throw new InputError(`${quote(text)} is not a number: ${cause}`);
  };
  if (tokens.length > MAX_TOKENS) fail(`it has more than ${MAX_TOKENS} parts`);

  let at = 0;
  const accept = (token: string): boolean => tokens[at] === token && ++at > 0;
  const isNumber = (): boolean => NUMBER.test(tokens[at] ?? '');
  const unexpected = (): never => {
    if (at >= tokens.length) return fail('it ends too soon');
    if (tokens.length === 1) throw new InputError(`${quote(text)} is not a number`);
    const isUnit = at > 0 && /^[a-z%°]/.test(tokens[at]) && Object.keys(units).length > 0;
    const hint = isUnit ? `; the units here are ${Object.keys(units).join(', ')}` : '';
    return fail(`${quote(tokens[at])} is not expected${hint}`);
  };

  function primary(): number {
    if (isNumber()) return Number(tokens[at++]);
    if (accept('pi')) return Math.PI;
    const closer = accept('(') ? ')' : accept('[') ? ']' : unexpected();
    const value = sum();
    return accept(closer) ? value : unexpected();
  }
  function signed(): number {
    if (accept('-')) return -signed();
    if (accept('+')) return signed();
    const base = primary();
    return accept('^') ? base ** signed() : base;
  }
  // A unit belongs to the whole product before it, so `1/4 in` is a quarter of an inch.
  function product(): number {
    let value = signed();
    for (;;) {
      if (accept('*')) value *= signed();
      else if (accept('/')) value /= signed();
      else if (!Object.hasOwn(units, tokens[at] ?? '')) return value;
      else {
        const [times, over] = units[tokens[at++]];
        value = (value * times) / over;
        if (isNumber()) return value < 0 ? value - product() : value + product();
      }
    }
  }
  function sum(): number {
    let value = product();
    for (;;) {
      if (accept('+')) value += product();
      else if (accept('-')) value -= product();
      else return value;
    }
  }

  const value = sum();
  return at < tokens.length ? unexpected() : value;
}
