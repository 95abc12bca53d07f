// The context of one command while it runs. Its functions are bound, because commands take it apart.

import { warningOf } from '../core/log.ts';
import type { CommandContext } from './context.ts';
import { frameWithin, type Frame } from './frame.ts';
import type { Scene } from '../scene/public.ts';
import type { Door, Runner } from './runner.ts';
import { drive } from './work.ts';

type Member<Name extends keyof CommandContext> = CommandContext[Name];

export class Context implements CommandContext {
  readonly store: Member<'store'>;
  readonly evaluation: Member<'evaluation'>;
  readonly session: Member<'session'>;
  readonly history: Member<'history'>;
  readonly sandbox: Member<'sandbox'>;
  readonly save: Member<'save'>;
  readonly object: unknown;
  /** Through which runs on the scene join the command, once it has asked for that. */
  door?: Door;
  /** What is run after the command has ended is no part of it. */
  isOver = false;

  constructor(
    readonly runner: Runner,
    private readonly frame: Frame,
    readonly selection: Member<'selection'>,
    private readonly isQuiet = false,
    object = '',
  ) {
    ({ store: this.store, evaluation: this.evaluation, session: this.session } = runner.host);
    this.history = runner.history;
    ({ sandbox: this.sandbox, save: this.save } = frame);
    this.object = frame.sandbox?.objects?.[object];
  }

  get scene(): Scene {
    if (!this.isOver) this.door ??= this.runner.openDoor(this.frame);
    return this.runner.host;
  }

  readonly composed: Member<'composed'> = () => this.evaluation.store;

  readonly warn: Member<'warn'> = (text, details) =>
    this.session.log.add({
      subsystem: 'commands',
      ...warningOf(text, details),
      isQuiet: this.isQuiet,
    });

  readonly open: Member<'open'> = async (file) =>
    this.runner.watchers.reduce(
      (source, watcher) => watcher.onOpen?.(file, source) ?? source,
      await this.frame.open(file),
    );

  readonly run: Member<'run'> = (commands) => this.scene.run(commands);

  readonly play: Member<'play'> = (script, options) =>
    drive(
      this.runner.play(
        script,
        frameWithin(this.frame, { onAnswer: this.frame.onAnswer, ...options }),
      ),
    );

  readonly block: Member<'block'> = async (label, work, options) =>
    drive(this.runner.openBlock(label, work, frameWithin(this.frame, options)));
}
