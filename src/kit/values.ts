// Between a channel's value, as files and programs see it, and the contents of its slots.

import type { Item, Value } from '../document/types.ts';
import { realizedValue } from '../geometry/realize.ts';
import { familyOf } from './channel-types.ts';
import { hasComponents, type Port } from './ports.ts';

/** Says what is wrong with a value for this port, or nothing if it fits. */
export function valueFault(port: Port, value: unknown): string | undefined {
  const family = familyOf(port.type);
  if (family === 'reference') return `a ${port.type} channel holds no value; link it instead`;
  if (port.spec.ordered) return 'an ordered input holds no value; link to it instead';
  if (family === 'text') return typeof value === 'string' ? undefined : 'expected text';
  if (port.type === 'boolean') {
    return typeof value === 'boolean' ? undefined : 'expected true or false';
  }
  if (port.type === 'choice') {
    const options = port.spec.options ?? [];
    return options.includes(value as string) ? undefined : `expected one of ${options.join(', ')}`;
  }
  if (port.type === 'integer' && !Number.isInteger(value)) return 'expected a whole number';
  if (family === 'scalar') return Number.isFinite(value) ? undefined : 'expected a finite number';
  const count = port.leaves.length * port.width;
  const fits = Array.isArray(value) && value.length === count && value.every(Number.isFinite);
  return fits ? undefined : `expected ${count} finite numbers`;
}

/** The constant that an item holds for a port, whether or not something else drives it. */
export function constantOf(item: Item, port: Port): Value | null {
  const { whole } = port;
  const stored = item.values.get(whole.path);
  if (stored === undefined || valueFault(whole, stored)) return port.initial;
  return port === whole ? (stored as Value) : (stored as number[])[port.index - whole.index];
}

/** The contents of one leaf's slot. */
export function encodeLeaf(leaf: Port, value: unknown): unknown {
  if (leaf.type === 'choice') return leaf.spec.options?.indexOf(value as string);
  return leaf.width === 1 ? Number(value) + 0 : value;
}

export function encode(port: Port, value: unknown): unknown[] {
  if (!hasComponents(port)) return [encodeLeaf(port, value)];
  return port.leaves.map((leaf, part) => encodeLeaf(leaf, (value as number[])[part]));
}

export function decodeLeaf(leaf: Port, content: unknown): unknown {
  if (leaf.type === 'choice') return leaf.spec.options?.[content as number];
  return leaf.type === 'boolean' ? content !== 0 : content;
}

export function decode(port: Port, contents: unknown[]): unknown {
  return hasComponents(port) ? contents : decodeLeaf(port, contents[0]);
}

export function sameValue(a: unknown, b: unknown): boolean {
  if (!Array.isArray(a) || !Array.isArray(b)) return a === b;
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

/** A value as its node receives it: instances are realized, unless the channel keeps them. */
export function received(port: Port, value: unknown): unknown {
  const hasShape = port.type === 'geometry' || port.type === 'surface';
  return hasShape && !port.spec.keepsInstances ? realizedValue(value) : value;
}
