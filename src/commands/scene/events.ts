// The events of `scene.on`.

import type { Selection } from '../selection.ts';
import type { ChangeSet } from '../history.ts';
import { formatCommand } from '../syntax/parse.ts';
import type { SceneEvents } from '../../scene/public.ts';
import { invocationOf } from '../run/resolve.ts';
import type { Span } from '../run/transactions.ts';
import { InputError, messageOf, quote } from '../../core/errors.ts';
import type { Runner } from '../run/runner.ts';
import type { Host } from '../run/running-context.ts';

type Listeners = { [Name in keyof SceneEvents]: Set<(event: SceneEvents[Name]) => void> };

export class Events {
  private readonly listeners: Listeners = {
    change: new Set(),
    selection: new Set(),
    time: new Set(),
    command: new Set(),
    log: new Set(),
  };
  private readonly changes: SceneEvents['change'][] = [];
  private time: number;
  private ids: Selection['ids'];
  private depth = 0;
  private isInLog = false;
  private readonly stopLogListener: () => void;

  constructor(
    private readonly scene: Host,
    private readonly runner: Runner,
  ) {
    this.time = scene.time;
    this.ids = this.selected();
    scene.subscribe(() => this.emitChanges());
    runner.onCommit = (changes) => this.queueChange(changes);
    runner.watch({
      enter: (span) => this.emitSpan('begin', span),
      leave: (span, failure) => this.emitSpan('end', span, failure && messageOf(failure.error)),
    });
    this.stopLogListener = scene.session.log.listen((entry) => {
      // What a listener logs is not told to it again.
      if (!entry || this.isInLog) return;
      this.isInLog = true;
      this.emit('log', entry);
      this.isInLog = false;
    });
  }

  on<Name extends keyof SceneEvents>(
    name: Name,
    listener: (event: SceneEvents[Name]) => void,
  ): () => void {
    if (!Object.hasOwn(this.listeners, name))
      throw new InputError(
        `there is no event ${quote(name)}; there are ${Object.keys(this.listeners).join(', ')}`,
      );
    this.listeners[name].add(listener);
    return () => void this.listeners[name].delete(listener);
  }

  /** The session's log outlasts the scene, and would keep it in memory. */
  close(): void {
    this.stopLogListener();
    this.runner.onCommit = undefined;
    for (const listeners of Object.values(this.listeners)) listeners.clear();
  }

  private selected(): string[] {
    return this.runner.selection.ids.filter((id) => this.scene.composed.items.has(id));
  }

  private queueChange(changes: ChangeSet): void {
    if (!changes.hasEffect) return;
    const event: SceneEvents['change'] = { added: [], removed: [], changed: [] };
    for (const { kind, key, before, after } of changes.list())
      if (kind === 'item') event[!before ? 'added' : !after ? 'removed' : 'changed'].push(key);
    this.changes.push(event);
  }

  private emitChanges(): void {
    for (const event of this.changes.splice(0)) this.emit('change', event);
    if (this.time !== this.scene.time) {
      this.time = this.scene.time;
      this.emit('time', this.time);
    }
    const ids = this.selected();
    if (ids.length === this.ids.length && ids.every((id, at) => id === this.ids[at])) return;
    this.ids = ids;
    this.emit('selection', ids);
  }

  private emitSpan(phase: 'begin' | 'end', span: Span, error?: string): void {
    if (span.kind === 'run') return;
    const depth = phase === 'begin' ? this.depth++ : --this.depth;
    if (!this.listeners.command.size) return;
    const [name, text] =
      span.kind === 'block'
        ? [span.label, span.label]
        : [span.command.name, formatCommand(invocationOf(span))];
    this.emit('command', { phase, kind: span.kind, name, text, depth, ...(error && { error }) });
  }

  private emit<Name extends keyof SceneEvents>(name: Name, event: SceneEvents[Name]): void {
    const report = (error: unknown): void =>
      this.scene.log({
        level: 'error',
        text: `a listener for ${name} failed: ${messageOf(error)}`,
      });
    for (const listener of [...this.listeners[name]]) {
      try {
        const result: unknown = listener(event);
        if (result instanceof Promise && name !== 'log') result.catch(report);
      } catch (error) {
        report(error);
      }
    }
  }
}
