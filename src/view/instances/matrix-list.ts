// Affine matrices as an instanced mesh holds them, in an array that serves frame after frame. All the work on
// them is done a batch at a time in WebAssembly.

import { Box3, Matrix4, Vector3 } from 'three';
import { determinant } from '../../kernel/matrix.ts';
import { add, less, mul, sub } from '../../kernel/scalar.ts';
import { defineArrayLoop } from '../../kernel/wasm/array-loop.ts';
import {
  boundMatrices,
  gatherMatrices,
  multiplyMatrices,
} from '../../kernel/wasm/array-routines.ts';
import { sortByBin } from '../../kernel/wasm/counting-sort.ts';
import { BATCH, scratch } from '../../kernel/wasm/scratch.ts';

/** With room for fewer, three.js would hold the matrices as uniforms. */
const LEAST_ROOM = 2000;
const MOST_SPARE_ROOM = 1_000_000;
/** Of a box's size and distance: more than f32 can be off by. */
const MARGIN = 1e-6;

export const MIRROR_X = new Matrix4().makeScale(-1, 1, 1);

/** An instanced mesh cannot grow, and a new one may build a shader again. So it has room to spare. */
const roomFor = (count: number): number =>
  Math.max(count + Math.min(2 * count, MOST_SPARE_ROOM), LEAST_ROOM);

/** Makes up for the rounding of f32. */
export const widened = (box: Box3): Box3 =>
  box.expandByScalar(MARGIN * (box.min.length() + box.max.length()));

export interface Matrices {
  readonly count: number;
  readonly array: Float32Array;
}

/** One matrix as a list. */
export const single = (matrix: readonly number[]): Matrices => ({
  count: 1,
  array: Float32Array.from(matrix),
});

const addToWords = defineArrayLoop({
  reads: ['word'],
  uniforms: 1,
  compute: ([[word]], [term]) => ({ word: add(word, term) }),
});

/** Mirrors a mirrored matrix back along X, and gives 1 for it. */
const unmirror = defineArrayLoop({
  reads: [16],
  compute([matrix]) {
    const isMirrored = less(determinant(matrix), 0);
    const sign = sub(1, mul(2, isMirrored));
    return { floats: [matrix.map((x, at) => (at % 4 ? x : mul(x, sign)))], word: isMirrored };
  },
});

const corner = new Vector3();

export class MatrixList implements Matrices {
  count = 0;
  /** It is replaced when it grows. */
  array = new Float32Array(0);
  /** It rises each time that the list is filled anew. */
  revision = 0;
  /** Whether the list has only some of what it was filled from. `indexes` then says which, in rising order. */
  isSelection = false;
  indexes = new Uint32Array(0);

  /** Empties it, and makes room for so many. */
  clear(room = 0): void {
    this.count = 0;
    this.isSelection = false;
    this.revision++;
    this.reserve(room);
  }

  /** From the scratch memory. */
  append(matrices: number, count: number): void {
    this.reserve(this.count + count);
    scratch().take(matrices, 16 * count, this.array, 16 * this.count);
    this.count += count;
  }

  /** Appends each matrix of a batch to the list that its bin names. Those in the bin after the last are left out. */
  static distribute(
    lists: readonly MatrixList[],
    matrices: number,
    bins: number,
    first: number,
    count: number,
  ): void {
    const order = scratch().allocate(count);
    const ends = sortByBin(count, bins, lists.length + 1, order) / 4;
    const kept = scratch().words[ends + lists.length - 1];
    const sorted = scratch().allocate(16 * kept);
    gatherMatrices(kept, sorted, matrices, order);
    if (first) addToWords(kept, order, order, first);
    for (let bin = 0, start = 0; bin < lists.length; bin++) {
      const end = scratch().words[ends + bin];
      lists[bin].appendSelected(sorted + 64 * start, order + 4 * start, end - start);
      start = end;
    }
  }

  /** Fills it with each outer matrix times each inner one. The inner ones run fastest. */
  multiply(outer: Matrices, inner: Matrices): void {
    this.clear(outer.count * inner.count);
    const outerBatch = Math.max(Math.floor(BATCH / inner.count), 1);
    const multiplyBatch = (first: number, count: number): void => {
      const left = scratch().put(outer.array, 16 * first, 16 * count);
      scratch().inBatches(inner.count, (innerFirst, innerCount) => {
        const right = scratch().put(inner.array, 16 * innerFirst, 16 * innerCount);
        const products = scratch().allocate(16 * count * innerCount);
        multiplyMatrices(count, products, left, right, innerCount);
        this.append(products, count * innerCount);
      });
    };
    scratch().inBatches(outer.count, multiplyBatch, outerBatch);
  }

  /** Fills the first list with the matrices that do not mirror, and the second with the others, mirrored back along X. */
  static splitByMirroring(all: Matrices, sides: readonly MatrixList[]): void {
    for (const side of sides) side.clear();
    scratch().inBatches(all.count, (first, count) => {
      const matrices = scratch().put(all.array, 16 * first, 16 * count);
      const bins = scratch().allocate(count);
      unmirror(count, matrices, matrices, bins);
      MatrixList.distribute(sides, matrices, bins, first, count);
    });
  }

  /** Makes `bounds` a box around all the copies of a box, which is larger than the exact one by a hair. */
  bound(box: Box3, bounds: Box3): Box3 {
    if (!this.count || box.isEmpty()) return bounds.makeEmpty();
    scratch().within(() => {
      const at = scratch().allocate(16) / 4;
      const { floats } = scratch();
      box.getCenter(corner).toArray(floats, at);
      corner.subVectors(box.max, corner).toArray(floats, at + 4);
      floats.fill(Infinity, at + 8, at + 12).fill(-Infinity, at + 12, at + 16);
      scratch().inBatches(this.count, (first, count) =>
        boundMatrices(count, scratch().put(this.array, 16 * first, 16 * count), 4 * at),
      );
      bounds.min.fromArray(scratch().floats, at + 8);
      bounds.max.fromArray(scratch().floats, at + 12);
    });
    return widened(bounds);
  }

  private appendSelected(matrices: number, indexes: number, count: number): void {
    const first = this.count;
    this.isSelection = true;
    this.append(matrices, count);
    if (this.indexes.length < this.count) {
      const larger = new Uint32Array(this.array.length / 16);
      larger.set(this.indexes);
      this.indexes = larger;
    }
    scratch().take(indexes, count, this.indexes, first);
  }

  private reserve(count: number): void {
    if (this.array.length && 16 * count <= this.array.length) return;
    const larger = new Float32Array(16 * roomFor(count));
    larger.set(this.array.subarray(0, 16 * this.count));
    this.array = larger;
  }
}
