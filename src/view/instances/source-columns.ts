// What a material can read of particles or instances, as columns that serve frame after frame.

import { cloudElements, componentsOf, type Strided } from '../../fields/elements.ts';
import { BORN, type Cloud } from '../../geometry/cloud.ts';
import type { Placements } from '../../geometry/placements.ts';
import { hasFeature, layoutOf, loadFeature, loadIds } from '../../geometry/load-features.ts';
import type { Scalar } from '../../kernel/expression.ts';
import { clamp, equal, max, mul, sub, when } from '../../kernel/scalar.ts';
import { defineArrayLoop } from '../../kernel/wasm/array-loop.ts';
import { scratch, type Routine } from '../../kernel/wasm/scratch.ts';
import { placementElements, stridedColumn, TINT } from '../../shade/attributes.ts';

/** A sample that follows from one or two features, and from the time and `ageMax`. A feature that is missing counts as 1. */
interface Derived {
  readonly features: readonly string[];
  readonly loop: Routine;
}

const loopOf = (compute: (a: Scalar, b: Scalar, time: Scalar, ageMax: Scalar) => Scalar): Routine =>
  defineArrayLoop({
    reads: [1, 1],
    uniforms: 2,
    compute: ([[a], [b]], [time, ageMax]) => ({ floats: [[compute(a, b, time, ageMax)]] }),
  });

const tint = loopOf((color, luminance) => max(mul(color, luminance), 0));

const DERIVED = new Map<string, Derived>([
  ...[...'RGB'].map((part): [string, Derived] => [
    `tint:${part}`,
    { features: [`color.${part}`, 'luminance'], loop: tint },
  ]),
  ['tint:A', { features: ['dissolve'], loop: loopOf((gone) => sub(1, clamp(gone, 0, 1))) }],
  ['age', { features: [BORN], loop: loopOf((born, _, time) => max(sub(time, born), 0)) }],
  [
    'life',
    { features: ['life'], loop: loopOf((life, _, __, most) => when(equal(life, 0), most, life)) },
  ],
]);

const idsAsFloats = defineArrayLoop({ reads: ['id'], compute: (floats) => ({ floats }) });

type Source = Cloud | Placements;

export class SourceColumns {
  /** By sample: the array that holds it, and what that was last filled from. */
  private readonly held = new Map<string, { values: Float32Array; source?: Source }>();

  column(source: Source, sample: string): Strided | number | undefined {
    if (sample === 'id')
      return this.hold(source, sample, (first, count) => {
        const ids = loadIds(source, first, count);
        idsAsFloats(count, ids, ids);
        return ids;
      });
    if ('columns' in source) return this.ofCloud(source, sample);
    if (!TINT.includes(sample)) return stridedColumn(placementElements(source), sample);
    return source.colors && componentsOf(source.colors, 4)[TINT.indexOf(sample)];
  }

  private ofCloud(cloud: Cloud, sample: string): Strided | number | undefined {
    const derived = DERIVED.get(sample);
    if (!derived) return this.stored(cloud, sample);
    const { time, ageMax = 0 } = cloud;
    const { features, loop } = derived;
    if (!features.some((name) => hasFeature(cloud, name)))
      return sample === 'life' ? ageMax : undefined;
    return this.hold(cloud, sample, (first, count) => {
      const [a, b = a] = features.map((name) => loadFeature(cloud, name, 1, first, count));
      loop(count, a, b, a, time, ageMax);
      return a;
    });
  }

  /** A feature is looked up in a frame, so that no other is blended for it. */
  private stored(cloud: Cloud, sample: string): Strided | number | undefined {
    const layout = layoutOf(cloud);
    if (layout !== cloud) {
      const column = cloudElements(layout).column(sample);
      const [name] = [...layout.columns].find(([, values]) => values === column) ?? [];
      if (name)
        return this.hold(cloud, sample, (first, count) =>
          loadFeature(cloud, name, 0, first, count),
        );
      if (column === undefined && !cloud.attributes) return undefined;
    }
    return stridedColumn(cloudElements(cloud), sample);
  }

  /** `load` writes a batch of the column to the scratch memory, and gives its address. */
  private hold(
    source: Source,
    sample: string,
    load: (first: number, count: number) => number,
  ): Strided {
    const held = this.held.get(sample) ?? { values: new Float32Array(0) };
    this.held.set(sample, held);
    if (held.source !== source) {
      held.source = source;
      if (held.values.length < source.count)
        held.values = new Float32Array(Math.ceil(1.25 * source.count));
      scratch().inBatches(source.count, (first, count) =>
        scratch().take(load(first, count), count, held.values, first),
      );
    }
    return { values: held.values.subarray(0, source.count), offset: 0, stride: 1 };
  }
}
