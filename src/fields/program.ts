// Expressions compiled to SIMD loops, which run over any elements. The elements are copied in, and the
// results out, a chunk at a time.

import { cached } from '../core/arrays.ts';
import { allowedThreads, canShare } from '../core/threads.ts';
import { vouched } from '../geometry/geometry.ts';
import type { Scalar } from '../kernel/expression.ts';
import { sub } from '../kernel/scalar.ts';
import { createMemory, emitLoop, reserve } from '../kernel/wasm/loop.ts';
import type { ColumnWrite, Loop, Sampler } from '../kernel/wasm/loop.ts';
import { transposerOn } from '../kernel/wasm/transpose.ts';
import { flatSampler, samplerOfTexture } from '../media/images/sample.ts';
import { readColumn, type Column, type Elements, type Strided } from './elements.ts';
import { isSrgb, type FieldInputs, type ImageUse } from './inputs.ts';
import { Runner, WORTH_SHARING } from './runner.ts';
import { defaultSample } from './samples.ts';

/** It keeps the columns in the processor's cache. */
const CHUNK = 2048;
/** So many chunks are filled ahead for each thread, so that none runs out of work. */
const CHUNKS_PER_THREAD = 4;
/** Room for a chunk of three numbers side by side. */
const ROWS_SIZE = 12 * CHUNK + 64;

/** The values that one loop computes for the loops after it, by the name of the sample that they read. */
export type Intermediates = ReadonlyMap<string, Scalar>;

export interface ProgramOptions {
  /** A run says whether this was finite for every element. */
  readonly check?: Scalar;
  readonly intermediates?: readonly Intermediates[];
}

export interface Sampled {
  /** All the numbers of each element, side by side. */
  readonly rows: Float32Array;
  /** Whether the check was not finite for some element. */
  readonly isFaulty: boolean;
}

/** Gets a column for each root, which lasts until it returns, from the element `first` on. */
type Take = (results: Float32Array[], first: number, memory: WebAssembly.Memory) => void;

function samplerOfUse(use: ImageUse): Sampler {
  const texture = use.read();
  return texture ? samplerOfTexture(texture, isSrgb(use, texture)) : flatSampler(use.fallback);
}

// Programs have no memories of their own: a page may have only about 120, and helpers never free one that they
// have seen. There is one for threads, and one for each depth to which runs have nested.
let sharedMemory: WebAssembly.Memory | undefined;
const memories: WebAssembly.Memory[] = [];
let depth = 0;

export class Program {
  /** What its results depend on. */
  readonly needs: ReturnType<FieldInputs['needsOf']>;
  private readonly loops: Loop[] = [];
  /** The columns of the results come after those of the samples. */
  private readonly firstResult: number;
  // The memory holds the loops' tables, the uniforms, room for a chunk of rows, and the columns.
  private readonly uniformsAt: number;
  private readonly rowsAt: number;
  private readonly runnerOn = cached(
    (memory: WebAssembly.Memory) => new Runner(memory, memory === sharedMemory),
  );

  constructor(
    private readonly inputs: FieldInputs,
    private readonly roots: readonly Scalar[],
    { check = 0, intermediates = [] }: ProgramOptions = {},
  ) {
    const { samples, uniforms } = inputs;
    const earlier = intermediates.flatMap((values) => [...values.values()]);
    const needs = inputs.needsOf([...earlier, ...roots, check]);
    const isGiven = (name: string): boolean => !intermediates.some((values) => values.has(name));
    this.needs = { ...needs, samples: needs.samples.filter(isGiven) };
    this.firstResult = samples.length;

    let tableAt = 0;
    const addLoop = (writes: ColumnWrite[], signal?: Parameters<typeof emitLoop>[1]): void => {
      const loop = emitLoop(writes, signal, tableAt);
      this.loops.push(loop);
      tableAt += loop.tableSize;
    };
    for (const values of intermediates)
      addLoop([...values].map(([name, value]) => [samples.indexOf(name), value]));
    addLoop(
      roots.map((root, at) => [this.firstResult + at, root]),
      check === 0 ? undefined : [this.firstResult + roots.length, [sub(check, check), 0]],
    );
    this.uniformsAt = tableAt;
    this.rowsAt = 64 * Math.ceil((tableAt + 8 * uniforms.length) / 64);
  }

  /** A whole column for each root. */
  columns(elements: Elements, samplerOf = samplerOfUse): Float32Array[] {
    const columns = this.roots.map(() => new Float32Array(elements.count));
    const take: Take = (results, first) =>
      results.forEach((result, at) => columns[at].set(result, first));
    this.run(elements, take, samplerOf);
    return columns;
  }

