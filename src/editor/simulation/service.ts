// What the editor's simulation worker adds to delivering results: a cache in the browser's database, baking into
// it, and saying what it holds.

import { located } from '../../core/errors.ts';
import { framesOf, needsOf, type Need, type Span } from '../../simulate/bake.ts';
import type { Update } from '../../simulate/remote/mirror.ts';
import { DeliveryService } from '../../simulate/remote/service.ts';
import { Simulator } from '../../simulate/simulator.ts';
import { StoredCache } from '../storage/frame-cache.ts';
import { FrameStore, type Usage } from '../storage/frames.ts';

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

export class SimulationService extends DeliveryService<StoredCache> {
  private readonly opened: Promise<void>;
  private baking?: Baking;

  constructor(threads = 1, frames = new FrameStore()) {
    super(new StoredCache(frames), threads);
    this.opened = this.cache.refresh();
  }

  override update(update: Update): void {
    super.update(update);
    this.baking = undefined;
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

  protected override async begin(): Promise<void> {
    await this.opened;
    await super.begin();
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
