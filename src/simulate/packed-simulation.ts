// A simulation whose state is a few numbers, as a spring's is. A step takes microseconds, so a key, a cache
// entry or a trip to a worker for each would cost more than it saves. All its steps lie in one entry.

import { Simulation, type Solver, type SolverHost } from './host.ts';

/** The cache measures a growing entry again after so many steps. */
const MEASURE_INTERVAL = 128;
const ENTRY_BYTES = 1024;

export class PackedSimulation<Inputs> extends Simulation<number[], Inputs> {
  /** The states so far, one after another. They stay in use here even if the cache drops them. */
  private readonly numbers: number[];

  /** `key` covers all that can influence any step (S4), and `size` is the length of a state. */
  constructor(
    private readonly host: SolverHost,
    protected readonly solver: Solver<number[], Inputs>,
    private readonly key: string,
    private readonly size: number,
  ) {
    super();
    this.numbers = (host.cache.memory.get(key)?.value as number[] | undefined) ?? [];
  }

  protected get lastKnown(): number {
    return this.numbers.length / this.size - 1;
  }

  protected resumable(step: number): number[] {
    return this.numbers.slice(step * this.size, (step + 1) * this.size);
  }

  protected store(step: number, state: number[]): void {
    const { numbers, host, size } = this;
    if (state.length !== size)
      throw new Error(`its state began with ${size} numbers, and now has ${state.length}`);
    numbers.push(...state);
    host.packedSteps++;
    if (step % MEASURE_INTERVAL === 0)
      host.cache.memory.set(this.key, { value: numbers, size: 8 * numbers.length + ENTRY_BYTES });
  }
}
