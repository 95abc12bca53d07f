// An open scene: a document, its evaluation and its history. `Scene` is the part that is public.

import { findChannel } from '../commands/arguments.ts';
import type { History } from '../commands/history.ts';
import { Runner, type RunOptions, type Script } from '../commands/runner.ts';
import { composeDocument } from '../compose/composition.ts';
import { InputError, type Warn } from '../document/errors.ts';
import { Store } from '../document/store.ts';
import type { SceneDocument } from '../document/types.ts';
import { Evaluation } from '../evaluate/evaluation.ts';
import type { Evaluator } from '../evaluate/evaluator.ts';
import type { Diagnostic } from '../plan/graph.ts';
import { Simulator } from '../simulate/simulator.ts';
import { MAX_THREADS } from '../simulate/team.ts';
import { Handle, type ChannelHandle } from './handle.ts';
import { openSource } from './locations.ts';

export interface Scene {
  /** The current time, in seconds. */
  readonly time: number;
  /** The span that is played and exported, in seconds, and the frame rate. */
  readonly range: { readonly start: number; readonly end: number; readonly fps: number };
  /**
   * Runs one or many lines of commands, each an undo step, and gives the last query's value. If a
   * line fails, the scene is left as it was before the first.
   */
  run(commands: string): Promise<unknown>;
  /** Finds `item:channel` once, for reading and driving it many times. */
  channel<T = number>(address: string): ChannelHandle<T>;
  setTime(seconds: number): void;
  /** What is wrong in the scene at the current time. */
  diagnostics(): Diagnostic[];
}

export interface SceneOptions {
  /** Hears of what an import or export had to leave out. The default is `console.warn`. */
  readonly onWarning?: Warn;
  /** How many threads simulate. A page must be cross-origin isolated to have more than 1, the default. */
  readonly threads?: number;
}

/** @internal */
export class OpenScene implements Scene {
  readonly store: Store;
  readonly evaluation: Evaluation;
  readonly history: History;
  readonly warn: Warn;
  private readonly runner: Runner;
  private listeners: (() => void)[] = [];

  constructor(
    document: SceneDocument,
    { onWarning = console.warn, threads = 1 }: SceneOptions = {},
  ) {
    this.store = new Store(document);
    this.evaluation = new Evaluation(this.store);
    this.runner = new Runner(this.store, this.evaluation);
    this.history = this.runner.history;
    this.warn = onWarning;
    if (!(Number.isInteger(threads) && threads >= 1 && threads <= MAX_THREADS)) {
      throw new InputError(`threads must be a whole number from 1 to ${MAX_THREADS}`);
    }
    this.simulator.workshop.threads = threads;
  }

  get time(): number {
    return this.evaluation.time;
  }

  /** The document with its instances, references and layers worked out: what is evaluated and shown. */
  get composed(): Store {
    return this.evaluation.store;
  }

  get selection(): Runner['selection'] {
    return this.runner.selection;
  }

  get simulator(): Simulator {
    return this.evaluation.services.get(Simulator);
  }

  get range(): Scene['range'] {
    return { ...this.store.settings };
  }

  run(commands: string): Promise<unknown> {
    return this.perform(String(commands));
  }

  perform(script: Script, options: Partial<RunOptions> = {}): Promise<unknown> {
    const { warn } = this;
    const save: RunOptions['save'] = async (file, document) =>
      (await import('./saving.ts')).saveScene(new OpenScene(document, { onWarning: warn }), file);
    const running = this.runner.run(script, { warn, open: openSource, save, ...options });
    return this.listeners.length ? running.finally(this.announce) : running;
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

  /** An evaluator of the scene as it plays, even in setup mode. */
  forkForExport(): Evaluator {
    const { evaluation } = this;
    const evaluator = evaluation.fork(
      evaluation.isSetup ? composeDocument(this.store, {}) : undefined,
    );
    evaluator.setTime(this.time);
    return evaluator;
  }

  diagnostics(): Diagnostic[] {
    const orderOf = ({ item }: Diagnostic): number => this.store.find(item).order;
    return this.evaluation.evaluator.diagnostics(true).sort((a, b) => orderOf(a) - orderOf(b));
  }

  /** Calls back whenever a value may have changed. Returns the function that stops it. */
  subscribe(listener: () => void): () => void {
    this.listeners = [...this.listeners, listener];
    return () => (this.listeners = this.listeners.filter((other) => other !== listener));
  }

  private readonly announce = (): void => {
    void this.composed;
    for (const listener of this.listeners) listener();
  };
}

/** @internal */
export function internalsOf(scene: Scene): OpenScene {
  if (scene instanceof OpenScene) return scene;
  throw new TypeError('expected a scene from createScene or openScene');
}
