// What the simulation worker does. Each call works for a short while and says how far it got, so the
// editor can change its mind between any two (S7). Calls must not overlap.

import { located, messageOf } from '../../core/errors.ts';
import { checkStepCount } from '../../core/limits.ts';
import { Store } from '../../document/store.ts';
import { emptyDocument } from '../../document/types.ts';
import { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { Services, type SceneVersion } from '../../graph/evaluate/version.ts';
import { compile } from '../../graph/plan/compile.ts';
import type { Problem } from '../../geometry/cloud.ts';
import { loadDecoders } from '../../media/images/decode.ts';
import { loadTypes } from '../../kit/registry.ts';
import { framesOf, needsOf, type Need, type Span } from '../../simulate/bake.ts';
import type { Checkpoint } from '../../simulate/cache.ts';
import type { NodeSimulation } from '../../simulate/node-simulation.ts';
import { simulationsIn } from '../../simulate/node-solver.ts';
import { ParticleSolver } from '../../simulate/particles/solver.ts';
import { copyOf } from '../../simulate/plain-data.ts';
import { Simulator } from '../../simulate/simulator.ts';
import { StoredCache } from '../storage/frame-cache.ts';
import { FrameStore, type Usage } from '../storage/frames.ts';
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
  /** The key of the result that the editor has. */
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

export interface Status extends Usage {
  readonly steps: number;
  readonly costs: readonly [item: string, cost: number][];
  readonly failure?: string;
  /** The frames that can be shown without simulating, as far as there was time to tell. */
  readonly cached: readonly Span[];
  readonly isComplete: boolean;
}

interface Baking {
  readonly needs: Iterator<Need, undefined>;
  next?: Need;
}

export class SimulationService {
  private readonly store = new Store(emptyDocument());
  private readonly services = new Services();
  private readonly simulator = this.services.get(Simulator);
  private readonly cache: StoredCache;
  private readonly opened: Promise<void>;
  private version: SceneVersion;
  /** Springs and delays read solvers at times of their own, so they have their own copies of them. */
  private readonly readerServices: Services;
  private readers?: { readonly evaluator: Evaluator; readonly version: SceneVersion };
  private baking?: Baking;
  private deadline = 0;
  private nextPreview = 0;

  constructor(threads = 1, frames = new FrameStore()) {
    this.cache = new StoredCache(frames);
    this.simulator.host.cache = this.cache;
    this.version = { document: this.store, overrides: () => [], services: this.services, threads };
    this.readerServices = this.simulator.feederServices();
    this.opened = this.cache.refresh();
  }

  update(update: Update): void {
    applyUpdate(this.store, update);
    this.version = { ...this.version, overrides: () => update.overrides };
    this.simulator.forget((id) => !this.store.items.has(id));
    this.baking = undefined;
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

  /** Gives the share of the range that is done. An edit starts it again, and what is stored is skipped. */
  async bakeSome(): Promise<number> {
    await this.begin();
    const { cache } = this;
    if (!this.baking) await cache.refresh();
    const baking: Baking = this.baking ?? {
      needs: needsOf(this.version, framesOf(this.store.settings)),
    };
    this.baking = undefined;
    while ((baking.next ??= baking.needs.next().value) && cache.failure === undefined) {
      const { simulation, name, step, share } = baking.next;
      if (this.isLate || !this.findsKeys(simulation, step)) {
        this.baking = baking;
        return Math.min(share, 0.99);
      }
      const key = simulation.timeline.keyAt(step);
      if (!cache.isStored(key)) {
        const frame = await this.reach(simulation, step).catch((error) => {
          throw located(name, error);
        });
        if (frame.key !== key) continue;
        cache.keep(frame);
        if (cache.isBehind) await cache.flush();
      }
      baking.next = undefined;
    }
    await cache.flush();
    return 1;
  }

  async status(): Promise<Status> {
    const { cache } = this;
    if (!cache.isBehind) await cache.flush();
    await cache.refresh();
    const usage = await cache.store.usage().catch(() => ({ size: 0, budget: 0 }));
    await this.begin();
    return {
      ...usage,
      ...this.coverage(),
      steps: this.simulator.host.steps,
      costs: this.simulator.costs(),
      failure: cache.failure,
    };
  }

  async setBudget(bytes: number): Promise<void> {
    await this.cache.store.setBudget(bytes);
    this.cache.failure = undefined;
  }

  async clear(): Promise<void> {
    this.cache.clear();
    this.simulator.forget();
    this.readerServices.get(Simulator).forget();
    this.baking = undefined;
    await this.cache.flush();
  }

  private async begin(): Promise<void> {
    const { assets, items } = this.store;
    await Promise.all([this.opened, loadDecoders(assets.values()), loadTypes(items.values())]);
    this.deadline = performance.now() + SLICE;
  }

  private get isLate(): boolean {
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

  private async approach({ id, time, isLoose, held }: Request): Promise<Delivery> {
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
  private async reach(simulation: NodeSimulation, step: number): Promise<Checkpoint> {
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
  private findsKeys({ timeline }: NodeSimulation, step: number): boolean {
    checkStepCount(step);
    while (timeline.keyCount <= step) {
      timeline.keyAt(timeline.keyCount);
      if (this.isLate) break;
    }
    return timeline.keyCount > step;
  }

  private coverage(): Pick<Status, 'cached' | 'isComplete'> {
    const [first, last] = framesOf(this.store.settings);
    const missing = new Set<number>();
    try {
      for (const { simulation, step, frame } of needsOf(this.version, [first, last])) {
        if (!this.findsKeys(simulation, step)) return { cached: [], isComplete: false };
        if (!this.cache.isStored(simulation.timeline.keyAt(step))) missing.add(frame);
      }
    } catch {
      // The simulation's own node says what is wrong with it.
      return { cached: [], isComplete: true };
    }
    const borders = [first - 1, ...[...missing].sort((a, b) => a - b), last + 1];
    const spans = borders.slice(1).map((end, index): Span => [borders[index] + 1, end - 1]);
    return { cached: spans.filter(([from, to]) => from <= to), isComplete: true };
  }
}
