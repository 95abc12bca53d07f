// Expressions compiled to run for one element at a time, as the path tracer needs at each hit.

import type { Scalar } from '../kernel/expression.ts';
import {
  createMemory,
  emitLoop,
  instantiateLoop,
  moduleOfLoop,
  reserve,
} from '../kernel/wasm/loop.ts';
import type { LoopExports, Sampler } from '../kernel/wasm/loop.ts';

/** Each column is one group of four lanes, and only the first lane counts. */
export const LANES = 4;

/** A page may have only about 120 memories, so programs lie one after another in a memory of this many bytes. */
const ARENA_SIZE = 2 ** 21;
let arena: { readonly memory: WebAssembly.Memory; used: number } | undefined;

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
    let code = emitLoop(writes, undefined, arena?.used);
    const size = code.tableSize + 4 * length;
    // Growing a memory would empty the views of the programs in it. A full one is freed with the last of them.
    if (!arena || arena.used + size > ARENA_SIZE) {
      if (arena) code = emitLoop(writes);
      arena = { memory: createMemory(), used: 0 };
      reserve(arena.memory, Math.max(size, ARENA_SIZE));
    }
    const { memory, used } = arena;
    arena.used += size;
    this.loop = instantiateLoop(moduleOfLoop(code, false), memory, samplers, 0, 1);
    this.loop.prepare(0);
    this.samples = new Float32Array(memory.buffer, used + code.tableSize, length);
    this.results = this.samples.subarray(LANES * firstResult);
  }

  run(): void {
    this.loop.run(0, 1, this.samples.byteOffset, 4 * LANES);
  }
}