  rows(elements: Elements): Sampled {
    const size = this.roots.length;
    const rows = new Float32Array(size * elements.count);
    let mayBeInfinite = size !== 3;
    const interleave: Take = (results, first) =>
      results.forEach((column, part) => {
        const start = size * first + part;
        for (let at = 0; at < column.length; at++) rows[start + size * at] = column[at];
      });
    // Positions are most of what comes out, so SIMD interleaves vectors.
    const interleaveVectors: Take = ([x, y, z], first, memory) => {
      const { join } = transposerOn(memory);
      if (join(this.rowsAt, x.length, x.byteOffset, y.byteOffset, z.byteOffset))
        mayBeInfinite = true;
      rows.set(new Float32Array(memory.buffer, this.rowsAt, 3 * x.length), 3 * first);
    };
    const isFinite = this.run(elements, size === 3 ? interleaveVectors : interleave);
    return { rows: mayBeInfinite ? rows : vouched(rows), isFaulty: !isFinite };
  }

  /** Says whether the check was finite throughout. */
  run(elements: Elements, taker: Take, samplerOf = samplerOfUse): boolean {
    const { inputs, needs, loops, uniformsAt, firstResult } = this;
    const { count } = elements;
    // These may evaluate nodes that run programs of their own, so they come before the memory is touched.
    const numbers = needs.uniforms.map((uniform) => uniform.read());
    const samplers = needs.images.map((use) => samplerOf(use));
    const columns = needs.samples.map((name) => elements.column(name) ?? defaultSample(name));

    const wanted = inputs.threads ?? allowedThreads();
    const isShared = wanted > 1 && count >= WORTH_SHARING && !depth && canShare();
    const runner = this.runnerOn(
      isShared ? (sharedMemory ??= createMemory(true)) : (memories[depth] ??= createMemory()),
    );
    const threads = isShared ? wanted : 1;
    const ringLength = isShared ? CHUNKS_PER_THREAD * threads : 1;
    const base = this.rowsAt + ROWS_SIZE;
    // The extra cache line keeps the columns from competing for the same ones.
    const stride = 4 * CHUNK * ringLength + 64;
    reserve(runner.memory, base + (firstResult + this.roots.length + 1) * stride);

    const { buffer } = runner.memory;
    const uniforms = new Float64Array(buffer, uniformsAt, inputs.uniforms.length);
    needs.uniforms.forEach(
      (uniform, at) => (uniforms[inputs.uniforms.indexOf(uniform)] = numbers[at]),
    );
    needs.images.forEach((use, at) => (runner.samplers[inputs.images.indexOf(use)] = samplers[at]));
    const addresses = needs.samples.map((name) => base + stride * inputs.samples.indexOf(name));
    const fill = fillerOf(runner.memory, columns, addresses, this.rowsAt);
    const take = (first: number, length: number, at: number): void => {
      const resultOf = (_: Scalar, root: number): Float32Array =>
        new Float32Array(buffer, base + stride * (firstResult + root) + 4 * at, length);
      taker(this.roots.map(resultOf), first, runner.memory);
    };

    const span = { first: 0, end: count, chunkLength: CHUNK, base, stride };
    depth++;
    try {
      return !runner.run({
        ...span,
        loops,
        uniformsAt,
        threads,
        stream: { ringLength, fill, take },
      });
    } finally {
      depth--;
      if (runner.isSpoiled) sharedMemory = undefined;
    }
  }
}

/** Gives the function that copies a chunk of each column to its address. */
function fillerOf(
  memory: WebAssembly.Memory,
  columns: readonly Column[],
  addresses: readonly number[],
  rowsAt: number,
): (first: number, length: number, at: number) => void {
  const floats = new Float32Array(memory.buffer);
  const vectors = wholeVectorsAmong(columns);
  const singles = [...columns.keys()].filter((at) => !vectors.some((xyz) => xyz.includes(at)));
  return (first, length, at) => {
    for (const xyz of vectors) {
      const { values } = columns[xyz[0]] as Strided;
      floats.set(values.subarray(3 * first, 3 * (first + length)), rowsAt / 4);
      const [x, y, z] = xyz.map((column) => addresses[column] + 4 * at);
      transposerOn(memory).split(rowsAt, length, x, y, z);
    }
    for (const column of singles) {
      const start = addresses[column] / 4 + at;
      readColumn(columns[column], floats.subarray(start, start + length), first);
    }
    // A loop takes four elements at a time, and those past the end must not fail the check. Any more would be the next chunk's.
    for (const address of length % 4 ? addresses : []) {
      const end = address / 4 + at + length;
      floats.fill(floats[end - 1], end, end + 4 - (length % 4));
    }
  };
}

/** The indexes of each three columns that are the X, Y and Z of one array, which SIMD can split. */
function wholeVectorsAmong(columns: readonly Column[]): number[][] {
  const byArray = new Map<Strided['values'], number[]>();
  columns.forEach((column, index) => {
    if (typeof column !== 'object' || !('stride' in column) || column.stride !== 3) return;
    const xyz = byArray.get(column.values) ?? [-1, -1, -1];
    xyz[column.offset] = index;
    byArray.set(column.values, xyz);
  });
  return [...byArray.values()].filter((xyz) => !xyz.includes(-1));
}
