// Runs SIMD loops over columns in one WebAssembly memory. Particles, deformers, operators and bakes
// all run their fields through it, and particles their tasks.

import { Lru } from '../core/lru.ts';
import { choicesOf, instantiateLoop, moduleOfLoop } from '../kernel/wasm/loop.ts';
import type { Loop, LoopExports, Sampler } from '../kernel/wasm/loop.ts';
import { HelperLost, runChunks, shareChunks, type Stream } from './chunks.ts';
import { imageForHelpers, inTurn, trackSharedMemory, type Chunks } from './helpers.ts';
import type { Task } from './task.ts';

/** From this many elements on, a loop is compiled again for each setting of its switches. */
const WORTH_SPECIALIZING = 50_000;
const COPIES_KEPT = 16;
/** Fewer elements are done before a helper thread has woken. */
export const WORTH_SHARING = 32_768;
/** A task gets a thread for every so many of its chunks. */
const CHUNKS_PER_THREAD = 2;

export interface Run extends Chunks {
  /** The address of the first column, and the bytes from one to the next. */
  readonly base: number;
  readonly stride: number;
  /** They run in turn on each chunk. Their tables must not overlap. */
  readonly loops: readonly Loop[];
  /** The address of the uniforms, as f64. */
  readonly uniformsAt: number;
  readonly threads: number;
  /** Whether a chunk takes as long as a task's, so that a few are worth sharing. */
  readonly isCostly?: boolean;
  /** Left out, the elements lie in the memory and are changed in place. */
  readonly stream?: Stream;
}

/** A loop's module, instantiated on a memory. */
interface LoopInstance {
  /** No other pair of module and memory has it. */
  readonly id: number;
  readonly module: WebAssembly.Module;
  readonly exports: LoopExports;
}

interface Variants {
  readonly general: LoopInstance;
  /** By the cases that the switches take. */
  readonly copies: Lru<string, LoopInstance>;
  copiesMade: number;
  lastKey?: string;
}

let instanceCount = 0;

const threadsFor = ({ first, end, chunkLength }: Chunks): number =>
  Math.floor((end - first) / chunkLength / CHUNKS_PER_THREAD);

export class Runner {
  /** By the number of the image. */
  readonly samplers: Sampler[] = [];
  /** Whether a helper was given up that may yet write to the memory, which must then be used no more. */
  isSpoiled = false;
  private words: Uint32Array = new Uint32Array();
  private readonly variants = new Map<Loop, Variants>();

  constructor(
    readonly memory: WebAssembly.Memory,
    readonly isShared = false,
  ) {}

  /** Says whether any element gave a signal. */
  run(run: Run): boolean {
    const { loops, uniformsAt, stream, base, stride } = run;
    const count = run.end - run.first;
    if (count <= 0) return false;
    if (this.isShared) trackSharedMemory(this.memory);
    const instances = loops.map((loop) => this.prepare(loop, uniformsAt, count));
    const exports = instances.map((instance) => instance.exports);
    const runLoops = inTurn(exports, base, stride);
    const worthwhile = run.isCostly ? threadsFor(run) : count < WORTH_SHARING ? 1 : Infinity;
    const threads = Math.min(run.threads, worthwhile);
    if (!this.isShared || threads < 2) return runChunks(runLoops, run, stream);
    const work = {
      loops: instances.map(({ id, module }) => ({ id, module })),
      memory: this.memory,
      images: this.samplers.map(imageForHelpers),
      base,
      stride,
    };
    return this.share(runLoops, work, run, threads, stream);
  }

  /** Runs a task on the elements from `first` up to `end`, and says whether any gave a signal. */
  runTask<Data>(task: Task<Data>, data: Data, first: number, end: number, most: number): boolean {
    const { chunkLength } = task;
    const chunks = { first, end, chunkLength };
    const run = (from: number, to: number): unknown => task.run(data, from, to);
    const threads = Math.min(most, threadsFor(chunks));
    if (!this.isShared || threads < 2) return runChunks(run, chunks);
    trackSharedMemory(this.memory);
    return this.share(run, { task: task.id, data }, chunks, threads);
  }

  private share(...given: Parameters<typeof shareChunks>): boolean {
    try {
      return shareChunks(...given);
    } catch (error) {
      this.isSpoiled ||= error instanceof HelperLost;
      throw error;
    }
  }

  /** Fills a loop's table from the uniforms, and gives the variant of it that suits so many elements. */
  private prepare(loop: Loop, uniformsAt: number, count: number): LoopInstance {
    const variants = this.variants.get(loop) ?? {
      general: this.instantiate(loop),
      copies: new Lru<string, LoopInstance>(COPIES_KEPT),
      copiesMade: 0,
    };
    this.variants.set(loop, variants);
    const { general, copies, lastKey } = variants;
    general.exports.prepare(uniformsAt);
    if (count < WORTH_SPECIALIZING || !loop.switches.length) return general;

    const { buffer } = this.memory;
    if (this.words.buffer !== buffer) this.words = new Uint32Array(buffer);
    const choices = choicesOf(loop, this.words);
    const key = choices.join();
    variants.lastKey = key;
    // Switches that never come to rest would compile in every run, so in the end a setting must last for two.
    if (!copies.has(key) && variants.copiesMade >= COPIES_KEPT && key !== lastKey) return general;
    return copies.getOrCreate(key, () => {
      variants.copiesMade++;
      return this.instantiate(loop.specialize(choices));
    });
  }

  private instantiate(code: Pick<Loop, 'text'>): LoopInstance {
    const module = moduleOfLoop(code, this.isShared);
    const exports = instantiateLoop(module, this.memory, this.samplers);
    return { id: instanceCount++, module, exports };
  }
}
