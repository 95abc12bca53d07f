// The live particles: columns of equal length in one WebAssembly memory, after the loops' own table.

import { Runner } from '../../fields/runner.ts';
import { createMemory, MAX_PAGES, PAGE_SIZE, reserve } from '../../kernel/wasm/loop.ts';
import type { Loop, Sampler } from '../../kernel/wasm/loop.ts';
import { columnsOf, initialOf } from '../../kit/features.ts';
import { FIRST_COLUMN, ID_COLUMN, SIGNAL_COLUMN } from './step-plan.ts';
import { closeGaps } from './sweeps.ts';

/** Even one thread calls a loop chunk by chunk: an engine optimises a function only between calls. */
const CHUNK = 8192;
const GROWTH = 1.3;

export class Columns {
  readonly memory: WebAssembly.Memory;
  /** For the loops that read images, by the number of the image. */
  readonly samplers: Sampler[];
  count = 0;
  /** From one column to the next, in bytes. */
  stride = 0;
  readonly runner: Runner;
  /** The memory before the first column, where the uniforms are. It lasts as long as the columns' arrays. */
  head!: Float64Array;
  private views: Float32Array[] = [];
  private wholes: Uint32Array[] = [];
  private readonly features = new Map<string, readonly Float32Array[]>();

  /** `base` is the address of the first column. */
  constructor(
    readonly names: readonly string[],
    readonly base: number,
    readonly isShared: boolean,
  ) {
    this.memory = createMemory(isShared);
    this.runner = new Runner(this.memory, isShared);
    this.samplers = this.runner.samplers;
    this.reserve(1);
  }

  /** The most particles that the memory can ever hold. */
  get limit(): number {
    return (
      Math.floor((MAX_PAGES * PAGE_SIZE - this.base) / 4 / (FIRST_COLUMN + this.names.length)) - 64
    );
  }

  /** These arrays run past `count`, and last until the next `resize`. */
  get ids(): Uint32Array {
    return this.wholes[ID_COLUMN];
  }

  get signals(): Float32Array {
    return this.views[SIGNAL_COLUMN];
  }

  column(name: string): Float32Array | undefined {
    const index = this.names.indexOf(name);
    return index < 0 ? undefined : this.views[FIRST_COLUMN + index];
  }

  /** Those of a feature's columns that are stored. */
  ofFeature(feature: string): Float32Array[] {
    const found =
      this.features.get(feature) ?? columnsOf(feature).flatMap((name) => this.column(name) ?? []);
    this.features.set(feature, found);
    return found.slice();
  }

  /** Runs a loop on the particles from `first` to `end`, and says whether any gave a signal. */
  run(loop: Loop, first: number, end: number, uniformsAt: number, threads: number): boolean {
    if (first >= end) return false;
    const { base, stride } = this;
    return this.runner.run({
      first,
      end,
      chunkLength: CHUNK,
      base,
      stride,
      loops: [loop],
      uniformsAt,
      threads,
    });
  }

  /** Particles that are added have every feature at its default. */
  resize(count: number): void {
    this.reserve(count);
    this.signals.fill(0, this.count, count);
    this.names.forEach((name, index) =>
      this.views[FIRST_COLUMN + index].fill(initialOf(name), this.count, count),
    );
    this.count = count;
  }

  /** Closes the gaps that these leave, given in rising order. The rest keep their order. */
  remove(indexes: Uint32Array, names: readonly string[]): void {
    const { count } = this;
    closeGaps(this.memory, this.ids, indexes, count);
    for (const name of names)
      closeGaps(this.memory, this.wholes[FIRST_COLUMN + this.names.indexOf(name)], indexes, count);
    this.count -= indexes.length;
  }

  /** Arrays of these lengths after the columns. They hold anything, and last until the next call or `resize`. */
  spare(lengths: readonly number[]): Uint32Array[] {
    let end = this.base + this.views.length * this.stride;
    const starts = lengths.map((length) => {
      const start = end;
      end += 64 * Math.ceil(length / 16);
      return start;
    });
    if (end > MAX_PAGES * PAGE_SIZE)
      throw new Error(`${this.count} particles and their filters need more than 2 GB of memory`);
    if (end > this.memory.buffer.byteLength) {
      reserve(this.memory, end);
      this.createViews();
    }
    return starts.map((start, at) => new Uint32Array(this.memory.buffer, start, lengths[at]));
  }

  private reserve(count: number): void {
    // A loop may write three elements past the end.
    if (4 * (count + 4) <= this.stride) return;
    const capacity = Math.min(this.limit, Math.max(count, (GROWTH * this.stride) / 4)) + 4;
    // An odd number of cache lines keeps the columns from competing for the same ones.
    const stride = 64 * (Math.ceil(capacity / 16) | 1);
    const length = FIRST_COLUMN + this.names.length;
    reserve(this.memory, this.base + length * stride);

    const { buffer } = this.memory;
    for (let index = length - 1; index > 0; index--) {
      const from = this.base + index * this.stride;
      new Uint8Array(buffer).copyWithin(this.base + index * stride, from, from + 4 * this.count);
    }
    this.stride = stride;
    this.createViews();
  }

  private createViews(): void {
    const { stride } = this;
    const { buffer } = this.memory;
    this.head = new Float64Array(buffer, 0, this.base / 8);
    this.features.clear();
    this.views = Array.from(
      { length: FIRST_COLUMN + this.names.length },
      (_, index) => new Float32Array(buffer, this.base + index * stride, stride / 4),
    );
    this.wholes = this.views.map(
      ({ byteOffset }) => new Uint32Array(buffer, byteOffset, stride / 4),
    );
  }
}
