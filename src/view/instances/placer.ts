// One level of instances as matrices: a list for each prototype, thinned to the view's budget.

import { loadReplicaMatrices } from '../../fields/replica-matrices.ts';
import type { Cloud } from '../../geometry/cloud.ts';
import { matrixOfPlacement, type Placements } from '../../geometry/placements.ts';
import { loadIds } from '../../geometry/load-features.ts';
import { loadPicks } from '../../geometry/replica-choice.ts';
import type { Posing } from '../../geometry/replica-pose.ts';
import { less, min, when } from '../../kernel/scalar.ts';
import { defineArrayLoop } from '../../kernel/wasm/array-loop.ts';
import { scratch } from '../../kernel/wasm/scratch.ts';
import type { InstancesDrawable, InstanceSet } from '../../scene/drawables/drawable.ts';
import { MatrixList } from './matrix-list.ts';
import { SourceColumns } from './source-columns.ts';

/** The instances of one prototype that are drawn. Its `indexes` are places in `source`. */
export class PlacedSet extends MatrixList {
  source?: Cloud | Placements;
  /** Moves them all, after each has been placed. */
  matrix?: readonly number[];
  mayMirror = false;
  /** A replicator's sets share them. */
  columns = new SourceColumns();
}

const compose = defineArrayLoop({
  reads: [3, 4, 3],
  compute: ([translation, rotation, scale]) => ({
    floats: [matrixOfPlacement(translation, rotation, scale)],
    flag: less(
      scale.reduce((a, b) => min(a, b)),
      0,
    ),
  }),
});

/** Moves an element to the bin `leftOut` unless its id is among the kept share. So the same ones stay from frame to frame. */
const thin = defineArrayLoop({
  reads: ['rank', 'word'],
  uniforms: 2,
  compute: ([[rank], [bin]], [threshold, leftOut]) => ({
    word: when(less(rank, threshold), bin, leftOut),
  }),
});

function thinned(
  bins: number,
  leftOut: number,
  source: Cloud | Placements,
  share: number,
  first: number,
  count: number,
): number {
  if (share < 1) thin(count, loadIds(source, first, count), bins, bins, 2 ** 32 * share, leftOut);
  return bins;
}

/** Writes each particle's prototype to the scratch memory, or `length` if it is left out. Gives the address. */
export function loadBins(
  cloud: Cloud,
  length: number,
  seed: number,
  share: number,
  first: number,
  count: number,
): number {
  const bins = length > 1 ? loadPicks(cloud, length, seed, first, count) : scratch().fill(0, count);
  return thinned(bins, length, cloud, share, first, count);
}

const haveSamePlaces = (a: Placements, b: Placements): boolean =>
  a.translations === b.translations &&
  a.rotations === b.rotations &&
  a.scales === b.scales &&
  a.ids === b.ids;

/** It does its work again only for what has changed. */
export class Placer {
  private readonly sets: PlacedSet[] = [];
  /** The share and the posing that they were placed with. */
  private setting = '';
  private posing?: Posing;

  /** `share` is a power of two, up to 1. */
  place(
    { prototypes: { length }, source }: InstancesDrawable,
    share: number,
  ): readonly PlacedSet[] {
    if ('cloud' in source)
      return length ? this.placeReplicas(source.cloud(), source.posing, length, share) : [];
    const sets = this.setsFor(length, share);
    source.sets.forEach((set, at) => placeInstances(set, share, sets[at]));
    return sets;
  }

  /** For so many prototypes, of which there is at least one. */
  placeReplicas(cloud: Cloud, posing: Posing, length: number, share: number): readonly PlacedSet[] {
    const sets = this.setsFor(length, share, posing);
    if (cloud !== sets[0].source) placeReplicas(cloud, posing, share, sets);
    return sets;
  }

  /** The replicas that were placed last, at other particles. None may have been left out. */
  advance(cloud: Cloud): void {
    if (cloud !== this.sets[0].source) placeReplicas(cloud, this.posing as Posing, 1, this.sets);
  }

  private setsFor(length: number, share: number, posing?: Posing): PlacedSet[] {
    const { sets } = this;
    const setting = JSON.stringify([length, share, posing]);
    if (setting !== this.setting) for (const set of sets) set.source = undefined;
    this.setting = setting;
    this.posing = posing;
    while (sets.length < length) sets.push(new PlacedSet());
    sets.length = length;
    return sets;
  }
}

function placeInstances(set: InstanceSet, share: number, placed: PlacedSet): void {
  const earlier = placed.source as Placements | undefined;
  if (!earlier) placed.columns = new SourceColumns();
  placed.source = set;
  placed.matrix = set.matrix;
  if (earlier && haveSamePlaces(earlier, set)) return;
  placed.clear(share < 1 ? 0 : set.count);
  placed.mayMirror = false;
  scratch().inBatches(set.count, (first, count) => {
    const matrices = scratch().allocate(16 * count);
    const mirrors = compose(
      count,
      scratch().put(set.translations, 3 * first, 3 * count),
      scratch().put(set.rotations, 4 * first, 4 * count),
      scratch().put(set.scales, 3 * first, 3 * count),
      matrices,
    );
    if (mirrors) placed.mayMirror = true;
    if (share === 1) return placed.append(matrices, count);
    const bins = thinned(scratch().fill(0, count), 1, set, share, first, count);
    MatrixList.distribute([placed], matrices, bins, first, count);
  });
}

function placeReplicas(
  cloud: Cloud,
  posing: Posing,
  share: number,
  sets: readonly PlacedSet[],
): void {
  const { length } = sets;
  const isWhole = share === 1 && length === 1;
  for (const set of sets) {
    set.clear(isWhole ? cloud.count : 0);
    set.source = cloud;
    set.columns = sets[0].columns;
    set.matrix = undefined;
    set.mayMirror = false;
  }
  scratch().inBatches(cloud.count, (first, count) => {
    const { matrices, mayMirror } = loadReplicaMatrices(cloud, posing, first, count);
    if (mayMirror) for (const set of sets) set.mayMirror = true;
    if (isWhole) return sets[0].append(matrices, count);
    const bins = loadBins(cloud, length, posing.seed, share, first, count);
    MatrixList.distribute(sets, matrices, bins, first, count);
  });
}
