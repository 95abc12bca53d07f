// The main thread's side of simulating in a worker. The scene is shown the latest result that the worker has
// delivered, and reading it asks for the right one. The main thread never waits (S7).

import { messageOf } from '../../core/errors.ts';
import type { SceneDocument } from '../../document/types.ts';
import type { Problem } from '../../geometry/cloud.ts';
import type { Evaluation } from '../../graph/evaluate/evaluation.ts';
import type { Answer } from '../../graph/evaluate/version.ts';
import { Simulator, type Outcome, type Remote } from '../simulator.ts';
import type { Mirror, Update } from './mirror.ts';
import type { Delivery, Request } from './service.ts';

interface Held {
  readonly result: unknown;
  readonly problems?: readonly Problem[];
  readonly key?: string;
  /** The request that it answers in full. */
  readonly answers?: string;
}

const NOTHING: Held = { result: null };

export type Wish = Pick<Request, 'id' | 'channel' | 'time'>;

/** A worker's copy of the scene. */
export interface Mirrored {
  readonly mirror: Mirror;
  /** The version that it has. */
  sent?: string;
}

/** A delivery, and the version of the scene that it was computed from. */
export interface Fetched extends Delivery {
  readonly version: string;
}

export abstract class Drafts implements Remote {
  protected isFetching = false;
  protected isClosed = false;
  /** By item, and then by channel. */
  private readonly held = new Map<string, Map<string | undefined, Held>>();
  private readonly wanted = new Map<string, Wish>();
  private revision = 0;

  /** Whether a result from a moment close by will do for now. */
  protected abstract get isLoose(): boolean;
  /** Asks the worker. `held` is the key of the result that is at hand. */
  protected abstract fetch(wish: Wish, held: string | undefined): Promise<Fetched>;
  /** Hears of each answer. With `isNews`, the scene now shows something else. */
  protected abstract onAnswer(isNews: boolean): void;
  /** Hears that nothing more is wanted. */
  protected abstract onIdle(): void;

  constructor(protected readonly evaluation: Evaluation) {
    evaluation.services.get(Simulator).remote = this;
    evaluation.allowDrafts(
      ({ item, channel }, time) => this.draft(item, time, channel).result() as Answer | undefined,
    );
    evaluation.store.observe(({ kind, key, after }) => {
      this.revision++;
      if (kind === 'item' && !after) this.held.delete(key);
    });
  }

  draft(id: string, time: number, channel?: string): Outcome {
    const wish = { id, channel, time };
    const { result, problems, key = '' } = this.heldFor(wish);
    return {
      problems,
      isDraft: !this.isExact(wish),
      key: () => key,
      frames: () => [],
      result: () => {
        this.want(wish);
        return result;
      },
    };
  }

  delivered(id: string, time: number, document: SceneDocument): Outcome | undefined {
    const isOpen = document === this.evaluation.store;
    return isOpen && this.isExact({ id, time }) ? this.draft(id, time) : undefined;
  }

  /** It changes with any edit, and with any value that a handle sets. */
  protected get version(): string {
    return `${this.revision} ${this.evaluation.overrides.revision}`;
  }

  /** What a worker must be sent to have the scene as it is now, if anything. */
  protected updateFor(copy: Mirrored): Update | undefined {
    if (copy.sent === this.version) return undefined;
    copy.sent = this.version;
    return copy.mirror.nextUpdate(this.evaluation.overrides.list());
  }

  private heldFor({ id, channel }: Wish): Held {
    return this.held.get(id)?.get(channel) ?? NOTHING;
  }

  private isExact(wish: Wish): boolean {
    const { key, answers } = this.heldFor(wish);
    return key !== undefined && answers === requestOf(this.version, wish);
  }

  private want(wish: Wish): void {
    if (this.isClosed || this.isAnswered(wish)) return;
    this.wanted.set(`${wish.id}:${wish.channel ?? ''}`, wish);
    if (this.isFetching) return;
    this.isFetching = true;
    // A result is read in the midst of an evaluation, which must not be disturbed.
    queueMicrotask(() => void this.fetchWanted());
  }

  private isAnswered(wish: Wish): boolean {
    const { key, answers } = this.heldFor(wish);
    return (key !== undefined || this.isLoose) && answers === requestOf(this.version, wish);
  }

  private async fetchWanted(): Promise<void> {
    const { evaluation } = this;
    for (const [name, wish] of this.wanted) {
      const { id, channel } = wish;
      this.wanted.delete(name);
      if (!evaluation.store.items.has(id) || this.isAnswered(wish)) continue;
      const held = await this.fetchHeld(wish);
      if (this.isClosed) return;
      const isNews = held.answers !== undefined || held.result !== this.heldFor(wish).result;
      if (evaluation.store.items.has(id))
        this.held.set(id, (this.held.get(id) ?? new Map()).set(channel, held));
      if (isNews) evaluation.renew();
      else if (!this.wanted.has(name)) this.wanted.set(name, wish);
      this.onAnswer(isNews);
    }
    this.isFetching = false;
    this.onIdle();
  }

  private async fetchHeld(wish: Wish): Promise<Held> {
    const old = this.heldFor(wish);
    try {
      const { share, key, version, ...fresh } = await this.fetch(wish, old.key || undefined);
      return { ...old, ...fresh, key, answers: share < 1 ? undefined : requestOf(version, wish) };
    } catch (error) {
      const problems = [{ item: wish.id, message: messageOf(error) }];
      return { result: null, problems, key: '', answers: requestOf(this.version, wish) };
    }
  }
}

const requestOf = (version: string, { time }: Wish): string => `${version} ${time}`;
