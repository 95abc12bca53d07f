// The values of one plan at one time. Writes only raise flags; the work is done by the next read.
// Evaluators share nothing that changes, so a second one can look at another time (E8).

import type { Address, Item } from '../../document/types.ts';
import type { Problem } from '../../geometry/cloud.ts';
import { FAULT_OFFSET, RAISED } from '../../kernel/wasm/operation.ts';
import type { Asset } from '../../kit/channel-types.ts';
import { hasComponents, isWritable, type Port } from '../../kit/ports.ts';
import { blamed } from '../../core/plugins.ts';
import { withThreads } from '../../core/threads.ts';
import { pluginOf } from '../../kit/registry.ts';
import { isHost } from '../../kit/steps.ts';
import { constantOf, decodeLeaf, encode, encodeLeaf } from '../../kit/values.ts';
import type { Plan } from '../plan/compile.ts';
import { FPS_SLOT, NONE, TIME_SLOT, VERSION_SLOT } from '../plan/graph.ts';
import type { Diagnostic, Operation, PlacedItem } from '../plan/graph.ts';
import { FIRST_FLAG, NO_READERS } from '../plan/lay-out-memory.ts';
import { boundedInputsOf, clampsIn, type Bounded } from './clamps.ts';
import { CurveStore } from './curve-store.ts';
import { Demand, type Memo } from './demand.ts';
import { Machine } from './machine.ts';
import { OtherTimes, watchedBy } from './other-times.ts';
import { Signatures } from './signatures.ts';
import { Slots } from './slots.ts';
import type { Answer, SceneVersion } from './version.ts';

const NO_LINKS: readonly never[] = [];
const assets = new WeakMap<Uint8Array, Asset>();

export class Evaluator {
  /** How many operations have run. */
  runs = 0;
  /** It rises with each write that changed something. */
  revision = 1;
  /** It rises with each change other than one of the time. */
  edits = 0;
  private settled = 0;
  private readonly slots: Slots;
  private readonly curves: CurveStore;
  private readonly demand: Demand;
  /** Both are only for a plan in which some operations, the lookups, read other times. */
  readonly otherTimes?: OtherTimes;
  private readonly lookups: readonly Operation[];
  private isEdited = false;
  private bounded?: readonly Bounded[];

  /** A machine that is passed in is taken over: the evaluator that had it must not be used again. */
  constructor(
    readonly plan: Plan,
    readonly version: SceneVersion,
    memo: Memo = new Map(),
    readonly machine = new Machine(),
  ) {
    machine.load(plan);
    this.slots = new Slots(plan, machine);
    this.curves = new CurveStore(plan, machine, this.slots);
    this.lookups = plan.schedule.filter(watchedBy);
    if (this.lookups.length) {
      const read = (slot: number): unknown => this.readSlot(slot);
      const signatures = new Signatures(plan, this.curves, read);
      this.otherTimes = new OtherTimes(plan, machine, read, signatures, version.services);
    }
    const drafted = version.draftOf && this.otherTimes ? downstreamOfSolvers(plan) : undefined;
    this.demand = new Demand(plan, machine, this.slots, memo, (operation, time) =>
      drafted?.has(operation)
        ? version.draftOf?.({ item: operation.owner.item.id, channel: operation.port.path }, time)
        : this.otherTimes?.answer(operation, time),
    );
    const { document } = version;
    this.slots.initialize(FPS_SLOT, document.settings.fps);
    for (const placed of plan.items.values()) {
      this.initialize(placed, document.items.get(placed.item.id) ?? placed.item);
    }
    for (const { id, path, value } of version.overrides()) {
      const placed = plan.items.get(id);
      const port = placed?.layout.ports.get(path);
      if (placed && port) this.write(placed, port, value);
    }
    this.renew();
  }

  /** Whether some node is a solver, which is handed the whole scene because its result depends on the past. */
  get hasHistory(): boolean {
    return this.plan.readers[VERSION_SLOT] !== NO_READERS;
  }

  /** Tells solvers that the scene has been edited, or that a newer draft has arrived. */
  renew(): void {
    if (this.hasHistory) this.writeSlot(VERSION_SLOT, { ...this.version });
  }

  get memo(): Memo {
    return this.demand.memo;
  }

