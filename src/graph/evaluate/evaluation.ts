// Keeps an evaluator in step with a document as it is edited. Values and keys are written into the
// running plan (E3). A change of structure drops the plan, and the next read compiles a new one.

import { Composition } from '../compose/composition.ts';
import type { Change, Store } from '../../document/store.ts';
import type { Item, SceneDocument } from '../../document/types.ts';
import { isWritable, type Port } from '../../kit/ports.ts';
import { layoutOf } from '../../kit/registry.ts';
import { constantOf } from '../../kit/values.ts';
import { compile, sameStructure, type Plan } from '../plan/compile.ts';
import type { PlacedItem } from '../plan/graph.ts';
import { Evaluator } from './evaluator.ts';
import { Machine } from './machine.ts';
import { Overrides, type Override } from './overrides.ts';
import { Services, upstreamOf, type SceneVersion } from './version.ts';

export class Evaluation {
  /** How many times the whole document has been compiled. */
  compilations = 0;
  readonly overrides = new Overrides();
  readonly services = new Services();
  private draftOf: SceneVersion['draftOf'];
  private threadCount = 1;
  private currentTime = 0;
  private latest?: Evaluator;
  private isStale = true;
  private spareMachine?: Machine;
  /** How many items `peek` has compiled since the structure last changed. */
  private sideWork = 0;

  private readonly composition: Composition;

  constructor(authored: Store) {
    this.composition = new Composition(authored);
    this.store.observe((change) => this.follow(change));
  }

  /** The composed scene. */
  get store(): Store {
    return this.composition.update();
  }

  /** Composes the edits that are pending, so that those who observe the composed store hear of them. */
  compose(): void {
    this.composition.update();
  }

  get activeActions(): readonly string[] {
    this.composition.update();
    return this.composition.actions;
  }

  /** From now on these actions play, whichever ones the document has active. */
  fixActions(actions: readonly string[]): void {
    if (JSON.stringify(actions) !== JSON.stringify(this.activeActions))
      this.composition.fix({ actions });
  }

  /** In setup mode only the setup layer is evaluated, at time 0. */
  get isSetup(): boolean {
    return this.composition.isSetup;
  }

  set isSetup(isSetup: boolean) {
    if (isSetup === this.isSetup) return;
    this.composition.fix({ isSetup });
    this.invalidate();
  }

  /** How many threads its simulations, deformers and bakes may use. */
  get threads(): number {
    return this.threadCount;
  }

  set threads(count: number) {
    this.threadCount = count;
    this.invalidate();
  }

  get time(): number {
    return this.currentTime;
  }

  set time(time: number) {
    this.currentTime = time;
    if (!this.isStale && !this.isSetup) this.latest?.setTime(time);
  }

  get version(): SceneVersion {
    return {
      document: this.store,
      overrides: () => this.overrides.list(),
      services: this.services,
      threads: this.threads,
    };
  }

  get evaluator(): Evaluator {
    const { store } = this;
    return this.isStale || !this.latest ? this.recompile(store) : this.latest;
  }

  /** An evaluator of the scene as it is now, which later edits do not reach or feel (E8). */
  fork(other?: SceneDocument, overrides = this.overrides.list()): Evaluator {
    const document = other ?? this.store.snapshot();
    const plan = other ? compile(other.items) : this.evaluator.plan;
    return this.start(plan, { ...this.version, document, overrides: () => overrides });
  }

  /** An evaluator of one item and what it needs, for looking at many times (E8). */
  probe(item: Item): Evaluator {
    return this.start(compile(upstreamOf(this.store, [item])), this.version);
  }

  /**
   * One value, at any time. Between structural edits it compiles only what the item needs, so a
   * macro that builds and asks in turns does not compile the whole scene each time.
   */
  peek(item: Item, port: Port, time = this.time): unknown {
    const { store } = this;
    const worthCompiling = !this.isStale || this.sideWork > store.items.size;
    let evaluator: Evaluator;
    if (worthCompiling && time === this.time && !this.mayBeDraft) evaluator = this.evaluator;
    else {
      const needed = upstreamOf(store, [store.find(item.id)]);
      this.sideWork += needed.size;
      evaluator = this.start(compile(needed), this.version, (this.spareMachine ??= new Machine()));
      if (!this.isSetup) evaluator.setTime(time);
    }
    return evaluator.read(evaluator.plan.items.get(item.id) as PlacedItem, port);
  }

  /** From now on `evaluator` may give stand-ins for what is computed elsewhere. `peek` stays exact. */
  allowDrafts(draftOf: SceneVersion['draftOf']): void {
    this.draftOf = draftOf;
    this.invalidate();
  }

  /** Whether what `evaluator` gives may be a stand-in. */
  get mayBeDraft(): boolean {
    return this.draftOf !== undefined && this.evaluator.hasHistory;
  }

  override(record: Override, placed: PlacedItem, port: Port, value: unknown): void {
    this.overrides.set(record, value);
    this.evaluator.write(placed, port, value);
    this.renew();
  }

  /** Ends the overrides of a channel, so that it has the document's value again. */
  release(item: Item, channel: Port): void {
    this.overrides.end(item.id, (path) => path.split('.')[0] === channel.path);
    const placed = this.isStale ? undefined : this.latest?.plan.items.get(item.id);
    if (placed) this.latest?.write(placed, channel, constantOf(item, channel));
    this.renew();
  }

  /** Makes solvers look at the scene again. */
  renew(): void {
    if (!this.isStale) this.latest?.renew();
  }

  /** Lets go of all that was compiled and computed. A later read starts afresh. */
  dispose(): void {
    this.latest = undefined;
    this.spareMachine = undefined;
    this.services.clear();
    this.invalidate();
  }

  private recompile(store: Store): Evaluator {
    const version = { ...this.version, allowsDrafts: Boolean(this.draftOf), draftOf: this.draftOf };
    this.latest = this.start(compile(store.items), version, this.latest?.machine);
    this.isStale = false;
    this.compilations++;
    return this.latest;
  }

  private start(plan: Plan, version: SceneVersion, machine?: Machine): Evaluator {
    const evaluator = new Evaluator(plan, version, this.latest?.memo, machine);
    evaluator.setTime(this.isSetup ? 0 : this.time);
    return evaluator;
  }

  private follow(change: Change): void {
    if (change.kind === 'settings') {
      if (!this.isStale) this.latest?.setFps(change.after.fps);
    } else if (change.kind === 'item' && change.before && change.after) {
      this.followEdit(change.before, change.after);
    } else {
      this.invalidate();
      if (change.kind === 'item') this.overrides.end(change.key, () => true);
    }
    this.renew();
  }

  private followEdit(before: Item, after: Item): void {
    if (!sameStructure(before, after)) this.invalidate();
    if (before.userChannels !== after.userChannels) {
      this.overrides.end(after.id, (path) => !layoutOf(after).ports.has(path));
    }
    if (before.values !== after.values) {
      for (const port of layoutOf(after).channels) {
        const changed = before.values.get(port.path) !== after.values.get(port.path);
        if (changed && isWritable(port)) this.release(after, port);
      }
    }
    const placed = this.isStale ? undefined : this.latest?.plan.items.get(after.id);
    if (placed) this.latest?.writeKeys(placed, after);
  }

  private invalidate(): void {
    this.isStale = true;
    this.sideWork = 0;
  }
}
