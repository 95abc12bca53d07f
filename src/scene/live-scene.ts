// A document and its evaluation, with no commands: all that it takes to play a scene.

import { findChannel } from './target.ts';
import type { ChannelHandle, Scene } from './public.ts';
import { InputError, type Warn } from '../core/errors.ts';
import { Store } from '../document/store.ts';
import type { SceneDocument } from '../document/types.ts';
import { Evaluation } from '../graph/evaluate/evaluation.ts';
import type { Diagnostic } from '../graph/plan/graph.ts';
import { Handle } from './handle.ts';

/** @internal */
export class LiveScene {
  readonly store: Store;
  readonly evaluation: Evaluation;
  protected listeners: (() => void)[] = [];

  constructor(
    document: SceneDocument,
    readonly warn: Warn,
  ) {
    this.store = new Store(document);
    this.evaluation = new Evaluation(this.store);
  }

  get time(): number {
    return this.evaluation.time;
  }

  /** The document with its instances, references and layers worked out: what is evaluated and shown. */
  get composed(): Store {
    return this.evaluation.store;
  }

  get range(): Scene['range'] {
    return { ...this.store.settings };
  }

  channel<T = number>(address: string): ChannelHandle<T> {
    const { item, port } = findChannel(this.composed, address);
    return new Handle<T>(this.evaluation, item.id, port.path, this.announce);
  }

  setTime(seconds: number): void {
    if (!Number.isFinite(seconds))
      throw new InputError(`the time ${seconds} is not a finite number`);
    this.evaluation.time = seconds;
    this.announce();
  }

  diagnostics(): Diagnostic[] {
    const orderOf = ({ item }: Diagnostic): number => this.store.find(item).order;
    return this.diagnose().sort((a, b) => orderOf(a) - orderOf(b));
  }

  dispose(): void {
    this.listeners = [];
    this.evaluation.dispose();
  }

  /** Calls back whenever a value may have changed. Returns the function that stops it. */
  subscribe(listener: () => void): () => void {
    this.listeners = [...this.listeners, listener];
    return () => (this.listeners = this.listeners.filter((other) => other !== listener));
  }

  readonly announce = (): void => {
    this.evaluation.compose();
    for (const listener of this.listeners) listener();
  };

  protected diagnose(): Diagnostic[] {
    return this.evaluation.evaluator.diagnostics(true);
  }
}
