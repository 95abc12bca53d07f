// Runs commands, the only way that a document is edited: lines, blocks and macros, one within another.

import { checkLimit } from '../../core/limits.ts';
import type { Item } from '../../document/types.ts';
import { loadTypes, typeOf } from '../../kit/registry.ts';
import type { CommandContext } from '../context.ts';
import type { Selection } from '../selection.ts';
import { answer, complete, execute, failureOf, requireAllowed } from './dispatch.ts';
import { scopeWithin, type RunScope, type RunOptions } from './options.ts';
import {
  locatedIn,
  MAX_SANDBOXED_MACROS,
  parseMacro,
  type Macro,
  type Script,
  type Statement,
} from '../syntax/macro.ts';
import { watchAdditions } from '../syntax/made-items.ts';
import { MadeItems } from './item-references.ts';
import { MemberSync } from '../../graph/compose/member-sync.ts';
import type { Invocation } from '../syntax/parse.ts';
import { queriedIn, resolve, type Call } from './resolve.ts';
import { Context, type Executor, type Host, type Level } from './running-context.ts';
import { openerOf, type Source } from '../../scene/files/source.ts';
import { Transactions, type Span, type Watcher } from './transactions.ts';
import { WorkQueue, wait, type Work } from './work.ts';
import { Recorder } from '../record/recorder.ts';

export class Runner extends Transactions implements Executor {
  private readonly mirrors: MemberSync;
  private readonly levels: Level[];
  /** Items whose types may have something to load. */
  private readonly arrived: Item[] = [];
  private lastRecorder?: Recorder;

  constructor(
    readonly host: Host,
    options: RunOptions,
  ) {
    super(host.store, host.evaluation);
    this.mirrors = new MemberSync(host.store);
    this.levels = [{ scope: { ...options, depth: 0 }, queue: new WorkQueue() }];
    host.store.observe((change) => {
      if (change.kind === 'item' && change.after && typeOf(change.after)?.load)
        this.arrived.push(change.after);
    });
  }

  /** For asking about commands without running any. */
  get context(): CommandContext {
    return Object.assign(new Context(this, this.levels[0].scope, this.selection), { isOver: true });
  }

  /** The selection as a running command is given it. A recording notes what the command looks at. */
  get watchedSelection(): Selection {
    return this.recorder?.selection ?? this.selection;
  }

  /** There is one while the session records a macro in this scene. */
  private get recorder(): Recorder | undefined {
    const { recording } = this.host.session;
    if (!recording?.follows(this)) return undefined;
    if (this.lastRecorder?.recording !== recording)
      this.lastRecorder = new Recorder(recording, this.context);
    return this.lastRecorder;
  }

  protected override activeWatchers(): readonly Watcher[] {
    const { recorder } = this;
    return recorder ? [...super.activeWatchers(), recorder] : super.activeWatchers();
  }

  opened(name: string, source: Source): Source {
    return this.recorder?.opened(name, source) ?? source;
  }

  /** It waits for all that is running. When nothing has to wait, the edits are made before this returns. */
  run(script: Script, options: Partial<RunOptions>, level = this.levels[0]): Promise<unknown> {
    return level.queue.run(() => this.play(script, scopeWithin(level.scope, options)));
  }

  /** The same, as part of the innermost open block. */
  join(script: Script, options: Partial<RunOptions>): Promise<unknown> {
    return this.run(script, options, this.levels.at(-1));
  }

  block<T>(label: string, work: () => T | Promise<T>, options?: Partial<RunOptions>): Promise<T> {
    const { scope, queue } = this.levels[this.levels.length - 1];
    return queue.run(() => this.openBlock(label, work, scopeWithin(scope, options)));
  }

  openBlock<T>(label: string, work: () => T | Promise<T>, scope: RunScope): Work<T> {
    return this.asStep(label, this.inLevel(work, { ...scope, isHeld: false }), scope);
  }

  private *inLevel<T>(work: () => T | Promise<T>, scope: RunScope): Work<T> {
    const level = this.openLevel(scope);
    try {
      return yield* wait(work());
    } finally {
      yield* this.closeLevel(level);
    }
  }

  openLevel(scope: RunScope): Level {
    const level = { scope, queue: new WorkQueue() };
    this.levels.push(level);
    return level;
  }

  private *closeLevel(level: Level): Work<void> {
    yield* level.queue.finish();
    this.levels.splice(this.levels.indexOf(level), 1);
  }

