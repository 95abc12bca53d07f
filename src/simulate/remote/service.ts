// What a simulation worker does, for the editor and the player alike. Each call works for a short while and says
// how far it got, so the caller can change its mind between any two (S7). Calls must not overlap.

import { messageOf } from '../../core/errors.ts';
import { checkStepCount } from '../../core/limits.ts';
import { Store } from '../../document/store.ts';
import { emptyDocument } from '../../document/types.ts';
import type { Problem } from '../../geometry/cloud.ts';
import { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { Services, type SceneVersion } from '../../graph/evaluate/version.ts';
import { compile } from '../../graph/plan/compile.ts';
import { loadTypes } from '../../kit/registry.ts';
import { loadDecoders } from '../../media/images/decode.ts';
import type { Checkpoint, MemoryCache } from '../cache.ts';
import type { NodeSimulation } from '../node-simulation.ts';
import { simulationsIn } from '../node-solver.ts';
import { ParticleSolver } from '../particles/solver.ts';
import { copyOf } from '../plain-data.ts';
import { Simulator } from '../simulator.ts';
import { applyUpdate, type Update } from './mirror.ts';

/** In milliseconds: how long one call works. */
const SLICE = 120;
/** On the way to a time, a large frame is shown at most once in so many milliseconds. */
const PREVIEW_INTERVAL = 1500;

export interface Request {
  readonly id: string;
  /** Left out, the item is a solver. With it, the item is one that reads a solver at other times, as a spring does. */
  readonly channel?: string;
  readonly time: number;
  /** Whether a result from a moment close by will do. */
  readonly isLoose: boolean;
  /** Whether the frames on the way to the time are left unshown. */
  readonly skipsPreviews?: boolean;
  /** The key of the result that the caller has. */
  readonly held?: string;
}

export interface Delivery {
  /** Only the exact result has one. */
  readonly key?: string;
  /** Left out, the one that is held stays. Null is for a failure, and for a time before the start. */
  readonly result?: unknown;
  readonly problems?: readonly Problem[];
  /** How much of the way to the time has been simulated. */
  readonly share: number;
}

/** A cache that may have a slower store behind its memory. */
export interface WorkerCache extends MemoryCache {
  isStored(key: string): boolean;
  /** Says whether the frame is in memory now. */
  load(key: string): Promise<boolean>;
}

export class DeliveryService<Cache extends WorkerCache = WorkerCache> {
  protected readonly store = new Store(emptyDocument());
  private readonly services = new Services();
  protected readonly simulator = this.services.get(Simulator);
  protected version: SceneVersion;
  /** Springs and delays read solvers at times of their own, so they have their own copies of them. */
  protected readonly readerServices: Services;
  private readers?: { readonly evaluator: Evaluator; readonly version: SceneVersion };
  private deadline = 0;
  private nextPreview = 0;

  constructor(
    protected readonly cache: Cache,
    threads: number,
  ) {
    this.simulator.host.cache = cache;
    this.version = { document: this.store, overrides: () => [], services: this.services, threads };
    this.readerServices = this.simulator.feederServices();
  }

  update(update: Update): void {
    applyUpdate(this.store, update);
    this.version = { ...this.version, overrides: () => update.overrides };
    this.simulator.forget((id) => !this.store.items.has(id));
  }

  async deliver(request: Request): Promise<Delivery> {
    await this.begin();
    try {
      const { id, channel, time } = request;
      return channel === undefined ? await this.approach(request) : this.lookUp(id, channel, time);
    } catch (error) {
      return {
        key: '',
        result: null,
        problems: [{ item: request.id, message: messageOf(error) }],
        share: 1,
      };
    }
  }

  protected async begin(): Promise<void> {
    const { assets, items } = this.store;
    await Promise.all([loadDecoders(assets.values()), loadTypes(items.values())]);
    this.deadline = performance.now() + SLICE;
  }

  protected get isLate(): boolean {
    return performance.now() > this.deadline;
  }

  private lookUp(item: string, channel: string, time: number): Delivery {
    const { version } = this;
    if (this.readers?.version !== version) {
      const { memo, machine } = this.readers?.evaluator ?? {};
      const own = { ...version, services: this.readerServices };
      this.readers = {
        evaluator: new Evaluator(compile(this.store.items), own, memo, machine),
        version,
      };
    }
    const answer = this.readers.evaluator.answerAt({ item, channel }, time, () => this.isLate);
    return answer ? { key: '', result: answer, share: 1 } : { share: 0 };
  }

  private async approach(request: Request): Promise<Delivery> {
    const { id, time, isLoose, skipsPreviews, held } = request;
    // Only a node that calls `simulate` asks without having declared a solver.
    const simulation = this.simulator.simulationOf(this.version, id, ParticleSolver);
    const { timeline, clock, solver } = simulation;
    const deliveryOf = (before: Checkpoint, after: Checkpoint, share = 1): Delivery => ({
      result: copyOf(solver.blend(before, after, time)),
      problems: simulation.problemsAt(after),
      share,
    });
    const exact = clock.stepsAt(time);
    const last = exact.at(-1);
    if (last === undefined)
      return { key: '', result: null, problems: simulation.problemsAt(), share: 1 };
    if (!this.findsKeys(simulation, last)) return { share: 0 };
    const key = simulation.keyAt(time);
    if (key === held) return { key, share: 1 };

    const steps = (isLoose && this.storedAround(simulation, time)) || exact;
    const frames: Checkpoint[] = [];
    for (const step of steps) {
      const frame = await this.reach(simulation, step);
      const isLarge = solver.isLarge?.(frame);
      if (frame.key !== timeline.keyAt(step)) {
        const share = (frame.time - clock.start) / (clock.timeOf(last + 1) - clock.start);
        if (skipsPreviews) return { share };
        if (!isLoose && isLarge && performance.now() < this.nextPreview) return { share };
        this.nextPreview = performance.now() + PREVIEW_INTERVAL;
        return deliveryOf(frame, frame, share);
      }
      if (isLoose && isLarge) return deliveryOf(frame, frame);
      if (!isLoose) this.cache.keep(frame);
      // The next step may overwrite it.
      if (step !== steps.at(-1) && !this.cache.has(frame.key)) this.cache.put(copyOf(frame));
      frames.push(this.cache.get(frame.key) ?? frame);
    }
    const isExact = String(steps) === String(exact);
    return { ...deliveryOf(frames[0], frames[frames.length - 1]), key: isExact ? key : undefined };
  }

  /** The nearest stored steps on either side of a time, if they are within a frame of it. */
  private storedAround({ timeline, clock }: NodeSimulation, time: number): number[] | undefined {
    const reach = Math.min(Math.ceil(clock.rate / timeline.fps), 100);
    const nearest = (from: number, way: number): number | undefined =>
      Array.from({ length: reach }, (_, offset) => from + way * offset).find(
        (step) => step >= 0 && this.cache.isStored(timeline.keyAt(step)),
      );
    const first = nearest(clock.stepBefore(time), -1);
    const last = first === undefined ? undefined : nearest(clock.stepAfter(time), 1);
    return first === undefined || last === undefined ? undefined : [...new Set([first, last])];
  }

  /** Gives that step, or the one that there was time for. */
  protected async reach(simulation: NodeSimulation, step: number): Promise<Checkpoint> {
    const key = simulation.timeline.keyAt(step);
    const known = await this.loadLatest(simulation, step);
    if (known === step) return simulation.frameAt(step);
    await this.loadFeeders(simulation, simulation.clock.timeOf(Math.max(known, 0)));
    return this.cache.get(key) ?? simulation.advance(step, this.deadline);
  }

  /** Loads the frames from which the simulations that feed this one can go on with it. */
  private async loadFeeders({ timeline, live }: NodeSimulation, time: number): Promise<void> {
    if (live?.time === time) return;
    for (const { id } of simulationsIn({ items: timeline.sources }).slice(1)) {
      const feeder = this.simulator.simulationOf(this.version, id);
      await this.loadLatest(feeder, feeder.clock.stepBefore(time));
    }
  }

  /** Gives the latest step up to `step` that is in memory afterwards, or −1. */
  private async loadLatest({ timeline, live }: NodeSimulation, step: number): Promise<number> {
    for (; step >= 0; step--) {
      const key = timeline.keyAt(step);
      if (live?.key === key) break;
      if ((this.cache.has(key) || this.cache.isStored(key)) && (await this.cache.load(key))) break;
    }
    return Math.max(step, -1);
  }

  /** Works out keys up to a step, and says whether there was time for all. */
  protected findsKeys({ timeline }: NodeSimulation, step: number): boolean {
    checkStepCount(step);
    while (timeline.keyCount <= step) {
      timeline.keyAt(timeline.keyCount);
      if (this.isLate) break;
    }
    return timeline.keyCount > step;
  }
}
