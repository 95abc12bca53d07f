// The editor's side of simulating: its worker, which also bakes and keeps the cache, and its long jobs.

import { proxy, type Remote as Proxied } from 'comlink';
import type { Written } from '../../scene/files/source.ts';
import type { Job } from '../../core/jobs.ts';
import { framesOf } from '../../simulate/bake.ts';
import { Drafts, type Fetched, type Mirrored, type Wish } from '../../simulate/remote/drafts.ts';
import { Mirror } from '../../simulate/remote/mirror.ts';
import type { OpenScene } from '../../commands/scene/scene.ts';
import type { Bundle } from '../../commands/script/bundle.ts';
import { Deferred } from '../deferred.ts';
import type { Notices } from '../notices.svelte.ts';
import { t } from '../locale.svelte.ts';
import { copyOf, Crashed, delegate, JobWorker } from '../jobs/job-worker.ts';
import type { SimulationService, Status } from './service.ts';
import type { Copy } from '../jobs/worker.ts';

const STATUS_INTERVAL = 400;
const IDLE = 1000;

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

export class Simulations extends Drafts {
  status = $state.raw<Status>();
  /** How far a simulation has got, while it is behind the playhead. */
  catchingUp = $state<number>();
  isBaking = $state(false);
  private readonly jobs = new Set<Job>();
  private link?: Mirrored & {
    readonly worker: JobWorker;
    readonly service: Promise<Proxied<SimulationService>>;
  };
  private queue: Promise<unknown> = Promise.resolve();
  private statusTimer?: ReturnType<typeof setTimeout>;
  /** A simulation that was hidden or deleted halfway is never asked for again. */
  private readonly idling = new Deferred(() => {
    if (!this.isFetching) this.catchingUp = undefined;
  }, IDLE);

  constructor(private readonly editor: SimulatingEditor) {
    super(editor.scene.evaluation);
    editor.scene.composed.observe(() => this.link && this.refreshStatus());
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

  protected get isLoose(): boolean {
    return this.editor.playback.isPlaying;
  }

  protected fetch(wish: Wish, held: string | undefined): Promise<Fetched> {
    return this.ask(async (service) => {
      const { version, isLoose } = this;
      const delivery = await service.deliver({ ...wish, isLoose, held });
      this.catchingUp = delivery.share < 1 ? delivery.share : undefined;
      return { ...delivery, version };
    });
  }

  protected onAnswer(isNews: boolean): void {
    this.refreshStatus();
    if (isNews && !this.editor.playback.isPlaying) this.editor.refreshSoon();
  }

  protected onIdle(): void {
    this.idling.postpone();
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
      const update = this.updateFor(link);
      if (update) void service.update(update);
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
