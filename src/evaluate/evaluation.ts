// Keeps an evaluator in step with a document as it is edited. Values and keys are written into the
// running plan (E3). A change of structure drops the plan, and the next read compiles a new one.

import type { Change, Store } from '../document/store.ts';
import type { Item, SceneDocument } from '../document/types.ts';
import { isWritable, type Port } from '../kit/ports.ts';
import { layoutOf } from '../kit/registry.ts';
import { constantOf } from '../kit/values.ts';
import { compile, sameStructure, type Plan } from '../plan/compile.ts';
import type { PlacedItem } from '../plan/graph.ts';
import { Evaluator } from './evaluator.ts';
import { Machine } from './machine.ts';

/** A value that a program has laid over a constant. It is in force once `order` is above 0. */
export interface Override {
  value: unknown;
  order: number;
}

export class Evaluation {
  /** How many times the whole document has been compiled. */
  compilations = 0;
  private currentTime = 0;
  private latest?: Evaluator;
  private isStale = true;
  private spareMachine?: Machine;
  /** The items compiled for single questions since the structure last changed. */
  private sideWork = 0;
  private readonly overrides = new Map<string, Map<string, Override>>();
  private overrideCount = 0;

  constructor(private readonly store: Store) {
    store.observe((change) => this.follow(change));
  }

  get time(): number {
    return this.currentTime;
  }

  set time(time: number) {
    this.currentTime = time;
    if (!this.isStale) this.latest?.setTime(time);
  }

  get evaluator(): Evaluator {
    if (this.isStale || !this.latest) {
      this.latest = this.start(compile(this.store.items), this.store, this.latest?.machine);
      this.isStale = false;
      this.compilations++;
    }
    return this.latest;
  }

  /** An evaluator of the scene as it is now, which later edits do not reach or feel (E8). */
  fork(document: SceneDocument = this.store.snapshot()): Evaluator {
    return this.start(this.evaluator.plan, document);
  }

  /**
   * One value, at any time. Between structural edits it compiles only what the item needs, so a
   * macro that builds and asks in turns does not compile the whole scene each time.
   */
  peek(item: Item, port: Port, time = this.time): unknown {
    const worthCompiling = !this.isStale || this.sideWork > this.store.items.size;
    let evaluator: Evaluator;
    if (worthCompiling && time === this.time) evaluator = this.evaluator;
    else {
      const needed = this.upstreamOf(item);
      this.sideWork += needed.size;
      evaluator = this.start(compile(needed), this.store, (this.spareMachine ??= new Machine()));
      evaluator.setTime(time);
    }
    return evaluator.read(evaluator.plan.items.get(item.id) as PlacedItem, port);
  }

  /** The one record of a port's override, for a handle to keep and pass to `override`. */
  overrideOf(id: string, path: string): Override {
    const paths = this.overrides.get(id) ?? new Map<string, Override>();
    const record = paths.get(path) ?? { value: undefined, order: 0 };
    this.overrides.set(id, paths.set(path, record));
    return record;
  }

  override(record: Override, placed: PlacedItem, port: Port, value: unknown): void {
    record.value = value;
    record.order = ++this.overrideCount;
    this.evaluator.write(placed, port, value);
  }

  /** Gives a channel back to the document. */
  release(item: Item, channel: Port): void {
    for (const { path } of [channel, ...channel.leaves]) {
      const record = this.overrides.get(item.id)?.get(path);
      if (record) record.order = 0;
    }
    const placed = this.isStale ? undefined : this.latest?.plan.items.get(item.id);
    if (placed) this.latest?.write(placed, channel, constantOf(item, channel));
  }

  private start(plan: Plan, document: SceneDocument, machine?: Machine): Evaluator {
    const evaluator = new Evaluator(plan, document, this.latest?.memo, machine);
    evaluator.setTime(this.time);
    for (const [id, paths] of this.overrides) {
      const placed = plan.items.get(id);
      if (!placed) continue;
      for (const [path, { value, order }] of [...paths].sort((a, b) => a[1].order - b[1].order)) {
        const port = placed.layout.ports.get(path);
        if (port && order) evaluator.write(placed, port, value);
      }
    }
    return evaluator;
  }

  private upstreamOf(item: Item): Map<string, Item> {
    const needed = new Map([[item.id, item]]);
    const need = (id: string | undefined): void => {
      const other = id === undefined ? undefined : this.store.items.get(id);
      if (other) needed.set(other.id, other);
    };
    for (const { parent, links } of needed.values()) {
      need(parent);
      for (const sources of links.values()) for (const source of sources) need(source.item);
    }
    return needed;
  }

  private follow(change: Change): void {
    if (change.kind === 'settings') {
      if (!this.isStale) this.latest?.setFps(change.after.fps);
    } else if (change.kind === 'item' && change.before && change.after) {
      this.followEdit(change.before, change.after);
    } else {
      this.invalidate();
      if (change.kind === 'item') this.forget(change.key);
    }
  }

  private followEdit(before: Item, after: Item): void {
    if (!sameStructure(before, after)) this.invalidate();
    if (before.userChannels !== after.userChannels) this.forget(after.id, layoutOf(after).ports);
    if (before.values !== after.values) {
      for (const port of layoutOf(after).channels) {
        const changed = before.values.get(port.path) !== after.values.get(port.path);
        if (changed && isWritable(port)) this.release(after, port);
      }
    }
    const placed = this.isStale ? undefined : this.latest?.plan.items.get(after.id);
    if (placed) this.latest?.writeKeys(placed, after);
  }

  /** Ends the overrides of the channels that an item no longer has. */
  private forget(id: string, remaining?: ReadonlyMap<string, Port>): void {
    for (const [path, record] of this.overrides.get(id) ?? []) {
      if (!remaining?.has(path)) record.order = 0;
    }
  }

  private invalidate(): void {
    this.isStale = true;
    this.sideWork = 0;
  }
}
