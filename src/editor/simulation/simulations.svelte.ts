// The editor's side of simulating. Panels are shown the latest result that the worker has
// delivered, and reading it asks for the right one. The main thread never waits (S7).

import { proxy, type Remote as Proxied } from 'comlink';
import type { Written } from '../../scene/files/source.ts';
import { messageOf } from '../../core/errors.ts';
import type { SceneDocument } from '../../document/types.ts';
import type { Answer } from '../../graph/evaluate/version.ts';
import type { Problem } from '../../geometry/cloud.ts';
import type { Job } from '../../core/jobs.ts';
import { framesOf } from '../../simulate/bake.ts';
import type { Outcome, Remote } from '../../simulate/simulator.ts';
import type { OpenScene } from '../../commands/scene/scene.ts';
import type { Bundle } from '../../commands/script/bundle.ts';
import { Deferred } from '../deferred.ts';
import type { Notices } from '../notices.svelte.ts';
import { t } from '../locale.svelte.ts';
import { copyOf, Crashed, delegate, JobWorker } from '../jobs/job-worker.ts';
import { Mirror } from './mirror.ts';
import type { Request, SimulationService, Status } from './service.ts';
import type { Copy } from '../jobs/worker.ts';

const STATUS_INTERVAL = 400;
const IDLE = 1000;

interface Held {
  readonly result: unknown;
  readonly problems?: readonly Problem[];
  readonly key?: string;
  /** The request that it answers in full. */
  readonly answers?: string;
}

const NOTHING: Held = { result: null };

type Wish = Pick<Request, 'id' | 'channel' | 'time'>;

/** What simulating needs of the editor. */
export interface SimulatingEditor {
  readonly scene: OpenScene;
  readonly notices: Notices;
  /** What workers must load. */
  readonly plugins: readonly Bundle[];
  readonly playback: { readonly isPlaying: boolean };
  /** It measures the heat map again. */
  readonly insight: { refresh(): void };
  refreshSoon(): void;
}

export class Simulations implements Remote {
  status = $state.raw<Status>();
  /** How far a simulation has got, while it is behind the playhead. */
  catchingUp = $state<number>();
  isBaking = $state(false);
  private readonly jobs = new Set<Job>();
  /** By item, and then by channel. */
  private readonly held = new Map<string, Map<string | undefined, Held>>();
  private readonly wanted = new Map<string, Wish>();
  private revision = 0;
  private link?: {
    worker: JobWorker;
    mirror: Mirror;
    service: Promise<Proxied<SimulationService>>;
    sent?: string;
  };
  private queue: Promise<unknown> = Promise.resolve();
  private isFetching = false;
  private statusTimer?: ReturnType<typeof setTimeout>;
  /** A simulation that was hidden or deleted halfway is never asked for again. */
  private readonly idling = new Deferred(() => {
    if (!this.isFetching) this.catchingUp = undefined;
  }, IDLE);
  private isClosed = false;