  setTime(time: number): void {
    if (!this.slots.writeNumber(TIME_SLOT, time + 0)) return;
    this.revision++;
    this.raiseLookups();
  }

  setFps(fps: number): void {
    this.writeSlot(FPS_SLOT, fps);
  }

  /** Sets a constant. The parts of the port that a link or keys drive stay as they are. */
  write(placed: PlacedItem, port: Port, value: unknown): void {
    const first = placed.base + port.index;
    if (typeof value === 'number') {
      if (this.isConstant(first)) this.writeSlot(first, value + 0);
      return;
    }
    const contents = port.type === 'file' ? [this.asset(value as string)] : encode(port, value);
    for (let part = 0; part < contents.length; part++)
      if (this.isConstant(first + part)) this.writeSlot(first + part, contents[part]);
  }

  writeKeys(placed: PlacedItem, item: Item): void {
    if (this.curves.update(placed, item.keys)) this.noteEdit();
  }

  read(placed: PlacedItem, port: Port): unknown {
    const first = placed.base + port.index;
    if (!hasComponents(port)) return decodeLeaf(port, this.readSlot(first));
    const contents = new Array<unknown>(port.leaves.length);
    for (let part = 0; part < contents.length; part++) contents[part] = this.readSlot(first + part);
    return contents;
  }

  readSlot(slot: number): unknown {
    return this.slots.read(this.current(slot));
  }

  /** The exact answer that `draftOf` stands in for; or nothing yet, if there was no time to finish it. */
  answerAt({ item, channel }: Address, time: number, isLate: () => boolean): Answer | undefined {
    const lookup = this.lookups.find(
      ({ owner, port }) => owner.item.id === item && port.path === channel,
    );
    if (!lookup) throw new Error(`${item}:${channel} reads no other time`);
    this.settle();
    return this.otherTimes?.answer(lookup, time, isLate);
  }

  /** Whether a root slot can be read without running a costly node. */
  isCurrent(slot: number): boolean {
    return this.demand.isCurrent(slot, this.revision);
  }

  /** The number in a root slot; or nothing, if a costly node would have to run for it. */
  numberIfCurrent(slot: number): number | undefined {
    this.settle();
    return this.isCurrent(slot) ? this.machine.numbers[this.plan.address[slot] >> 3] : undefined;
  }

  /** Runs the kernels whose flags are raised. After it, all in `machine.numbers` is current that is not lazy. */
  settle(): void {
    if (this.settled === this.revision) return;
    if (this.isEdited && this.otherTimes) {
      this.otherTimes.forget();
      this.raiseLookups();
    }
    this.isEdited = false;
    this.runs += this.machine.run(FIRST_FLAG, this.plan.eagerEnd);
    this.settled = this.revision;
  }

  /** Where a leaf's numbers are in `machine.numbers`, once they are up to date. */
  locate(placed: PlacedItem, leaf: Port): number {
    return this.locateSlot(placed.base + leaf.index);
  }

  locateSlot(slot: number): number {
    return this.plan.address[this.current(slot)] >> 3;
  }

  /** Whether time can change this port's value. */
  isTimed(placed: PlacedItem, port: Port): boolean {
    for (const { index } of port.leaves) if (this.isSlotTimed(placed.base + index)) return true;
    return false;
  }

  /** Whether a costly node lies on the way to this port. */
  isLazy(placed: PlacedItem, port: Port): boolean {
    const { root, producer, operations } = this.plan;
    return port.leaves.some(({ index }) => operations[producer[root[placed.base + index]]]?.lazy);
  }

  isSlotTimed(slot: number): boolean {
    const { root, producer, operations } = this.plan;
    const source = root[slot];
    return (
      source === TIME_SLOT || (producer[source] !== NONE && operations[producer[source]].timed)
    );
  }

