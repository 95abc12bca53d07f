// The context of one command while it runs. Its functions are bound, because commands destructure it.

import { warningOf } from '../../core/log.ts';
import type { Source } from '../../scene/files/source.ts';
import type { LiveScene } from '../../scene/live-scene.ts';
import type { Scene } from '../../scene/public.ts';
import type { CommandContext } from '../context.ts';
import { scopeWithin, type RunScope } from './options.ts';
import type { History } from '../history.ts';
import type { Script } from '../syntax/macro.ts';
import type { Session } from '../session.ts';
import { drive, type WorkQueue, type Work } from './work.ts';

/** The scene that commands run on. */
export interface Host
  extends Scene, Pick<LiveScene, 'store' | 'composed' | 'evaluation' | 'subscribe'> {
  readonly session: Session;
}

/** Where the runs on a scene queue up: at the top level, or within an open block or command. */
export interface Level {
  readonly scope: RunScope;
  readonly queue: WorkQueue;
}

/** What a command needs of whatever runs it, to run other commands in turn. */
export interface Executor {
  readonly host: Host;
  readonly history: History;
  play(script: Script, scope: RunScope): Work<unknown>;
  openBlock<T>(label: string, work: () => T | Promise<T>, scope: RunScope): Work<T>;
  openLevel(scope: RunScope): Level;
  /** Gives the source that the command is to read in place of the one that it has opened. */
  opened(name: string, source: Source): Source;
}

type Member<Name extends keyof CommandContext> = CommandContext[Name];

export class Context implements CommandContext {
  readonly host: Scene;
  readonly store: Member<'store'>;
  readonly evaluation: Member<'evaluation'>;
  readonly session: Member<'session'>;
  readonly history: Member<'history'>;
  readonly sandbox: Member<'sandbox'>;
  readonly save: Member<'save'>;
  readonly object: unknown;
  /** Once the command has taken its `scene`, runs on that scene queue up here. */
  level?: Level;
  /** What is run after the command has ended is no part of it. */
  isOver = false;

  constructor(
    private readonly runner: Executor,
    private readonly scope: RunScope,
    readonly selection: Member<'selection'>,
    private readonly isQuiet = false,
    object = '',
  ) {
    this.host = runner.host;
    this.store = runner.host.store;
    this.evaluation = runner.host.evaluation;
    this.session = runner.host.session;
    this.history = runner.history;
    this.sandbox = scope.sandbox;
    this.save = scope.save;
    this.object = scope.sandbox?.objects?.[object];
  }

  get scene(): Scene {
    if (!this.isOver) this.level ??= this.runner.openLevel(this.scope);
    return this.host;
  }

  readonly composed: Member<'composed'> = () => this.evaluation.store;

  readonly warn: Member<'warn'> = (text, details) =>
    this.session.log.add({
      subsystem: 'commands',
      ...warningOf(text, details),
      isQuiet: this.isQuiet,
    });

  readonly open: Member<'open'> = async (file) =>
    this.runner.opened(file, await this.scope.open(file));

  readonly run: Member<'run'> = (commands) => this.scene.run(commands);

  readonly play: Member<'play'> = (script, options) =>
    drive(
      this.runner.play(
        script,
        scopeWithin(this.scope, { onAnswer: this.scope.onAnswer, ...options }),
      ),
    );

  readonly block: Member<'block'> = async (label, work, options) =>
    drive(this.runner.openBlock(label, work, scopeWithin(this.scope, options)));
}
