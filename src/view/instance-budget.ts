// Thins instances so that one item stays within the viewport's limits. Inner instances are thinned first,
// and those around them get what is left.

import { cached } from '../core/arrays.ts';
import { partsOf } from '../geometry/bins.ts';
import type { Geometry } from '../geometry/geometry.ts';
import type { InstancesDrawable, Piece } from '../scene/drawables/drawable.ts';
import type { Limits } from './drawable-view.ts';

interface Cost {
  /** One that is inside another counts once for each copy of that. */
  readonly instances: number;
  readonly triangles: number;
}

const sumOf = (costs: readonly Cost[], weights?: readonly number[]): Cost => ({
  instances: costs.reduce((sum, cost, at) => sum + cost.instances * (weights?.[at] ?? 1), 0),
  triangles: costs.reduce((sum, cost, at) => sum + cost.triangles * (weights?.[at] ?? 1), 0),
});

const indexCountOf = (geometry: Geometry): number =>
  partsOf(geometry).reduce((sum, part) => sum + part.indices.length, 0);

interface Fitted<Set> extends Cost {
  readonly sets: readonly Set[];
  /** So many instances would all be drawn, whichever prototypes they showed. */
  readonly room: number;
}

const ITSELF: Cost = { instances: 1, triangles: 0 };

export class InstanceBudget<Set extends { readonly count: number }> {
  /** `place` gives about a share of a drawable's instances, as a set for each prototype. */
  constructor(
    private readonly limits: Limits,
    private readonly place: (drawable: InstancesDrawable, share: number) => readonly Set[],
  ) {}

  /** The sets that are drawn, and what they cost. */
  readonly fit = cached((drawable: InstancesDrawable): Fitted<Set> => {
    const costs = drawable.prototypes.map((pieces) =>
      sumOf([ITSELF, ...pieces.map((piece) => this.costOf(piece))]),
    );
    const count = drawable.count();
    // Counting each prototype's replicas takes a pass over the particles, which is spared if any choice would fit.
    const room = costs.reduce((least, cost) => Math.min(least, this.shareOf(cost)), Infinity);
    const share =
      count <= room ? 1 : Math.ceil(count * this.shareOf(sumOf(costs, drawable.counts()))) / count;
    // With a power of two, the same instances stay while their number changes a little.
    const sets = this.place(drawable, share < 1 ? 2 ** Math.floor(Math.log2(share)) : 1);
    const counts = sets.map((set) => set.count);
    return { ...sumOf(costs, counts), sets, room };
  });

  /** How many times the limits have room for a cost. */
  private shareOf({ instances, triangles }: Cost): number {
    return Math.min(this.limits.points / instances, this.limits.triangles / triangles);
  }

  private costOf({ drawable }: Piece): Cost {
    if (drawable.kind === 'instances') return this.fit(drawable);
    return { instances: 0, triangles: indexCountOf(drawable.undeformed ?? drawable.geometry) / 3 };
  }
}