  /** With `thorough`, it first runs the costly nodes that nothing has asked for. */
  diagnostics(thorough: boolean): Diagnostic[] {
    this.settle();
    const { schedule, diagnostics } = this.plan;
    for (const { lazy, results } of thorough ? schedule : []) {
      if (lazy) results.forEach((slot) => this.current(slot));
    }
    const found = diagnostics.concat(clampsIn(this, (this.bounded ??= boundedInputsOf(this.plan))));
    const problems = new Set<Problem>();
    for (const operation of schedule) {
      const fault = !operation.varies && this.faultOf(operation);
      if (fault) found.push({ severity: 'error', item: operation.owner.item.id, ...fault });
      if (operation.lazy)
        for (const problem of this.demand.problemsOf(operation)) problems.add(problem);
    }
    for (const { severity = 'error', item, channel = null, message } of problems) {
      if (this.plan.items.has(item)) found.push({ severity, item, channel, message });
    }
    const distinct = new Map(
      found.map((entry) => [`${entry.item}:${entry.channel} ${entry.message}`, entry]),
    );
    return [...distinct.values()].map((diagnostic) => {
      const placed = this.plan.items.get(diagnostic.item);
      const plugin = placed && pluginOf(placed.item);
      return plugin && !diagnostic.message.includes(blamed(plugin, '').message)
        ? { ...diagnostic, message: blamed(plugin, diagnostic.message).message }
        : diagnostic;
    });
  }

  private faultOf(operation: Operation): Pick<Diagnostic, 'channel' | 'message'> | undefined {
    const { routine, record, flag, port, owner, results } = operation;
    if (isHost(routine)) {
      const message = this.demand.failureOf(operation);
      return message === undefined ? undefined : { channel: port.path, message };
    }
    const { bytes } = this.machine;
    const output = bytes[record + FAULT_OFFSET] + 256 * bytes[record + FAULT_OFFSET + 1];
    if (!output || bytes[flag]) return undefined;
    return {
      channel: (owner.layout.leaves[results[output - 1] - owner.base] ?? port).path,
      message: 'the result is not a finite number, so the default is used',
    };
  }

  /** Brings a slot up to date, and gives its root. */
  private current(slot: number): number {
    this.settle();
    const source = this.plan.root[slot];
    if (!this.isCurrent(source)) this.pull(source);
    return source;
  }

  /** It is a method of its own, since a function that holds a closure allocates at each call. */
  private pull(slot: number): void {
    const pull = (): number => this.demand.pull(slot, this.revision);
    this.runs += withThreads(this.version.threads ?? 1, pull);
  }

  private isConstant(slot: number): boolean {
    return this.plan.root[slot] === slot && this.plan.producer[slot] === NONE;
  }

  private writeSlot(slot: number, content: unknown): void {
    if (this.slots.write(slot, content)) this.noteEdit();
  }

  private noteEdit(): void {
    this.revision++;
    this.edits++;
    this.isEdited = true;
  }

  /** What reads other times may change, even if none of its inputs has changed at the present time. */
  private raiseLookups(): void {
    for (const { flag } of this.lookups) this.machine.bytes[flag] = RAISED;
  }

  private initialize(placed: PlacedItem, item: Item): void {
    for (const leaf of placed.layout.leaves) {
      const slot = placed.base + leaf.index;
      if (this.isConstant(slot)) this.slots.initialize(slot, this.initialContent(item, leaf));
    }
    if (item.keys.size) this.curves.update(placed, item.keys);
  }

  private initialContent(item: Item, leaf: Port): unknown {
    if (leaf.spec.follows === 'item') return item.id;
    if (leaf.spec.ordered) return NO_LINKS;
    const value = item.values.size && isWritable(leaf) ? constantOf(item, leaf) : leaf.initial;
    return leaf.type === 'file' ? this.asset(value as string) : encodeLeaf(leaf, value);
  }

  /** The same file is the same object each time, so that its readers do not run again. */
  private asset(path: string): Asset {
    const bytes = this.version.document.assets.get(path);
    if (!bytes) return { path };
    if (assets.get(bytes)?.path !== path) assets.set(bytes, { path, bytes });
    return assets.get(bytes) as Asset;
  }
}

/** The solvers, and every operation that they feed. */
function downstreamOfSolvers({ schedule, root, producer, operations }: Plan): Set<Operation> {
  const found = new Set<Operation>();
  const isFed = (slot: number): boolean =>
    root[slot] === VERSION_SLOT || found.has(operations[producer[root[slot]]]);
  for (const operation of schedule)
    if (operation.lazy && operation.args.some(isFed)) found.add(operation);
  return found;
}
