// Channel values as commands take and show them. Angles are degrees here, and radians elsewhere.

import { InputError, quote } from '../../core/errors.ts';
import type { Value } from '../../document/types.ts';
import { familyOf, NUMBER_TYPES } from '../../kit/channel-types.ts';
import { hasComponents, type Port } from '../../kit/ports.ts';
import { valueFault } from '../../kit/values.ts';
import type { Domain } from '../define-command.ts';
import { splitList } from './parse.ts';
import { plainValue } from '../../scene/plain-value.ts';
import { parseQuantity } from './quantity.ts';

export function parseBoolean(text: string): boolean {
  if (/^(1|true|on|yes)$/i.test(text)) return true;
  if (/^(0|false|off|no)$/i.test(text)) return false;
  throw new InputError(`expected true or false, found ${quote(text)}`);
}

/** An option by its name in any letter case, or by its position. */
export function parseChoice<T extends string>(text: string, options: readonly T[]): T {
  const option =
    options.find((name) => name === text) ??
    options.find((name) => name.toLowerCase() === text.toLowerCase()) ??
    (/^\d+$/.test(text) ? options[Number(text)] : undefined);
  if (option !== undefined) return option;
  throw new InputError(`expected one of ${options.join(', ')}, found ${quote(text)}`);
}

export function parseValue(text: string, port: Port, fps: number): Value {
  const family = familyOf(port.type);
  if (family === 'reference' || port.spec.ordered) throw new InputError(valueFault(port, text));
  if (family === 'text') return text;
  if (port.type === 'boolean') return parseBoolean(text.trim());
  if (port.type === 'choice') return parseChoice(text.trim(), port.spec.options ?? []);
  if (family === 'scalar') return parseNumber(text, port, fps);

  const words = splitList(text);
  const count = port.leaves.length * port.width;
  if (words.length !== count) {
    throw new InputError(
      `${port.path} takes ${count} numbers, and ${quote(text)} has ${words.length}`,
    );
  }
  return words.map((word, part) =>
    hasComponents(port)
      ? parseNumber(word, port.leaves[part], fps)
      : parseQuantity(word, 'float', fps),
  );
}

function parseNumber(text: string, leaf: Port, fps: number): number {
  const typed = parseQuantity(text.trim(), leaf.type, fps);
  const value = leaf.type === 'angle' ? (typed / 180) * Math.PI : typed;
  const fault = valueFault(leaf, value);
  if (fault) throw new InputError(`${leaf.path}: ${fault}, found ${quote(text)}`);

  const [low, high] = leaf.spec.range ?? [-Infinity, Infinity];
  if (value >= low && value <= high) return value;
  const [from, to] = [low, high].map((bound) => inCommandUnits(leaf, bound));
  const span = high === Infinity ? `at least ${from}` : `from ${from} to ${to}`;
  throw new InputError(`${leaf.path} must be ${span}, found ${typed}`);
}

export function inCommandUnits(port: Port, value: unknown): unknown {
  if (hasComponents(port)) {
    return port.leaves.map((leaf, part) => inCommandUnits(leaf, (value as number[])[part]));
  }
  // Fifteen digits undo the rounding of the way to radians and back: 30 stays 30.
  if (port.type === 'angle') return Number((((value as number) / Math.PI) * 180).toPrecision(15));
  return plainValue(port, value);
}

export function domainOf(port: Port): Domain {
  const [leaf] = port.leaves;
  const { options, range, softRange } = leaf.spec;
  const shown = (span?: readonly [number, number]): Domain['range'] =>
    span?.map((end) => inCommandUnits(leaf, end) as number) as Domain['range'];
  return {
    options: leaf.type === 'boolean' ? ['false', 'true'] : options,
    unit: [...NUMBER_TYPES, 'integer' as const].find((unit) => unit === leaf.type),
    range: shown(range),
    softRange: shown(softRange),
  };
}
