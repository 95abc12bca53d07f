// Thins instances so that one item stays within the viewport's limits. Inner instances are thinned first,
// and those around them get what is left.

import { partsOf } from '../geometry/bins.ts';
import type { InstancesDrawable, InstanceSet, Piece } from '../scene/drawables/drawable.ts';
import type { Limits } from './drawable-view.ts';

interface Cost {
  /** One that is inside another counts once for each copy of that. */
  readonly instances: number;
  readonly triangles: number;
}

const sumOf = (costs: readonly Cost[], weights?: readonly InstanceSet[]): Cost => ({
  instances: costs.reduce((sum, cost, at) => sum + cost.instances * (weights?.[at].count ?? 1), 0),
  triangles: costs.reduce((sum, cost, at) => sum + cost.triangles * (weights?.[at].count ?? 1), 0),
});

const ITSELF: Cost = { instances: 1, triangles: 0 };

export class InstanceBudget {
  private readonly known = new Map<InstancesDrawable, Cost & { sets: readonly InstanceSet[] }>();

  constructor(private readonly limits: Limits) {}

  /** The sets that are drawn, and what they cost. */
  fit(drawable: InstancesDrawable): Cost & { sets: readonly InstanceSet[] } {
    const known = this.known.get(drawable);
    if (known) return known;
    const costs = drawable.prototypes.map((pieces) =>
      sumOf([ITSELF, ...pieces.map((piece) => this.costOf(piece))]),
    );
    const { instances, triangles } = sumOf(costs);
    // It reckons with the mean cost of a prototype.
    const share = Math.min(this.limits.points / instances, this.limits.triangles / triangles);
    const sets = drawable.sets(Math.ceil(share * (costs.length || 1)));
    const fitted = { ...sumOf(costs, sets), sets };
    this.known.set(drawable, fitted);
    return fitted;
  }

  private costOf({ drawable }: Piece): Cost {
    if (drawable.kind === 'instances') return this.fit(drawable);
    const indices = partsOf(drawable.geometry).reduce((sum, part) => sum + part.indices.length, 0);
    return { instances: 0, triangles: indices / 3 };
  }
}
