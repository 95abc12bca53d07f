// An open scene: a document, its evaluation and its history. `Scene` is the part that is public.

import type { History } from '../history.ts';
import type { RunOptions } from '../run/options.ts';
import type { Script } from '../syntax/macro.ts';
import { invoke } from '../syntax/parse.ts';
import type {
  CommandValue,
  Sandbox,
  Scene,
  SceneEvents,
  SceneItem,
  SceneLink,
} from '../../scene/public.ts';
import { Runner } from '../run/runner.ts';
import { Session } from '../session.ts';
import type { Written } from '../../scene/files/source.ts';
import { composeDocument } from '../../graph/compose/composition.ts';
import { InputError, messageOf, type Warn } from '../../core/errors.ts';
import type { SceneDocument } from '../../document/types.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import type { Job } from '../../core/jobs.ts';
import { isAtLeast, linesOf, type LogMessage } from '../../core/log.ts';
import type { Diagnostic } from '../../graph/plan/graph.ts';
import { MemoryCache } from '../../simulate/cache.ts';
import { Simulator } from '../../simulate/simulator.ts';
import { MAX_THREADS } from '../../core/threads.ts';
import { stopHelpers } from '../../fields/helpers.ts';
import { diagnosticsOf } from '../../scene/checks/diagnostics.ts';
import { Events } from './events.ts';
import { itemsIn, ItemView, linksIn } from '../../scene/items.ts';
import { LiveScene } from '../../scene/live-scene.ts';
import { openSource } from '../../scene/files/locations.ts';

export interface SceneOptions {
  /** Hears of what an import or export had to leave out. The default is `console.warn`. */
  readonly onWarning?: Warn;
  /** How many threads simulate. A page must be cross-origin isolated to have more than 1, the default. */
  readonly threads?: number;
  /** Whether `@name` may run JavaScript files, in Node. Left out, it runs only macros. */
  readonly allowScripts?: boolean;
  /** The folders in which `@name` looks, after the calling macro's and the working folder. */
  readonly scriptPaths?: readonly string[];
  /** @internal With it, only `threads` counts. */
  readonly session?: Session;
}

/** @internal */
export function sessionFor(options: SceneOptions = {}): Session {
  if (options.session) return options.session;
  const { onWarning = console.warn, allowScripts, scriptPaths = [] } = options;
  const session = Object.assign(new Session(), { scriptPaths });
  if (allowScripts)
    session.importModule = async (source) =>
      (await import('../script/node-modules.ts')).importFile(source);
  session.log.listen(
    (entry) =>
      entry &&
      !entry.isQuiet &&
      isAtLeast(entry.level, 'warning') &&
      onWarning(linesOf(entry).join('\n')),
  );
  return session;
}

/** @internal */
export class OpenScene extends LiveScene implements Scene {
  readonly history: History;
  readonly session: Session;
  readonly runner: Runner;
  private events?: Events;
  private failure?: unknown;

  constructor(document: SceneDocument, options: SceneOptions = {}) {
    const { threads = 1 } = options;
    const session = sessionFor(options);
    super(document, session.warn);
    this.session = session;
    this.runner = new Runner(this, { open: openSource, save: (...given) => this.save(...given) });
    this.history = this.runner.history;
    if (!(Number.isInteger(threads) && threads >= 1 && threads <= MAX_THREADS)) {
      throw new InputError(`threads must be a whole number from 1 to ${MAX_THREADS}`);
    }
    this.evaluation.threads = threads;
  }

  get selection(): Runner['selection'] {
    return this.runner.selection;
  }

  get simulator(): Simulator {
    return this.evaluation.services.get(Simulator);
  }

  run(commands: string, { sandbox }: { sandbox?: Sandbox } = {}): Promise<unknown> {
    return this.reported(this.runner.join(String(commands), { sandbox }));
  }

