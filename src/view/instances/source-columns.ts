// What a material can read of particles or instances, as columns that serve frame after frame.

import { cloudElements, componentsOf, type Strided } from '../../fields/elements.ts';
import { betweenOf, BORN, type Between, type Cloud } from '../../geometry/cloud.ts';
import type { Placements } from '../../geometry/placements.ts';
import { hasFeature, loadFeature, loadIds } from '../../geometry/load-features.ts';
import type { Scalar } from '../../kernel/expression.ts';
import { clamp, equal, max, mul, sub, when } from '../../kernel/scalar.ts';
import { defineArrayLoop } from '../../kernel/wasm/array-loop.ts';
import { scratch, type Routine } from '../../kernel/wasm/scratch.ts';
import { parseAttributeSample } from '../../kit/attribute-samples.ts';
import { placementElements, stridedColumn, TINT } from '../../shade/attributes.ts';
import { isAgeSample } from '../frame-texture.ts';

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

/** An array, and what it was last filled from. */
interface Held {
  readonly values: Float32Array;
  source?: Source;
}

export class SourceColumns {
  /** By sample. */
  private readonly held = new Map<string, Held>();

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

  /** It is looked up in a frame, so that no other column is blended for it. */
  private stored(cloud: Cloud, sample: string): Strided | number | undefined {
    const between = betweenOf(cloud);
    const frame = between?.after ?? cloud;
    const name = parseAttributeSample(sample)?.name;
    const isListed = cloud.attributes?.some((carried) => carried.name === name);
    if (isAgeSample(sample) && !isListed && !frame.columns.has('age'))
      return this.ofCloud(cloud, 'age');
    if (between) {
      const column = cloudElements(frame).column(sample);
      const [feature] = [...frame.columns].find(([, values]) => values === column) ?? [];
      if (feature)
        return this.hold(cloud, sample, (first, count) =>
          loadFeature(cloud, feature, 0, first, count),
        );
      if (isListed) return this.carried(cloud, between, sample);
      if (column === undefined && !cloud.attributes) return undefined;
    }
    return stridedColumn(cloudElements(cloud), sample);
  }

  /** What is no feature holds from the earlier frame, and is zero for a particle that is born after that. */
  private carried(cloud: Cloud, between: Between, sample: string): Strided | number | undefined {
    const column = stridedColumn(cloudElements(between.before), sample);
    if (typeof column !== 'object') return column;
    const { values, stride } = column;
    const into = this.arrayFor(sample, stride * cloud.count).values;
    const { table, length } = between.runs();
    for (let run = 0, at = 0; run < length; at = table[run + 2], run += 3) {
      const shift = table[run];
      const end = table[run + 2];
      if (at + shift < 0) into.fill(0, stride * at, stride * end);
      else into.set(values.subarray(stride * (at + shift), stride * (end + shift)), stride * at);
    }
    return { ...column, values: into.subarray(0, stride * cloud.count) };
  }

  private arrayFor(sample: string, length: number): Held {
    let held = this.held.get(sample);
    if (!held || held.values.length < length) {
      held = { values: new Float32Array(Math.ceil(1.25 * length)) };
      this.held.set(sample, held);
    }
    return held;
  }

  /** `load` writes a batch of the column to the scratch memory, and gives its address. */
  private hold(
    source: Source,
    sample: string,
    load: (first: number, count: number) => number,
  ): Strided {
    const held = this.arrayFor(sample, source.count);
    if (held.source !== source) {
      held.source = source;
      scratch().inBatches(source.count, (first, count) =>
        scratch().take(load(first, count), count, held.values, first),
      );
    }
    return { values: held.values.subarray(0, source.count), offset: 0, stride: 1 };
  }
}
