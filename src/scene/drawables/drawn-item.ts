// The items whose types declare that they draw, and how their channels are read.

import { cached } from '../../core/arrays.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import type { PlacedItem } from '../../graph/plan/graph.ts';
import { IDENTITY } from '../../kernel/matrix.ts';
import type { Draws } from '../../kit/draws.ts';
import type { Port } from '../../kit/ports.ts';
import { requirePort, typeOf } from '../../kit/registry.ts';

function within(range: readonly number[], value: number | number[]): number | number[] {
  if (!Array.isArray(value)) return Math.min(Math.max(value, range[0]), range[1]);
  const parts = value.slice();
  for (let at = 0; at < parts.length; at++) parts[at] = within(range, parts[at]) as number;
  return parts;
}

/** An item that draws, in one evaluator. What is read from it is as at that evaluator's time. */
export class DrawnItem {
  /** Left out, it lies in the world's own space. */
  readonly matrixPort?: Port;
  /** Left out, it is always visible. */
  readonly visiblePort?: Port;

  constructor(
    readonly evaluator: Evaluator,
    readonly placed: PlacedItem,
    readonly draws: Draws,
  ) {
    const { ports } = placed.layout;
    const declared = (path: string, type: string): Port | undefined => {
      const port = ports.get(path);
      return port?.type === type && port.role !== 'user' ? port : undefined;
    };
    this.matrixPort = declared('worldMatrix', 'matrix');
    this.visiblePort = declared('worldVisible', 'boolean') ?? declared('visible', 'boolean');
  }

  get id(): string {
    return this.placed.item.id;
  }

  get name(): string {
    return this.placed.item.name;
  }

  /** The channel's value, within its range. */
  read<T = number>(path: string): T {
    const { layout, item } = this.placed;
    const port = layout.ports.get(path) ?? requirePort(item, path);
    const value = this.evaluator.read(this.placed, port);
    const { range } = port.spec;
    return (range ? within(range, value as number | number[]) : value) as T;
  }

  /** Whether time can change any of these channels. */
  isTimed(...paths: (string | undefined)[]): boolean {
    const { evaluator, placed } = this;
    return paths.some((path) => path && evaluator.isTimed(placed, requirePort(placed.item, path)));
  }

  worldMatrix(): readonly number[] {
    return this.matrixPort ? this.read<number[]>(this.matrixPort.path) : IDENTITY;
  }

  isVisible(): boolean {
    return !this.visiblePort || this.read<boolean>(this.visiblePort.path);
  }

  /** The channel that holds the geometry or the particles that it draws, if it draws any. */
  get contentPath(): string | undefined {
    const { draws } = this;
    if (draws.kind === 'replicas') return 'particles';
    if (draws.kind === 'points') return draws.particles;
    if (draws.kind !== 'geometry') return undefined;
    const { undeformed } = draws;
    return undeformed && !this.placed.item.links.has(undeformed.deformers)
      ? undeformed.source
      : draws.geometry;
  }
}

/** By id, in the plan's order. Particles that another item has taken over are not drawn as points. */
export const drawnItemsOf = cached((evaluator: Evaluator): ReadonlyMap<string, DrawnItem> => {
  const items = new Map<string, DrawnItem>();
  const taken = new Set<string>();
  for (const placed of evaluator.plan.items.values()) {
    const { item } = placed;
    const draws = typeOf(item)?.draws;
    if (draws) items.set(item.id, new DrawnItem(evaluator, placed, draws));
    if (draws || !item.bypassed) for (const id of takenOverBy({ evaluator, placed })) taken.add(id);
  }
  for (const id of taken) if (items.get(id)?.draws.kind === 'points') items.delete(id);
  return items;
});

/** Of a scene's environments, the first counts. */
export const environmentItemOf = cached((evaluator: Evaluator): DrawnItem | undefined =>
  [...drawnItemsOf(evaluator).values()].find(({ draws }) => draws.kind === 'environment'),
);

/** The ids of the sources that an item shows in their place. */
export function takenOverBy({
  evaluator: { plan },
  placed: { item, layout, base },
}: Pick<DrawnItem, 'evaluator' | 'placed'>): string[] {
  if (!item.links.size) return [];
  // The plan knows where a wire starts, however many assemblies it passes through.
  return [...item.links.keys()].flatMap((path) => {
    const port = layout.ports.get(path);
    if (!port?.spec.takesOver) return [];
    return plan.operations[plan.producer[plan.root[base + port.index]]]?.owner.item.id ?? [];
  });
}
