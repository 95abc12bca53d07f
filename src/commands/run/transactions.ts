// Transactions on a document, which roll back on failure, and the watchers that are told of them.

import type { Store } from '../../document/store.ts';
import type { Evaluation } from '../../graph/evaluate/evaluation.ts';
import type { Selection } from '../selection.ts';
import { ChangeSet, History } from '../history.ts';
import type { Call } from './resolve.ts';
import type { Work } from './work.ts';

/** A run is lines that succeed together. A block is one undo step too. */
export type Span =
  | { readonly kind: 'run' }
  | {
      readonly kind: 'block';
      readonly label: string;
      readonly gesture?: object;
      readonly refires?: boolean;
    }
  | ({ readonly kind: 'command' } & Call);

export interface Watcher {
  enter(span: Span): void;
  leave(span: Span, failure?: { readonly error: unknown }): void;
}

export class Transactions {
  readonly history: History;
  readonly selection: Selection = { ids: [], type: 'item', elements: new Map() };
  /** Hears of what each outermost transaction has changed. */
  onCommit?: (changes: ChangeSet) => void;
  private watchers: readonly Watcher[] = [];
  private journal?: ChangeSet;

  constructor(
    private readonly store: Store,
    private readonly evaluation: Evaluation,
  ) {
    this.history = new History(store, this.selection);
    store.observe((change) => this.journal?.add(change));
  }

  /** Returns the function that stops it. It hears only of spans that begin from now on. */
  watch(watcher: Watcher): () => void {
    this.watchers = [...this.watchers, watcher];
    return () => (this.watchers = this.watchers.filter((other) => other !== watcher));
  }

  watched<T>(span: Span, work: Work<T>): Work<T> {
    this.history.noteSelection();
    const watchers = this.activeWatchers();
    return watchers.length ? this.notifying(watchers, span, work) : work;
  }

  protected activeWatchers(): readonly Watcher[] {
    return this.watchers;
  }

  private *notifying<T>(watchers: readonly Watcher[], span: Span, work: Work<T>): Work<T> {
    let failure: { error: unknown } | undefined;
    for (const watcher of watchers) watcher.enter(span);
    try {
      return yield* work;
    } catch (error) {
      failure = { error };
      throw error;
    } finally {
      for (const watcher of watchers) watcher.leave(span, failure);
    }
  }

  /** With `isNested`, the work has an undo history of its own, and what is left of it joins the open step. */
  *atomically<T>(work: Work<T>, isNested: boolean): Work<T> {
    const { history, evaluation, journal: outer } = this;
    const journal = new ChangeSet();
    this.journal = journal;
    const { state } = history;
    const { time, isSetup } = evaluation;
    const selection = { ...this.selection };
    const unnest = isNested ? history.nest() : undefined;
    let result: T;
    try {
      result = yield* work;
    } catch (error) {
      this.journal = undefined;
      journal.revert(this.store);
      this.journal = outer;
      if (unnest) unnest();
      else if (history.state !== state) history.reset(state);
      Object.assign(evaluation, { time, isSetup });
      Object.assign(this.selection, selection);
      throw error;
    }
    unnest?.(journal);
    this.journal = outer?.addAll(journal);
    if (!outer) this.onCommit?.(journal);
    return result;
  }
}
