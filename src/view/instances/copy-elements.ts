// The copies of a mesh as its material reads them: a column for each sample, gathered from the levels of instances.

import { isNamedSample } from '../../fields/binding.ts';
import type { Column, Elements, Strided } from '../../fields/elements.ts';
import { add, div, floor, mul, sub } from '../../kernel/scalar.ts';
import { defineArrayLoop } from '../../kernel/wasm/array-loop.ts';
import { gatherNumbers } from '../../kernel/wasm/array-routines.ts';
import { scratch } from '../../kernel/wasm/scratch.ts';
import type { Level } from '../../scene/drawables/flatten.ts';
import { TINT } from '../../shade/attributes.ts';
import type { MatrixList } from './matrix-list.ts';
import type { PlacedSet } from './placer.ts';

const countFrom = defineArrayLoop({
  reads: [],
  uniforms: 1,
  compute: (_, [first], index) => ({ word: add(first, index) }),
});

/** From a copy to its instance at one level, which changes after `every` copies and starts again after `period` changes. */
const instanceOfCopy = defineArrayLoop({
  reads: ['word'],
  uniforms: 2,
  compute([[copy]], [every, period]) {
    const changes = floor(div(copy, every));
    return { word: sub(changes, mul(period, floor(div(changes, period)))) };
  },
});

const multiply = defineArrayLoop({
  reads: [1, 1],
  compute: ([[a], [b]]) => ({ floats: [[mul(a, b)]] }),
});

/** A column of one level. `every` is how many copies in a row share an instance of it. */
interface LevelColumn {
  readonly set: PlacedSet;
  readonly column: Strided;
  readonly every: number;
}

/** `chosen` lists the copies, unless it is all of them. Tints multiply, and otherwise the nearest level that has a sample gives it. */
export function elementsOfCopies(
  levels: readonly Level<PlacedSet>[],
  count: number,
  chosen?: MatrixList,
): Elements {
  function column(sample: string): Column | undefined {
    const isTint = TINT.includes(sample);
    if (!isTint && !isNamedSample(sample)) return undefined;
    const found: LevelColumn[] = [];
    for (let depth = levels.length - 1, every = 1; depth >= 0; depth--) {
      const { set } = levels[depth];
      const own = set.source && set.columns.column(set.source, sample);
      if (typeof own === 'number') return own;
      if (own) found.push({ set, column: own, every });
      if (own && !isTint) break;
      every *= set.count;
    }
    if (!found.length) return isTint ? 1 : undefined;
    if (levels.length === 1 && !chosen && !levels[0].set.isSelection) return found[0].column;
    return (into, first) => gatherProduct(found, levels.length > 1, chosen, into, first);
  }
  return { count, column };
}

/** Fills `into` with the product of the levels' numbers, for the copies from `start` on. */
function gatherProduct(
  found: readonly LevelColumn[],
  isNested: boolean,
  chosen: MatrixList | undefined,
  into: Float32Array,
  start: number,
): void {
  scratch().within(() => {
    const loaded = found.map(({ set, column }) => ({
      values: scratch().put(column.values) + 4 * column.offset,
      indexes: set.isSelection ? scratch().putWords(set.indexes, 0, set.count) : undefined,
    }));
    scratch().inBatches(into.length, (first, count) => {
      const copies = chosen
        ? scratch().putWords(chosen.indexes, start + first, count)
        : scratch().allocate(count);
      if (!chosen) countFrom(count, copies, start + first);
      const gathered = found.map(({ set, column, every }, at) => {
        const { values, indexes } = loaded[at];
        const places = isNested ? scratch().allocate(count) : copies;
        if (isNested) instanceOfCopy(count, copies, places, every, set.count);
        if (indexes) gatherNumbers(count, places, indexes, places, 1);
        gatherNumbers(count, places, values, places, column.stride);
        return places;
      });
      const [product, ...factors] = gathered;
      for (const factor of factors) multiply(count, product, factor, product);
      scratch().take(product, count, into, first);
    });
  });
}
