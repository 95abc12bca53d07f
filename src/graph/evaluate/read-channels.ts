// An item's channels as its own computation would see them: by name, and within their ranges.

import { hasComponents } from '../../kit/ports.ts';
import { requirePort } from '../../kit/registry.ts';
import { inRange } from '../../kit/steps.ts';
import { received } from '../../kit/values.ts';
import type { PlacedItem } from '../plan/graph.ts';
import type { Evaluator } from './evaluator.ts';

export function readChannels(
  evaluator: Evaluator,
  placed: PlacedItem,
  paths: readonly string[],
): Record<string, unknown> {
  const values = paths.map((path) => {
    const port = requirePort(placed.item, path);
    const value = received(port, evaluator.read(placed, port));
    const limit = (x: unknown): unknown => (typeof x === 'number' ? inRange(port, x) : x);
    return [path, hasComponents(port) ? (value as number[]).map(limit) : limit(value)];
  });
  return Object.fromEntries(values);
}
