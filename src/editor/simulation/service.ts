// What the simulation worker does. Each call works for a short while and says how far it got, so the
// editor can change its mind between any two (S7). Calls must not overlap.

import { messageOf } from '../../core/errors.ts';
import { checkStepCount } from '../../core/limits.ts';
import { Store } from '../../document/store.ts';
import { emptyDocument } from '../../document/types.ts';
import { Services, type SceneVersion } from '../../graph/evaluate/version.ts';
import { blendFrames } from '../../geometry/blend.ts';
import { copyCloud, EMPTY_CLOUD, type Cloud, type Problem } from '../../geometry/cloud.ts';
import { loadDecoders } from '../../media/images/decode.ts';
import { loadTypes } from '../../kit/registry.ts';
import { framesOf, needsOf, type Need, type Span } from '../../simulate/bake.ts';
import type { Simulation } from '../../simulate/simulation.ts';
import { problemsOf, simulationsIn, Simulator } from '../../simulate/simulator.ts';
import type { Checkpoint } from '../../simulate/stepper.ts';
import { StoredCache } from '../storage/frame-cache.ts';
import { FrameStore, type Usage } from '../storage/frames.ts';
import { applyUpdate, type Update } from './mirror.ts';

const SLICE = 120;
/** More particles than this are played without blending, and seldom shown on the way to a time. */
const MANY = 100_000;
const GLIMPSE_INTERVAL = 1500;

export interface Request {
  readonly id: string;
  readonly time: number;
  /** Whether particles from a moment close by will do. */
  readonly isLoose: boolean;
  /** The key of the particles that the editor has. */
  readonly held?: string;
}

export interface Delivery {
  /** Only the exact particles have one. */
  readonly key?: string;
  /** Nothing, if those that are held should stay. */
  readonly cloud?: Cloud;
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
  private version: SceneVersion = {
    document: this.store,
    overrides: () => [],
    services: this.services,
  };
  private baking?: Baking;
  private deadline = 0;
  private nextGlimpse = 0;

  constructor(threads = 1, frames = new FrameStore()) {
    this.cache = new StoredCache(frames);
    Object.assign(this.simulator.workshop, { cache: this.cache, threads });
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
      return await this.approach(request);
    } catch (error) {
      return {
        key: '',
        cloud: EMPTY_CLOUD,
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
      const { simulation, step, share } = baking.next;
      if (this.isLate || !this.findsKeys(simulation, step)) {
        this.baking = baking;
        return Math.min(share, 0.99);
      }
      const key = simulation.timeline.keyAt(step);
      if (!cache.isStored(key)) {
        const frame = await this.reach(simulation, step);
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
      steps: this.simulator.workshop.steps,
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

  private async approach({ id, time, isLoose, held }: Request): Promise<Delivery> {
    const simulation = this.simulator.simulationOf(this.version, id);
    const { timeline } = simulation;
    const deliveryOf = (cloud: Cloud, frame: Checkpoint | undefined, share = 1): Delivery => {
      const { time, count, ids, columns, ageMax } = copyCloud(cloud);
      return {
        cloud: { time, count, ids, columns, ageMax },
        problems: problemsOf(timeline, id, frame),
        share,
      };
    };
    const [before, after] = timeline.stepsAround(time);
    if (before < 0) return { ...deliveryOf(EMPTY_CLOUD, undefined), key: '' };
    if (!this.findsKeys(simulation, after)) return { share: 0 };
    const key = simulation.keyAt(time);
    if (key === held) return { key, share: 1 };

    const [first, last] = (isLoose && this.storedAround(simulation, time)) || [before, after];
    const frames: Checkpoint[] = [];
    for (const step of new Set([first, last])) {
      const frame = await this.reach(simulation, step);
      if (frame.key !== timeline.keyAt(step)) {
        const share = (frame.time - timeline.start) / (timeline.timeOf(after + 1) - timeline.start);
        if (!isLoose && frame.count > MANY && performance.now() < this.nextGlimpse)
          return { share };
        this.nextGlimpse = performance.now() + GLIMPSE_INTERVAL;
        return deliveryOf(frame, frame, share);
      }
      if (isLoose && frame.count > MANY) return deliveryOf(frame, frame);
      if (!isLoose) this.cache.keep(frame);
      if (step !== last && !this.cache.has(frame.key)) this.cache.put(copyCloud(frame));
      frames.push(this.cache.get(frame.key) ?? frame);
    }
    const cloud = first === last ? frames[0] : blendFrames(frames[0], frames[1], time);
    return {
      ...deliveryOf(cloud, frames.at(-1)),
      key: first === before && last === after ? key : undefined,
    };
  }

  /** The nearest stored steps on either side of a time, if they are within a frame of it. */
  private storedAround({ timeline }: Simulation, time: number): [number, number] | undefined {
    const [before, after] = timeline.stepsAround(time);
    const reach = Math.min(Math.ceil(timeline.rate / this.store.settings.fps), 100);
    const nearest = (from: number, way: number): number | undefined =>
      Array.from({ length: reach }, (_, offset) => from + way * offset).find(
        (step) => step >= 0 && this.cache.isStored(timeline.keyAt(step)),
      );
    const first = nearest(before, -1);
    const last = first === undefined ? undefined : nearest(after, 1);
    return first === undefined || last === undefined ? undefined : [first, last];
  }

  /** Gives that step, or the one that there was time for. */
  private async reach(simulation: Simulation, step: number): Promise<Checkpoint> {
    const key = simulation.timeline.keyAt(step);
    const known = await this.loadLatest(simulation, step);
    if (known === step) return simulation.frameAt(step);
    const from = simulation.timeline.timeOf(Math.max(known, 0));
    await this.loadFeeders(simulation, from);
    return this.cache.get(key) ?? simulation.advance(step, this.deadline);
  }

  private async loadFeeders(simulation: Simulation, time: number): Promise<void> {
    for (const feeder of simulationsIn({ items: simulation.timeline.sources }).slice(1)) {
      const other = this.simulator.simulationOf(this.version, feeder.id);
      if (!simulation.stepper?.frame || simulation.stepper.frame.time !== time) {
        await this.loadLatest(other, other.timeline.stepsAround(time)[0]);
      }
    }
  }

  /** Gives the latest step up to `step` that is at hand afterwards, or −1. */
  private async loadLatest({ timeline, stepper }: Simulation, step: number): Promise<number> {
    for (; step >= 0; step--) {
      const key = timeline.keyAt(step);
      if (stepper?.frame?.key === key) break;
      if ((this.cache.has(key) || this.cache.isStored(key)) && (await this.cache.load(key))) break;
    }
    return Math.max(step, -1);
  }

  /** Works out keys up to a step, and says whether there was time for all. */
  private findsKeys({ timeline }: Simulation, step: number): boolean {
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
