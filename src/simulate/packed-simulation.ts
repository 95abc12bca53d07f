// A simulation whose state is a few numbers, as a spring's is. A step takes microseconds, so a key, a cache
// entry or a trip to a worker for each would cost more than it saves. All its steps lie in one entry.

import { Simulation, type Solver, type SolverHost } from './host.ts';

/** The cache measures a growing entry again after so many steps. */
const MEASURE_INTERVAL = 128;
const ENTRY_BYTES = 1024;

interface States {
  /** One state after another. */
  readonly numbers: number[];
  /** The length of each. */
  size: number;
}

export class PackedSimulation<Inputs> extends Simulation<number[], Inputs> {
  /** They stay in use here even if the cache drops them. */
  private readonly states: States;

  /** `key` covers all that can influence any step (S4). */
  constructor(
    private readonly host: SolverHost,
    protected readonly solver: Solver<number[], Inputs>,
    private readonly key: string,
  ) {
    super();
    this.states = (host.cache.memory.get(key)?.value as States) ?? { numbers: [], size: 1 };
  }

  protected get lastKnown(): number {
    return this.states.numbers.length / this.states.size - 1;
  }

  protected resumable(step: number): number[] {
    const { numbers, size } = this.states;
    return numbers.slice(step * size, (step + 1) * size);
  }

  protected store(step: number, state: number[]): void {
    const { states, host } = this;
    if (!step) states.size = state.length;
    const { numbers, size } = states;
    if (state.length !== size)
      throw new Error(`its state began with ${size} numbers, and now has ${state.length}`);
    numbers.push(...state);
    host.packedSteps++;
    if (step % MEASURE_INTERVAL === 0)
      host.cache.memory.set(this.key, { value: states, size: 8 * numbers.length + ENTRY_BYTES });
  }
}
