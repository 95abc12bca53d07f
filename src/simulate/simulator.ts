// A scene's simulations, as their nodes see them: a result for any time, computed here or in a worker.

import { messageOf } from '../core/errors.ts';
import type { Job } from '../core/jobs.ts';
import type { Item, SceneDocument } from '../document/types.ts';
import type { Problem } from '../geometry/cloud.ts';
import { Services, type SceneVersion } from '../graph/evaluate/version.ts';
import type { Checkpoint } from './cache.ts';
import { SolverHost } from './host.ts';
import { NodeSimulation } from './node-simulation.ts';
import { solverOf, type SolverClass } from './node-solver.ts';
import type { Timeline } from './timeline.ts';

/** One simulation at one time. It does no work until it is asked. */
export interface Outcome {
  /** The same key means the same result. */
  key(): string;
  /** It never throws: a failure is a problem of the item, and gives null, as a time before the start does (E7). */
  result(): unknown;
  /** The frames that end after `from` and by `to`. */
  frames(from: number, to: number): Iterable<Checkpoint>;
  /** What `result` has found wrong. */
  readonly problems?: readonly Problem[];
  /** Whether it stands in for a result that is still being computed elsewhere. */
  readonly isDraft?: boolean;
}

/** Simulates somewhere else. */
export interface Remote {
  /** The latest that it has delivered. Reading its result asks for that of this time. */
  draft(id: string, time: number): Outcome;
  /** The outcome for the open document at that time, if it has been delivered. */
  delivered(id: string, time: number, document: SceneDocument): Outcome | undefined;
  /** These three serve commands, which the player does not have. */
  record?(id: string, job: Job): Promise<Uint8Array>;
  bake?(job: Job): Promise<void>;
  clear?(): Promise<void>;
}

interface Latest {
  readonly timeline: Timeline;
  readonly document: SceneDocument;
  readonly time: number;
  readonly outcome: Outcome;
}

export class Simulator {
  remote?: Remote;
  /** The scene's own simulator, if this one holds the simulations that feed another. */
  private root?: Simulator;
  private readonly simulations = new Map<string, NodeSimulation>();
  /** While nothing changes, a node gives the same object, so that its readers do not run again. */
  private readonly latest = new WeakMap<NodeSimulation, Latest>();
  /** The last version for which the simulations of deleted items were dropped. */
  private swept?: SceneVersion;

  constructor(private readonly services: Services) {}

  get host(): SolverHost {
    return this.services.get(SolverHost);
  }

  set host(host: SolverHost) {
    this.services.set(SolverHost, host);
  }

  /** It is brought up to date with the version. `fallback` serves an item whose type declares no solver. */
  simulationOf(version: SceneVersion, id: string, fallback?: SolverClass): NodeSimulation {
    const item = version.document.items.get(id) as Item;
    const solverClass = solverOf(item) ?? (fallback as SolverClass);
    // A feeder is copied for each simulation that it feeds, so that it can keep step with it. A small one need
    // not be, and a chain of copies would double with each link.
    const shared = solverClass.isLight ? this.root?.simulationOf(version, id) : undefined;
    if (shared?.isSmall) return shared;
    let simulation = this.simulations.get(id);
    if (simulation?.solverClass !== solverClass) {
      simulation = new NodeSimulation(solverClass, this.feederServices());
      this.simulations.set(id, simulation);
    }
    return simulation.update(version, item);
  }

  outcomeAt(version: SceneVersion, id: string, time: number, fallback?: SolverClass): Outcome {
    const { document } = version;
    if (version.allowsDrafts && this.remote) return this.remote.draft(id, time);
    const delivered = this.remote?.delivered(id, time, document);
    if (delivered) return delivered;
    if (this.swept !== version) this.forget((other) => !document.items.has(other));
    this.swept = version;

    const current = (): NodeSimulation => this.simulationOf(version, id, fallback);
    const simulation = current();
    const { timeline } = simulation;
    const last = this.latest.get(simulation);
    if (last?.timeline === timeline && last.time === time && last.document === document)
      return last.outcome;
    const outcome = new LocalOutcome(current, id, time);
    this.latest.set(simulation, { timeline, document, time, outcome });
    return outcome;
  }

  /** The milliseconds that the last step of each simulation took, by item. */
  costs(): [item: string, cost: number][] {
    return [...this.simulations.values()].flatMap((simulation) => simulation.costs());
  }

  /** Drops live frames. */
  forget(matches: (id: string) => boolean = () => true): void {
    for (const id of this.simulations.keys()) if (matches(id)) this.simulations.delete(id);
  }

  /** For an evaluator that reads solvers at times of its own. It gets copies of them, and shares the cache. */
  feederServices(): Services {
    const services = new Services();
    services.set(SolverHost, this.host);
    services.get(Simulator).root = this.root ?? this;
    return services;
  }
}

class LocalOutcome implements Outcome {
  problems: readonly Problem[] = [];

  constructor(
    private readonly simulation: () => NodeSimulation,
    private readonly id: string,
    private readonly time: number,
  ) {}

  key(): string {
    return this.simulation().keyAt(this.time);
  }

  result(): unknown {
    try {
      const simulation = this.simulation();
      const { result, frame } = simulation.resultAt(this.time);
      this.problems = simulation.problemsAt(frame);
      return result;
    } catch (error) {
      this.problems = [{ item: this.id, message: messageOf(error) }];
      return null;
    }
  }

  *frames(from: number, to: number): Iterable<Checkpoint> {
    const simulation = this.simulation();
    const first = Math.max(simulation.clock.stepBefore(from) + 1, 0);
    const last = simulation.clock.stepBefore(to);
    for (let step = first; step <= last; step++) yield simulation.frameAt(step);
  }
}
