// A plug-in's state is checked after each step, so that a fault is reported where it arises, and is never cached.

import { checkLimit } from '../core/limits.ts';
import { isNumberArray, isPlainObject, ownSizeOf } from './plain-data.ts';

const MAX_STATE_BYTES = 100e6;
const MAX_DEPTH = 64;
const PLAIN = 'only numbers, text, lists, plain objects, Maps and typed arrays can be stored';

/** Throws unless the state is plain data, with finite numbers, and within the limit. */
export function checkState(state: unknown): void {
  if (state === undefined) throw new Error('it returned no state');
  const path: (string | number)[] = [];
  let size = 0;
  const refusal = (fault: string, levels = path): Error => {
    const place = levels.map((name) => (typeof name === 'number' ? `[${name}]` : `.${name}`));
    return new Error(`state${place.join('')} ${fault}`);
  };
  const visit = (name: string | number, value: unknown): void => {
    path.push(name);
    check(value);
    path.pop();
  };
  const check = (value: unknown): void => {
    size += ownSizeOf(value);
    const ahead = Array.isArray(value) ? ownSizeOf(0) * value.length : 0;
    checkLimit(size + ahead, MAX_STATE_BYTES, 'its state has % bytes or more');
    if (typeof value === 'number' && !Number.isFinite(value)) throw refusal(`is ${value}`);
    if (typeof value === 'function' || typeof value === 'symbol' || typeof value === 'bigint')
      throw refusal(`is a ${typeof value}, and ${PLAIN}`);
    if (typeof value !== 'object' || value === null) return;
    if (path.length > MAX_DEPTH)
      throw refusal(`contains itself, or is over ${MAX_DEPTH} levels deep`, path.slice(0, 1));

    if (isNumberArray(value)) {
      for (let at = 0; at < value.length; at++)
        if (!Number.isFinite(value[at])) visit(at, value[at]);
    } else if (Array.isArray(value)) value.forEach((entry, at) => visit(at, entry));
    else if (value instanceof Map) [...value].forEach((entry, at) => visit(at, entry));
    else if (isPlainObject(value)) Object.entries(value).forEach((entry) => visit(...entry));
    else throw refusal(`is a ${value.constructor.name}, and ${PLAIN}`);
  };
  check(state);
}
