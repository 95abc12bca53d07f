// The page's side of a player that simulates in a worker. Whatever goes wrong with the worker, the player warns
// and simulates on its own thread.

import { messageOf, quote } from '../../core/errors.ts';
import { Thread } from '../../core/worker-pool.ts';
import type { Item } from '../../document/types.ts';
import { watchedBy } from '../../graph/evaluate/other-times.ts';
import { upstreamOf } from '../../graph/evaluate/version.ts';
import { VERSION_SLOT, type Operation } from '../../graph/plan/graph.ts';
import type { LiveScene } from '../../scene/live-scene.ts';
import { Drafts, type Fetched, type Mirrored, type Wish } from '../../simulate/remote/drafts.ts';
import { Mirror } from '../../simulate/remote/mirror.ts';
import type { Delivery } from '../../simulate/remote/service.ts';
import { Simulator } from '../../simulate/simulator.ts';
import { knownTypesOf } from './known-types.ts';
import type { Question, Reply } from './serve-simulations.ts';

/** In milliseconds: how long a worker may take to load. */
const START_LIMIT = 30_000;
/** In seconds of the scene. While the worker owes a result, the clock slows from the first on, and stands at the second. */
const SLOWS_AT = 0.05;
const STANDS_AT = 0.15;

type SimulationThread = Thread<Question, Reply>;

const warningOf = (error: unknown): string =>
  `the worker cannot simulate (${messageOf(error)}), so the page's own thread does`;

async function ask(thread: SimulationThread, question: Question): Promise<Reply> {
  const reply = await thread.ask(question);
  if (reply.failure !== undefined) throw new Error(reply.failure);
  return reply;
}

export class WorkerSimulations extends Drafts {
  /** Called when the scene shows something else, though nobody has changed it. */
  onChange?: () => void;
  protected readonly isLoose = false;
  /** How far the scene has played since the question that is still open was asked. */
  private lead = 0;
  private hasNews = false;
  private onSettled?: () => void;

  constructor(
    private readonly scene: LiveScene,
    private readonly thread: SimulationThread,
    private readonly copy: Mirrored,
  ) {
    super(scene.evaluation);
  }

  /** How much of a step the clock takes. It waits for a slow worker, so that the rest of the scene keeps in time with it. */
  pace(step: number): number {
    if (!this.isFetching || this.isClosed) return step;
    const speed = Math.min((STANDS_AT - this.lead) / (STANDS_AT - SLOWS_AT), 1);
    const paced = Math.min(step * speed, STANDS_AT - this.lead);
    this.lead += paced;
    return paced;
  }

  /** Settles when the worker has delivered all that has been read so far. */
  async settled(): Promise<void> {
    if (this.isFetching && !this.isClosed)
      await new Promise<void>((resolve) => (this.onSettled = resolve));
  }

  close(): void {
    this.isClosed = true;
    void this.thread.close();
    this.onIdle();
  }

  /**
   * What a handle sets meanwhile waits for the next question. A set value starts a simulation again, so one that is
   * set in every frame would otherwise never give a result.
   */
  protected async fetch(wish: Wish, held: string | undefined): Promise<Fetched> {
    const { scene, version } = this;
    const askedAt = scene.time;
    const request = { ...wish, held, isLoose: false, skipsPreviews: true };
    let update = this.updateFor(this.copy);
    this.lead = 0;
    try {
      for (let isFirst = true; ; isFirst = false) {
        const delivery = (await ask(this.thread, { update, request })).delivery as Delivery;
        update = undefined;
        // A long way is given up when the playhead has gone back, or has jumped.
        const isOvertaken = !isFirst && (scene.time < askedAt || scene.time > askedAt + 1);
        if (delivery.share === 1 || isOvertaken) return { ...delivery, version };
      }
    } catch (error) {
      if (!this.isClosed) this.takeBack(error);
      throw error;
    }
  }

  protected onAnswer(isNews: boolean): void {
    this.hasNews ||= isNews;
  }

  protected onIdle(): void {
    const { hasNews } = this;
    this.hasNews = false;
    this.onSettled?.();
    if (hasNews && !this.isClosed) this.onChange?.();
  }

  private takeBack(error: unknown): void {
    this.close();
    this.evaluation.services.get(Simulator).remote = undefined;
    this.evaluation.allowDrafts(undefined);
    this.scene.warn(warningOf(error));
    this.onChange?.();
  }
}

/** Gives nothing, and warns, if the worker does not start or lacks a node that a simulation needs. */
export async function simulateIn(
  startWorker: () => Worker | Promise<Worker>,
  scene: LiveScene,
): Promise<WorkerSimulations | undefined> {
  let thread: SimulationThread | undefined;
  const silence = new Error("it does not answer: it must import 'rigwire/worker'");
  const timer = setTimeout(() => void thread?.close(silence), START_LIMIT);
  try {
    thread = new Thread(await startWorker());
    await thread.nextMessage();
    const mirror = new Mirror(scene.composed);
    const { types = [] } = await ask(thread, { update: mirror.nextUpdate([]) });
    requireTypes(scene, new Set(types));
    return new WorkerSimulations(scene, thread, { mirror });
  } catch (error) {
    void thread?.close();
    scene.warn(warningOf(error));
    return undefined;
  } finally {
    clearTimeout(timer);
  }
}

/** The worker evaluates the solvers, the springs and delays that read one, and all that feeds either. */
function requireTypes({ composed, evaluation }: LiveScene, types: ReadonlySet<string>): void {
  const lacking = (item: Item): string[] => knownTypesOf(item).filter((type) => !types.has(type));
  if (![...composed.items.values()].some((item) => lacking(item).length)) return;
  const { schedule, root } = evaluation.evaluator.plan;
  const isSolver = ({ args }: Operation): boolean =>
    args.some((slot) => root[slot] === VERSION_SLOT);
  const solvers = schedule.filter(isSolver).map(({ owner }) => owner.item.id);
  for (const operation of schedule) {
    if (!isSolver(operation) && !watchedBy(operation)) continue;
    const needed = upstreamOf(composed, [operation.owner.item]);
    const [type] = solvers.some((id) => needed.has(id))
      ? [...needed.values()].flatMap(lacking)
      : [];
    if (type) throw new Error(`it has not imported the plug-in that defines ${quote(type)}`);
  }
}
