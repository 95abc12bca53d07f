// Expressions compiled to run for one element at a time, as the path tracer needs at each hit.

import type { Scalar } from '../kernel/expression.ts';
import { createMemory, emitLoop, reserve } from '../kernel/wasm/loop.ts';
import type { LoopExports, Sampler } from '../kernel/wasm/loop.ts';
import { Runner } from './runner.ts';

/** Each column is one group of four lanes, and only the first lane counts. */
export const LANES = 4;

export class SingleProgram {
  /** Sample n goes to `LANES * n`. One more place, after the last, may take what nothing asks for. */
  readonly samples: Float32Array;
  /** Result n is at `LANES * n`. */
  readonly results: Float32Array;
  private readonly loop: LoopExports;

  /** The roots have no uniforms. */
  constructor(roots: readonly Scalar[], sampleCount: number, samplers: readonly Sampler[]) {
    const firstResult = sampleCount + 1;
    const code = emitLoop(roots.map((root, at) => [firstResult + at, root]));
    const length = LANES * (firstResult + roots.length);
    const runner = new Runner(createMemory());
    reserve(runner.memory, code.tableSize + 4 * length);
    for (const sample of samplers) {
      runner.samplers.push((u, v, into, at, stride) => {
        if (at % LANES === 0) sample(u, v, into, at, stride);
      });
    }
    this.loop = runner.prepare(code, 0, 1).exports;
    this.samples = new Float32Array(runner.memory.buffer, code.tableSize, length);
    this.results = this.samples.subarray(LANES * firstResult);
  }

  run(): void {
    this.loop.run(0, 1, this.samples.byteOffset, 4 * LANES);
  }
}
