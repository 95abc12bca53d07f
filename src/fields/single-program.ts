// Expressions compiled to run for one element at a time, as the path tracer needs at each hit.

import { Lru } from '../core/lru.ts';
import type { Scalar } from '../kernel/expression.ts';
import {
  createMemory,
  emitLoop,
  instantiateLoop,
  moduleOfLoop,
  reserve,
} from '../kernel/wasm/loop.ts';
import type { Loop, LoopExports, Sampler } from '../kernel/wasm/loop.ts';

/** Each column is one group of four lanes, and only the first lane counts. */
export const LANES = 4;

/** A page may have only about 120 memories, so programs lie one after another in a memory of this many bytes. */
const ARENA_SIZE = 2 ** 21;
const LOOPS_KEPT = 64;

/** Growing its memory would empty the views of the programs in it, so a full one is left to them. */
class Arena {
  readonly memory = createMemory();
  /** A loop's code holds the address of its table, so the next frame's materials reuse both. */
  readonly loops = new Lru<string, Loop>(LOOPS_KEPT);
  used = 0;

  constructor(size: number) {
    reserve(this.memory, size);
  }

  allocate(size: number): number {
    this.used += size;
    return this.used - size;
  }
}

let latest: Arena | undefined;

export class SingleProgram {
  /** Sample n goes to `LANES * n`. One more place, after the last, may take what nothing asks for. */
  readonly samples: Float32Array;
  /** Result n is at `LANES * n`. */
  readonly results: Float32Array;
  private readonly loop: LoopExports;

  /** The roots have no uniforms. */
  constructor(roots: readonly Scalar[], sampleCount: number, samplers: readonly Sampler[]) {
    const firstResult = sampleCount + 1;
    const writes = roots.map((root, at) => [firstResult + at, root] as const);
    const length = LANES * (firstResult + roots.length);
    const { text, tableSize } = emitLoop(writes);
    const size = tableSize + 4 * length;
    if (!latest || latest.used + size > ARENA_SIZE) latest = new Arena(Math.max(size, ARENA_SIZE));
    const arena = latest;
    const code = arena.loops.getOrCreate(text, () =>
      emitLoop(writes, undefined, arena.allocate(tableSize)),
    );
    this.loop = instantiateLoop(moduleOfLoop(code, false), arena.memory, samplers, 0, 1);
    this.loop.prepare(0);
    this.samples = new Float32Array(arena.memory.buffer, arena.allocate(4 * length), length);
    this.results = this.samples.subarray(LANES * firstResult);
  }

  run(): void {
    this.loop.run(0, 1, this.samples.byteOffset, 4 * LANES);
  }
}
