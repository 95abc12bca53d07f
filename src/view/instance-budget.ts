// Thins instances so that one item stays within the viewport's limits. Inner instances are thinned first,
// and those around them get what is left.

import { cached } from '../core/arrays.ts';
import { partsOf } from '../geometry/bins.ts';
import type { InstancesDrawable, InstanceSet, Piece } from '../scene/drawables/drawable.ts';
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

type Fitted = Cost & { readonly sets: readonly InstanceSet[] };

const ITSELF: Cost = { instances: 1, triangles: 0 };

export class InstanceBudget {
  constructor(private readonly limits: Limits) {}

  /** The sets that are drawn, and what they cost. */
  readonly fit = cached((drawable: InstancesDrawable): Fitted => {
    const costs = drawable.prototypes.map((pieces) =>
      sumOf([ITSELF, ...pieces.map((piece) => this.costOf(piece))]),
    );
    // To count a replicator's copies of each prototype would take a pass over all its particles.
    const weights =
      drawable.item.draws.kind === 'replicas' ? costs.map(() => 1) : drawable.counts();
    const { instances, triangles } = sumOf(costs, weights);
    const share = Math.min(this.limits.points / instances, this.limits.triangles / triangles);
    const sets = drawable.sets(Math.ceil(share * (weights.reduce((a, b) => a + b, 0) || 1)));
    const counts = sets.map(({ count }) => count);
    return { ...sumOf(costs, counts), sets };
  });

  private costOf({ drawable }: Piece): Cost {
    if (drawable.kind === 'instances') return this.fit(drawable);
    const indices = partsOf(drawable.geometry).reduce((sum, part) => sum + part.indices.length, 0);
    return { instances: 0, triangles: indices / 3 };
  }
}
