// Runs SIMD loops over columns in one WebAssembly memory. Particles, deformers, operators and bakes
// all run their fields through it.

import { Lru } from '../core/lru.ts';
import { choicesOf, instantiateLoop, moduleOfLoop } from '../kernel/wasm/loop.ts';
import type { Loop, Sampler } from '../kernel/wasm/loop.ts';
import { runChunks, trackSharedMemory } from './chunks.ts';
import type { LoopInstance, Span, Stream } from './chunks.ts';

/** From this many elements on, a loop is compiled again for each setting of its switches. */
const WORTH_SPECIALIZING = 50_000;
const COPIES_KEPT = 16;
/** Fewer elements are done before a helper thread has woken. */
export const WORTH_SHARING = 32_768;

export interface Run extends Span {
  /** They run in turn on each chunk. Their tables must not overlap. */
  readonly loops: readonly Loop[];
  /** The address of the uniforms, as f64. */
  readonly uniformsAt: number;
  readonly threads: number;
  /** Left out, the elements lie in the memory and are changed in place. */
  readonly stream?: Stream;
}

interface Variants {
  readonly general: LoopInstance;
  /** By the cases that the switches take. */
  readonly copies: Lru<string, LoopInstance>;
  copiesMade: number;
  lastKey?: string;
}

let instanceCount = 0;

export class Runner {
  /** By the number of the image. */
  readonly samplers: Sampler[] = [];
  private readonly variants = new Map<Loop, Variants>();

  constructor(
    readonly memory: WebAssembly.Memory,
    readonly isShared = false,
  ) {}

  /** Says whether any element gave a signal. */
  run(run: Run): boolean {
    const { loops, uniformsAt, threads, stream } = run;
    const count = run.end - run.first;
    if (count <= 0) return false;
    if (this.isShared) trackSharedMemory(this.memory);
    const instances = loops.map((loop) => this.prepare(loop, uniformsAt, count));
    const isShared = this.isShared && count >= WORTH_SHARING;
    return runChunks(instances, this, run, isShared ? threads : 1, stream);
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

    const choices = choicesOf(loop, this.memory);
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
