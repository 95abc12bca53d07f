// A scene's simulations, as the values of their `particles` channels.

import { messageOf } from '../core/errors.ts';
import type { Item, SceneDocument } from '../document/types.ts';
import type { SceneVersion } from '../graph/evaluate/version.ts';
import {
  EMPTY_CLOUD,
  type Cloud,
  type Frame,
  type Particles,
  type Problem,
} from '../geometry/cloud.ts';
import type { Job } from '../core/jobs.ts';
import { isA } from '../kit/registry.ts';
import { MemoryCache } from './cache.ts';
import { isScript } from './sequence.ts';
import { Simulation, type Workshop } from './simulation.ts';
import type { Checkpoint } from './stepper.ts';
import type { Timeline } from './timeline.ts';

/** Simulates somewhere else. */
export interface Remote {
  /** The latest that it has delivered, which asks for better when it is looked at. */
  draft(id: string, time: number): Particles;
  /** The particles of the open document at that time, if they have been delivered. */
  delivered(id: string, time: number, document: SceneDocument): Particles | undefined;
  record(id: string, job: Job): Promise<Uint8Array>;
  bake(job: Job): Promise<void>;
  clear(): Promise<void>;
}

export function simulationsIn({ items }: Pick<SceneDocument, 'items'>): Item[] {
  return [...items.values()].filter((item) => isA(item, 'particleSim'));
}

export class Simulator {
  workshop: Workshop = { cache: new MemoryCache(), threads: 1, steps: 0 };
  remote?: Remote;
  private readonly simulations = new Map<string, Simulation>();
  private readonly latest = new WeakMap<
    Simulation,
    { timeline: Timeline; document: SceneDocument; time: number; particles: Particles }
  >();

  /** It is brought up to date with the version. */
  simulationOf(version: SceneVersion, id: string): Simulation {
    let simulation = this.simulations.get(id);
    if (!simulation) {
      this.simulations.set(id, (simulation = new Simulation(this.workshop)));
      simulation.services.get(Simulator).workshop = this.workshop;
    }
    return simulation.update(version, version.document.items.get(id) as Item);
  }

  particlesAt(version: SceneVersion, id: string, time: number): Particles {
    if (version.allowsDrafts && this.remote) return this.remote.draft(id, time);
    const delivered = this.remote?.delivered(id, time, version.document);
    if (delivered) return delivered;
    this.forget((other) => !version.document.items.has(other));
    const simulation = this.simulationOf(version, id);
    const { timeline } = simulation;
    const last = this.latest.get(simulation);
    if (last?.timeline === timeline && last.time === time && last.document === version.document)
      return last.particles;
    const particles = new Simulated(() => this.simulationOf(version, id), id, time);
    this.latest.set(simulation, { timeline, document: version.document, time, particles });
    return particles;
  }

  /** The milliseconds that each simulation, and each of its filters that is not fused, took in its last step. */
  costs(): [item: string, cost: number][] {
    return [...this.simulations].flatMap(([id, { stepper, timeline }]) =>
      // One that an edit has broken keeps its stepper, and has no timeline.
      ((timeline && stepper?.costs) ?? []).flatMap((cost, at): [string, number][] =>
        cost ? [[timeline.program.members[at]?.placed.item.id ?? id, cost]] : [],
      ),
    );
  }

  /** Drops live particles. */
  forget(matches: (id: string) => boolean = () => true): void {
    for (const id of this.simulations.keys()) if (matches(id)) this.simulations.delete(id);
  }
}

class Simulated implements Particles {
  problems: readonly Problem[] = [];

  constructor(
    private readonly simulation: () => Simulation,
    private readonly id: string,
    private readonly time: number,
  ) {}

  key(): string {
    return this.simulation().keyAt(this.time);
  }

  /** It never throws: a failure is a problem of the simulation's item, and there are no particles (E7). */
  cloud(): Cloud {
    try {
      const simulation = this.simulation();
      const { cloud, frame } = simulation.cloudAt(this.time);
      this.problems = problemsOf(simulation.timeline, this.id, frame);
      return cloud;
    } catch (error) {
      this.problems = [{ item: this.id, message: messageOf(error) }];
      return EMPTY_CLOUD;
    }
  }

  *frames(from: number, to: number): Iterable<Frame> {
    const simulation = this.simulation();
    const [[first], [last]] = [from, to].map((time) => simulation.timeline.stepsAround(time));
    for (let step = Math.max(first + 1, 0); step <= last; step++) yield simulation.frameAt(step);
  }
}

export function problemsOf(timeline: Timeline, id: string, frame?: Checkpoint): Problem[] {
  const { members } = timeline.program;
  const firstEmitter = members.findIndex(({ passes }) =>
    passes.some((pass) => isScript(pass) && pass.emits),
  );
  const early = members.filter(
    ({ passes, index }) =>
      index < firstEmitter &&
      passes.some(({ kind }) => kind === 'newParticle') &&
      !passes.some(({ stage }) => stage === 'post'),
  );
  return [
    ...early.map(({ placed }) => ({
      item: placed.item.id,
      message: 'it comes before every emitter among the filters, so it sees no births',
    })),
    ...(frame?.faults ?? []).map(([filter, message]) => ({
      item: members[filter]?.placed.item.id ?? id,
      message,
    })),
    ...(frame ? timeline.warningsAt(frame.time) : []),
  ];
}

/** The particles of a simulation item. `scene` and `item` are its channels that follow them. */
export function simulate(scene: object, item: string | null, time: number): Particles {
  const version = scene as SceneVersion;
  return version.services.get(Simulator).particlesAt(version, item as string, time);
}
