// Undo and redo. A step holds the records that it replaced, which share all that did not change.

import { isKeyframes, sameKeys } from '../document/keyframes.ts';
import { inverse, type Change, type Store } from '../document/store.ts';
import type { Selection } from './selection.ts';

/** At least this many steps can be undone. */
const DEPTH = 1000;

/** Changes by record. Many changes to one record fold into one. */
export class ChangeSet {
  private readonly changes = new Map<string, Change>();

  get isEmpty(): boolean {
    return this.changes.size === 0;
  }

  /** Whether any record differs in content. A drag that ends where it began changes none. */
  get hasEffect(): boolean {
    for (const { before, after } of this.changes.values()) if (!isAlike(before, after)) return true;
    return false;
  }

  list(): Iterable<Change> {
    return this.changes.values();
  }

  add(change: Change): void {
    const key = change.kind[0] + change.key;
    const earlier = this.changes.get(key);
    const folded = earlier ? ({ ...change, before: earlier.before } as Change) : change;
    if (folded.before === folded.after) this.changes.delete(key);
    else this.changes.set(key, folded);
  }

  addAll(other: ChangeSet): this {
    for (const change of other.changes.values()) this.add(change);
    return this;
  }

  apply(store: Store): void {
    for (const change of this.changes.values()) store.apply(change);
  }

  revert(store: Store): void {
    for (const change of [...this.changes.values()].reverse()) store.apply(inverse(change));
  }
}

function isAlike(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b || ArrayBuffer.isView(a))
    return false;
  if (isKeyframes(a)) return isKeyframes(b) && sameKeys(a, b);
  if (a instanceof Map && b instanceof Map)
    return a.size === b.size && [...a].every(([key, value]) => isAlike(value, b.get(key)));
  const [first, second] = [a, b] as Record<string, unknown>[];
  for (const key in second) if (!isAlike(first[key], second[key])) return false;
  for (const key in first) if (first[key] !== undefined && !(key in second)) return false;
  return true;
}

export interface Step {
  readonly label: string;
  readonly changes: ChangeSet;
  /** Steps in a row that have the same gesture become one, so a drag is undone at once. */
  readonly gesture?: object;
}

/** Immutable, so that a failed macro can put the history back as it was. */
interface Stack {
  readonly step: Step;
  readonly below: Stack | undefined;
  readonly height: number;
  /** What was selected when the step began, and when it ended. */
  readonly before: Readonly<Selection>;
  readonly after: Readonly<Selection>;
}

type Entry = Pick<Stack, 'step' | 'before' | 'after'>;

function push(below: Stack | undefined, { step, before, after }: Entry): Stack {
  return { step, before, after, below, height: (below?.height ?? 0) + 1 };
}

function trimmed(stack: Stack): Stack | undefined {
  if (stack.height < 2 * DEPTH) return stack;
  const kept: Entry[] = [];
  for (let at = stack; at.below && kept.length < DEPTH; at = at.below) kept.push(at);
  return kept.reduceRight<Stack | undefined>(push, undefined);
}

export class History {
  state: {
    readonly past?: Stack;
    readonly future?: Stack;
    /** What could be redone before the last step's gesture began, in case that is cancelled. */
    readonly displaced?: Stack;
  } = {};
  /** Whether this is the history within an open step, such as a script's. */
  isNested = false;
  /** What has changed since the last step was closed. */
  private open = new ChangeSet();
  /** What was selected when the open step began. */
  private before: Readonly<Selection>;

  constructor(
    private readonly store: Store,
    private readonly selection: Selection,
  ) {
    this.before = { ...selection };
    store.observe((change) => this.open.add(change));
  }

  /** Before each command: if it is the first of a step to change anything, undoing brings this selection back. */
  noteSelection(): void {
    if (this.open.isEmpty) this.before = { ...this.selection };
  }

  /** Makes a step of the changes since the last one, if there are any. */
  close(label: string, gesture?: object): void {
    if (this.open.isEmpty) return;
    let { past, future } = this.state;
    let { open: changes, before } = this;
    if (gesture && past?.step.gesture === gesture) {
      changes = new ChangeSet().addAll(past.step.changes).addAll(changes);
      before = past.before;
      past = past.below;
      future = this.state.displaced;
    }
    if (!changes.hasEffect) return this.reset({ past, future });
    const entry = { step: { label, changes, gesture }, before, after: { ...this.selection } };
    this.reset({ past: trimmed(push(past, entry)), displaced: gesture && future });
  }

  undo(): void {
    this.close('Edit');
    const { past, future } = this.state;
    if (!past) return;
    const { items } = this.store;
    const [atEnd, now] = [past.after, this.selection].map(({ ids }) =>
      ids.filter((id) => items.has(id)),
    );
    past.step.changes.revert(this.store);
    // What a step has made is often selected only afterwards. Redoing the step selects it again.
    const isGone = (id: string): boolean => !items.has(id);
    const after = now.some(isGone) && !atEnd.some(isGone) ? { ...this.selection } : past.after;
    this.reselect(past.before, after);
    this.reset({ past: past.below, future: push(future, { ...past, after }) });
  }

  /** All that can be undone or redone. */
  steps(): Set<Step> {
    const found = new Set<Step>();
    for (const top of [this.state.past, this.state.future])
      for (let at = top; at; at = at.below) found.add(at.step);
    return found;
  }

  /** Takes back the last step for good, if it is this gesture's. */
  retract(gesture: object | undefined): void {
    const { past, displaced } = this.state;
    if (!gesture || past?.step.gesture !== gesture) return;
    past.step.changes.revert(this.store);
    this.reset({ past: past.below, future: displaced });
  }

  redo(): void {
    this.close('Edit');
    const { past, future } = this.state;
    if (!future) return;
    future.step.changes.apply(this.store);
    this.reselect(future.after, future.before);
    this.reset({ past: push(past, future), future: future.below });
  }

  /** A step that left the selection alone does so when it is undone too, unless that takes a selected item away or may renumber selected elements. */
  private reselect(wanted: Readonly<Selection>, other: Readonly<Selection>): void {
    const { selection, store } = this;
    const isUntouched = isAlike(wanted.ids, other.ids) && wanted.elements === other.elements;
    const isIntact = selection.type === 'item' && selection.ids.every((id) => store.items.has(id));
    if (!isUntouched || !isIntact) Object.assign(selection, wanted);
  }

  /** Starts a history within the open step. What it gives ends that, and adds these changes to the step. */
  nest(): (changes?: ChangeSet) => void {
    const { state, open, before, isNested } = this;
    this.reset();
    this.isNested = true;
    return (changes) => {
      this.isNested = isNested;
      this.state = state;
      this.before = before;
      this.open = changes ? open.addAll(changes) : open;
    };
  }

  /** Takes this state, and forgets the changes that belong to no step. */
  reset(state: History['state'] = {}): void {
    this.state = state;
    this.open = new ChangeSet();
    this.before = { ...this.selection };
  }
}