  private *asStep<T>(label: string, work: Work<T>, { isHeld }: RunScope): Work<T> {
    const result = yield* this.watched({ kind: 'block', label }, this.atomically(work, true));
    if (!isHeld) this.history.close(label);
    return result;
  }

  /** Gives the last answer. */
  *play(script: Script, outer: RunScope): Work<unknown> {
    const macro = parseMacro(script);
    const { step, gesture, refires } = outer;
    let last: unknown;
    const onAnswer = (value: unknown): void => {
      last = value;
      outer.onAnswer?.(value);
    };
    const open = macro.file ? openerOf(macro.file) : outer.open;
    const played = outer.played ?? (outer.sandbox && { count: 0 });
    if (played && macro.file)
      checkLimit(++played.count, MAX_SANDBOXED_MACROS, 'it would play % macros');
    const work = this.playMacro(macro, { ...outer, open, played, isHeld: !!step, onAnswer });
    const span: Span = step ? { kind: 'block', label: step, gesture, refires } : { kind: 'run' };
    yield* this.watched(span, this.atomically(work, !!outer.isHeld));
    return last;
  }

  private *playMacro(macro: Macro, scope: RunScope): Work<void> {
    if (scope.refires) this.history.retract(scope.gesture);
    yield* this.playStatements(macro, macro.statements, scope, new MadeItems());
    if (scope.step) this.history.close(scope.step, scope.gesture);
  }

  private *playStatements(
    macro: Macro,
    statements: readonly Statement[],
    scope: RunScope,
    items: MadeItems,
  ): Work<void> {
    for (const statement of statements) {
      if ('body' in statement) {
        const work = this.playStatements(macro, statement.body, { ...scope, isHeld: false }, items);
        yield* this.asStep(statement.label, work, scope);
        continue;
      }
      const { line, invocation, made } = statement;
      const added = made && watchAdditions(this.host.store);
      try {
        const share = macro.file && line && line / macro.lineCount;
        if (scope.job) yield* wait(scope.job.progress(share));
        yield* this.runCommand(invocation, scope, items);
      } catch (error) {
        throw locatedIn(macro, line, error);
      } finally {
        if (added) items.note(made, added());
      }
    }
  }

  private *runCommand(invocation: Invocation, outer: RunScope, items: MadeItems): Work<void> {
    const { prefix = '' } = invocation;
    const aliases = outer.within ? undefined : this.host.session.aliases;
    const typed = items.redirect(resolve(invocation, aliases, outer.parameters));
    const { command } = typed;
    const own = prefix.includes('!') ? 'never' : prefix.includes('+') ? 'always' : undefined;
    const dialogs = outer.dialogs ?? own;
    const scope: RunScope = {
      ...outer,
      isHeld: true,
      within: command.isFrontEnd ? outer.within : command,
      dialogs: outer.dialogs ?? (/!!|\+\+/.test(prefix) ? own : undefined),
    };
    const inner = <T>(work: (context: CommandContext) => Work<T>): Work<T> =>
      this.withContext(work, scope, dialogs === 'never', command.sandbox);

    try {
      const asked = queriedIn(typed);
      if (asked !== undefined) {
        const value = yield* inner((context) => answer(typed, asked, context));
        return scope.onAnswer?.(value);
      }
      requireAllowed(command, outer.sandbox, outer.within);
      const when = prefix.includes('?')
        ? 'always'
        : (dialogs || outer.isInteractive) && 'if needed';
      const ask = dialogs === 'never' ? undefined : scope.ask;
      const call: Call =
        ask && when ? yield* inner((context) => complete(typed, context, ask, when)) : typed;
      const work = this.settled(inner((context) => execute(call, context)));
      const result = yield* this.watched({ kind: 'command', command, given: call.given }, work);
      if (!outer.isHeld) this.history.close(command.label);
      outer.onResult?.(result);
    } catch (error) {
      throw failureOf(command, error, dialogs === 'never');
    }
  }

  /** Afterwards it loads what new items need, and gives instances the members of their definitions. */
  private *settled<T>(work: Work<T>): Work<T> {
    const result = yield* work;
    if (this.arrived.length) yield* wait(loadTypes(this.arrived.splice(0)));
    this.mirrors.settle();
    return result;
  }

  private *withContext<T>(
    work: (context: CommandContext) => Work<T>,
    scope: RunScope,
    isQuiet: boolean,
    sandbox?: string,
  ): Work<T> {
    const context = new Context(this, scope, this.watchedSelection, isQuiet, sandbox);
    try {
      return yield* work(context);
    } finally {
      if (context.level) yield* this.closeLevel(context.level);
      context.isOver = true;
    }
  }
}