  constructor(private readonly editor: SimulatingEditor) {
    const { scene } = editor;
    scene.simulator.remote = this;
    scene.evaluation.allowDrafts(
      ({ item, channel }, time) => this.draft(item, time, channel).result() as Answer | undefined,
    );
    scene.composed.observe(({ kind, key, after }) => {
      this.revision++;
      if (kind === 'item' && !after) this.held.delete(key);
      if (this.link) this.refreshStatus();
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
    const isOpen = document === this.editor.scene.composed;
    return isOpen && this.isExact({ id, time }) ? this.draft(id, time) : undefined;
  }

  async bake(job: Job): Promise<void> {
    if (this.isBaking) return;
    this.isBaking = true;
    try {
      for (let share = 0; share < 1; this.refreshStatus()) {
        await job.progress(share);
        share = await this.ask((service) => service.bakeSome());
      }
      const { cached, isComplete, failure } = await this.fetchStatus();
      const isWhole = String(cached) === String(framesOf(this.editor.scene.range));
      if (isWhole || !isComplete || failure !== undefined) return;
      this.editor.notices.show(
        'warning',
        t("The frames do not all fit in the cache's budget, so the earliest were dropped."),
      );
    } catch (error) {
      if (!this.isClosed) throw error;
    } finally {
      this.isBaking = false;
    }
  }

  async clear(): Promise<void> {
    await this.ask((service) => service.clear());
    await this.fetchStatus();
  }

  async setBudget(bytes: number): Promise<void> {
    await this.ask((service) => service.setBudget(bytes));
    await this.fetchStatus();
  }

  record(id: string, job: Job): Promise<Uint8Array> {
    const onProgress = async (share?: number): Promise<void> => job.progress(share);
    return this.runJob(job, (jobs, copy) => jobs.record(copy, id, proxy(onProgress)));
  }

  async write(fileName: string, job: Job): Promise<Written> {
    const { warnings, ...written } = await this.runJob(job, (jobs, copy) =>
      jobs.write(copy, fileName),
    );
    for (const warning of warnings) this.editor.scene.warn(warning);
    return written;
  }

  refreshStatus(): void {
    this.statusTimer ??= setTimeout(async () => {
      const status = await this.fetchStatus().catch(() => undefined);
      this.statusTimer = undefined;
      if (status?.isComplete === false) this.refreshStatus();
    }, STATUS_INTERVAL);
  }

  close(): void {
    this.isClosed = true;
    for (const job of this.jobs) job.cancel();
    this.link?.worker.cancel();
  }

  /** It changes with any edit, and with any value that a handle sets. */
  private get version(): string {
    return `${this.revision} ${this.editor.scene.evaluation.overrides.revision}`;
  }

  private requestOf(time: number): string {
    return `${this.version} ${time}`;
  }

  private heldFor({ id, channel }: Wish): Held {
    return this.held.get(id)?.get(channel) ?? NOTHING;
  }

  private isExact(wish: Wish): boolean {
    const { key, answers } = this.heldFor(wish);
    return key !== undefined && answers === this.requestOf(wish.time);
  }

  private want(wish: Wish): void {
    const { key, answers } = this.heldFor(wish);
    const isEnough = key !== undefined || this.editor.playback.isPlaying;
    if (isEnough && answers === this.requestOf(wish.time)) return;
    this.wanted.set(`${wish.id}:${wish.channel ?? ''}`, wish);
    if (this.isFetching) return;
    this.isFetching = true;
    // Svelte forbids changes of state while a panel is being derived.
    queueMicrotask(() => void this.fetchWanted());
  }

  private async fetchWanted(): Promise<void> {
    const { editor } = this;
    for (const [name, wish] of this.wanted) {
      const { id, channel, time } = wish;
      this.wanted.delete(name);
      if (!editor.scene.composed.items.has(id)) continue;
      const held = await this.fetchResult(wish).catch((error): Held => ({
        result: null,
        problems: [{ item: id, message: messageOf(error) }],
        key: '',
        answers: this.requestOf(time),
      }));
      if (this.isClosed) return;
      const isNews = held.answers !== undefined || held.result !== this.heldFor(wish).result;
      if (editor.scene.composed.items.has(id))
        this.held.set(id, (this.held.get(id) ?? new Map()).set(channel, held));
      this.refreshStatus();
      if (isNews) editor.scene.evaluation.renew();
      else if (!this.wanted.has(name)) this.wanted.set(name, wish);
      if (isNews && !editor.playback.isPlaying) editor.refreshSoon();
    }
    this.isFetching = false;
    this.idling.postpone();
  }

  private fetchResult(wish: Wish): Promise<Held> {
    return this.ask(async (service) => {
      const old = this.heldFor(wish);
      const answers = this.requestOf(wish.time);
      const isLoose = this.editor.playback.isPlaying;
      const { share, key, ...fresh } = await service.deliver({
        ...wish,
        isLoose,
        held: old.key || undefined,
      });
      this.catchingUp = share < 1 ? share : undefined;
      return { ...old, ...fresh, key, answers: share < 1 ? undefined : answers };
    });
  }

  private async fetchStatus(): Promise<Status> {
    const status = await this.ask((service) => service.status());
    const { failure } = status;
    if (failure !== undefined && failure !== this.status?.failure) {
      this.editor.notices.show(
        'warning',
        t(
          'This browser cannot cache more frames: %1. Simulating goes on. Clear the cache, or lower its budget.',
          failure,
        ),
      );
    }
    this.editor.insight.refresh();
    return (this.status = status);
  }

  /** Calls take turns, and the worker has the scene as it is before each. If it has crashed, a new one gets one try. */
  private ask<T>(work: (service: Proxied<SimulationService>) => Promise<T>): Promise<T> {
    const { scene } = this.editor;
    const turn = async (): Promise<T> => {
      if (this.isClosed) throw new Error('the scene is closed');
      const worker = this.link?.worker ?? new JobWorker(this.editor.plugins);
      const link = (this.link ??= {
        worker,
        mirror: new Mirror(scene.composed),
        service: worker.jobs.serve(),
      });
      const service = await worker.whileAlive(link.service);
      if (link.sent !== this.version)
        void service.update(link.mirror.nextUpdate(scene.evaluation.overrides.list()));
      link.sent = this.version;
      return worker.whileAlive(work(service));
    };
    const restart = (error: unknown): Promise<T> => {
      if (!(error instanceof Crashed)) throw error;
      this.link = undefined;
      scene.log({ subsystem: 'simulation', text: `${error.message}; another takes over` });
      return turn();
    };
    const attempt = (): Promise<T> => turn().catch(restart);
    const result = this.queue.then(attempt, attempt);
    this.queue = result;
    return result;
  }

  /** Closing the scene cancels it. */
  private runJob<T>(
    job: Job,
    work: (jobs: JobWorker['jobs'], copy: Copy) => Promise<T>,
  ): Promise<T> {
    const { plugins, scene } = this.editor;
    this.jobs.add(job);
    return delegate(plugins, job, (jobs) => work(jobs, copyOf(scene))).finally(() =>
      this.jobs.delete(job),
    );
  }
}
