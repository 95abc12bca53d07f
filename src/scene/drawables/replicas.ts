// Instances from particles, exactly: which prototype stands at each, and how.

import { gather, sequence } from '../../core/arrays.ts';
import {
  exactValuesOf,
  gatherAttribute,
  headerOf,
  lazyAttribute,
} from '../../geometry/attribute.ts';
import { colorsOf, type Cloud } from '../../geometry/cloud.ts';
import { loadPicks } from '../../geometry/replica-choice.ts';
import { loadPoses, POSE_COLUMNS, POSE_UNIFORMS } from '../../geometry/replica-pose.ts';
import { poseOf, type Posing } from '../../geometry/replica-pose.ts';
import { defineArrayLoop } from '../../kernel/wasm/array-loop.ts';
import { sortByBin } from '../../kernel/wasm/counting-sort.ts';
import { scratch } from '../../kernel/wasm/scratch.ts';
import { ownAttributesOf } from '../../kit/features.ts';
import type { InstancesDrawable, InstanceSet } from './drawable.ts';
import type { DrawnItem } from './drawn-item.ts';

export type { Posing };

/** The channels of a replicator that say how each copy stands. */
export const POSING = ['size', 'align', 'sizeSpread', 'rotSpread', 'seed'] as const;

/** For each of so many prototypes, the indexes of the particles that show it. */
function pickPrototypes(cloud: Cloud, length: number, seed: number): Uint32Array[] {
  if (length < 2) return length ? [sequence(cloud.count)] : [];
  return scratch().within(() => {
    const { count } = cloud;
    const order = scratch().allocate(count);
    const ends = sortByBin(count, loadPicks(cloud, length, seed, 0, count), length, order) / 4;
    const { words } = scratch();
    return Array.from({ length }, (_, at) =>
      words.slice(order / 4 + (at && words[ends + at - 1]), order / 4 + words[ends + at]),
    );
  });
}

const pose = defineArrayLoop({
  reads: ['id', ...new Array<number>(POSE_COLUMNS - 1).fill(1)],
  uniforms: POSE_UNIFORMS,
  compute(columns, uniforms) {
    const { translation, rotation, scale } = poseOf(columns.flat(), uniforms, false);
    return { floats: [translation, rotation, [scale, scale, scale]] };
  },
});

/** The numbers in a translation, a rotation and a scale. */
const SIZES = [3, 4, 3];

/** Writes the translations, rotations and scales of the particles from `first` on to the scratch memory. Gives their addresses. */
function loadPlacements(cloud: Cloud, posing: Posing, first: number, count: number): number[] {
  const base = scratch().allocate(POSE_COLUMNS * count);
  const uniforms = loadPoses(cloud, posing, first, count, base, 4 * count);
  const columns = Array.from({ length: POSE_COLUMNS }, (_, at) => base + 4 * count * at);
  const results = SIZES.map((size) => scratch().allocate(size * count));
  pose(count, ...columns, ...results, ...uniforms);
  return results;
}

/** One set for each of so many prototypes. Its attributes are the particles' own, without the built-in features. */
export function replicaSets(cloud: Cloud, length: number, posing: Posing): InstanceSet[] {
  const colors = colorsOf(cloud);
  const own = ownAttributesOf(cloud);
  const all = SIZES.map((size) => new Float32Array(length && size * cloud.count));
  scratch().inBatches(length && cloud.count, (first, count) =>
    loadPlacements(cloud, posing, first, count).forEach((address, at) =>
      scratch().take(address, SIZES[at] * count, all[at], SIZES[at] * first),
    ),
  );
  return pickPrototypes(cloud, length, posing.seed).map((indexes) => {
    const picked = (values: Float32Array, size: number): Float32Array =>
      length > 1 ? gather(values, size, indexes) : values;
    const [translations, rotations, scales] = all.map((values, at) => picked(values, SIZES[at]));
    return {
      count: indexes.length,
      ids: gather(cloud.ids, 1, indexes),
      translations,
      rotations,
      scales,
      colors: colors && picked(colors, 4),
      attributes: own.map((attribute) =>
        lazyAttribute({ ...headerOf(attribute), domain: 'instance' }, () =>
          exactValuesOf(gatherAttribute(attribute, 'instance', indexes)),
        ),
      ),
      particles: { cloud, indexes },
    };
  });
}

/** Replicas that stand still are placed once, and are the same objects in each frame. */
const latest = new WeakMap<DrawnItem, { cloud: Cloud; setting: string; sets: InstanceSet[] }>();

/** One set for each prototype. */
export function setsOf({ item, prototypes, source }: InstancesDrawable): readonly InstanceSet[] {
  if ('sets' in source) return source.sets;
  const cloud = source.cloud();
  const setting = JSON.stringify([prototypes.length, source.posing]);
  const known = latest.get(item);
  if (known?.cloud === cloud && known.setting === setting) return known.sets;
  const sets = replicaSets(cloud, prototypes.length, source.posing);
  latest.set(item, { cloud, setting, sets });
  return sets;
}
