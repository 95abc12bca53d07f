// TRANSITION: use columns.run and columns.samplers.
import type { Loop, Sampler } from '../kernel/wasm/loop.ts';
import type { Columns } from './columns.ts';

export class Loops {
  readonly samplers: Sampler[];

  constructor(
    private readonly columns: Columns,
    private readonly uniformsAt: number,
    private readonly threads: number,
  ) {
    this.samplers = columns.samplers;
  }

  run(loop: Loop, first: number, end: number): boolean {
    return this.columns.run(loop, first, end, this.uniformsAt, this.threads);
  }
}