  async command<T>(name: string, values?: Readonly<Record<string, CommandValue>>): Promise<T> {
    let result: unknown;
    await this.reported(
      this.runner.join([invoke(name, values)], { onResult: (value) => (result = value) }),
    );
    return result as T;
  }

  block<T>(label: string, work: () => T | Promise<T>, options?: Partial<RunOptions>): Promise<T> {
    return this.reported(this.runner.block(String(label), work, options));
  }

  /** It never joins an open block. */
  perform(script: Script, options: Partial<RunOptions> = {}): Promise<unknown> {
    return this.reported(this.runner.run(script, options));
  }

  /** This scene, or else another document in the same session and at the same time. */
  sibling(document: SceneDocument): OpenScene {
    if (document === this.store) return this;
    const scene = new OpenScene(document, { session: this.session });
    scene.setTime(this.time);
    return scene;
  }

  /** Does some work on a sibling that is needed for nothing else. */
  async withSibling<T>(
    document: SceneDocument,
    work: (scene: OpenScene) => Promise<T>,
  ): Promise<T> {
    const scene = this.sibling(document);
    try {
      return await work(scene);
    } finally {
      if (scene !== this) scene.dispose();
    }
  }

  override dispose(): void {
    const { simulator } = this;
    const { host, remote } = simulator;
    // A handle may keep the old simulator alive, and a render job may share its host.
    simulator.forget();
    simulator.host = { ...host, cache: new MemoryCache() };
    if (this.evaluation.threads > 1) stopHelpers();
    this.events?.close();
    this.events = undefined;
    super.dispose();
    Object.assign(this.simulator, { host: simulator.host, remote });
  }

  /** What a console shows of it. */
  toJSON(): object {
    return { items: this.composed.items.size, time: this.time, range: this.range };
  }

  item(reference: string): SceneItem {
    return new ItemView(this, this.composed.find(String(reference)).id);
  }

  items(type?: string): SceneItem[] {
    return itemsIn(this.composed, type).map(({ id }) => new ItemView(this, id));
  }

  selected(): SceneItem[] {
    return this.runner.watchedSelection.ids
      .map((id) => new ItemView(this, id))
      .filter(({ exists }) => exists);
  }

  links(item?: string): SceneLink[] {
    return linksIn(this.composed, item);
  }

  on<Name extends keyof SceneEvents>(
    name: Name,
    listener: (event: SceneEvents[Name]) => void,
  ): () => void {
    return (this.events ??= new Events(this, this.runner)).on(name, listener);
  }

  log(message: LogMessage | string): void {
    this.session.log.add(message);
  }

  status(subsystem: string, text?: string): void {
    this.session.log.roll(subsystem, text);
  }

  job<T>(label: string, work: (job: Job) => T | Promise<T>): Promise<T> {
    return this.session.jobs.run(String(label), work);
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

  protected override diagnose(): Diagnostic[] {
    return diagnosticsOf(this.evaluation.evaluator, true);
  }

  private async save(file: string, content: Written | SceneDocument): Promise<void> {
    if (this.session.save) return this.session.save(file, content);
    const { saveScene, saveFiles } = await import('./saving.ts');
    if ('bytes' in content) return saveFiles(content, file, this.warn);
    return this.withSibling(content, (scene) => saveScene(scene, file));
  }

  /** Logs a run's failure, and tells the subscribers when it has ended. */
  private reported<T>(running: Promise<T>): Promise<T> {
    const logged = running.catch((error) => {
      const text = messageOf(error);
      // One failure passes through each run and block around it.
      if (error !== this.failure)
        this.log({ subsystem: 'commands', level: 'error', text, isQuiet: true });
      this.failure = error;
      throw error;
    });
    return this.listeners.length ? logged.finally(this.announce) : logged;
  }
}

/** @internal */
export function internalsOf(scene: Scene): OpenScene {
  if (scene instanceof OpenScene) return scene;
  throw new TypeError('expected a scene from createScene or openScene');
}
