// Runs commands, the only way that a document is edited: lines, blocks and macros, one within another.

import { checkLimit } from '../core/limits.ts';
import type { Store } from '../document/store.ts';
import type { Item } from '../document/types.ts';
import type { Evaluation } from '../graph/evaluate/evaluation.ts';
import { loadTypes, typeOf } from '../kit/registry.ts';
import type { CommandContext, Selection } from './context.ts';
import { answer, complete, execute, failureOf, requireAllowed } from './dispatch.ts';
import { frameWithin, type Frame, type RunOptions } from './frame.ts';
import {
  locatedIn,
  MAX_SANDBOXED_MACROS,
  parseMacro,
  type Macro,
  type Script,
  type Statement,
} from './macro.ts';
import { MadeItems, watchAdditions } from './made-items.ts';
import { Mirrors } from './mirrors.ts';
import type { Invocation } from './parse.ts';
import type { Scene } from '../scene/public.ts';
import { queriedIn, resolve, type Call } from './resolve.ts';
import { Context } from './running-context.ts';
import type { Session } from './session.ts';
import { openerOf } from '../scene/files/source.ts';
import { Transactions, type Span } from './transactions.ts';
import { Turns, wait, type Work } from './work.ts';

export interface Host extends Scene {
  readonly store: Store;
  readonly evaluation: Evaluation;
  readonly session: Session;
}

/** Where runs on the scene take turns: at the top, or within an open block. */
export interface Door {
  readonly frame: Frame;
  readonly turns: Turns;
}

export class Runner extends Transactions {
  private readonly mirrors: Mirrors;
  private readonly doors: Door[];
  /** Items whose types may have something to load. */
  private readonly arrived: Item[] = [];

  constructor(
    readonly host: Host,
    options: RunOptions,
  ) {
    super(host.store, host.evaluation);
    this.mirrors = new Mirrors(host.store);
    this.doors = [{ frame: { ...options, depth: 0 }, turns: new Turns() }];
    host.store.observe((change) => {
      if (change.kind === 'item' && change.after && typeOf(change.after)?.load)
        this.arrived.push(change.after);
    });
  }

  /** For asking about commands without running any. */
  get context(): CommandContext {
    return Object.assign(new Context(this, this.doors[0].frame, this.selection), { isOver: true });
  }

  /** The selection as a running command is given it. A recording notes what the command looks at. */
  get watchedSelection(): Selection {
    const { recording } = this.host.session;
    return (recording?.follows(this) && recording.selection) || this.selection;
  }

  /** It waits for all that is running. When nothing has to wait, the edits are made before this returns. */
  run(script: Script, options: Partial<RunOptions>, door = this.doors[0]): Promise<unknown> {
    return door.turns.take(() => this.play(script, frameWithin(door.frame, options)));
  }

  /** The same, as part of the innermost open block. */
  join(script: Script, options: Partial<RunOptions>): Promise<unknown> {
    return this.run(script, options, this.doors.at(-1));
  }

  block<T>(label: string, work: () => T | Promise<T>, options?: Partial<RunOptions>): Promise<T> {
    const { frame, turns } = this.doors[this.doors.length - 1];
    return turns.take(() => this.openBlock(label, work, frameWithin(frame, options)));
  }

  openBlock<T>(label: string, work: () => T | Promise<T>, frame: Frame): Work<T> {
    return this.asStep(label, this.behindDoor(work, { ...frame, isHeld: false }), frame);
  }

  private *behindDoor<T>(work: () => T | Promise<T>, frame: Frame): Work<T> {
    const door = this.openDoor(frame);
    try {
      return yield* wait(work());
    } finally {
      yield* this.closeDoor(door);
    }
  }

  openDoor(frame: Frame): Door {
    const door = { frame, turns: new Turns() };
    this.doors.push(door);
    return door;
  }

  private *closeDoor(door: Door): Work<void> {
    yield* door.turns.finish();
    this.doors.splice(this.doors.indexOf(door), 1);
  }

  private *asStep<T>(label: string, work: Work<T>, { isHeld }: Frame): Work<T> {
    const result = yield* this.watched({ kind: 'block', label }, this.atomically(work, true));
    if (!isHeld) this.history.close(label);
    return result;
  }

  /** Gives the last answer. */
  *play(script: Script, outer: Frame): Work<unknown> {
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
    const work = this.playWhole(macro, { ...outer, open, played, isHeld: !!step, onAnswer });
    const span: Span = step ? { kind: 'block', label: step, gesture, refires } : { kind: 'run' };
    yield* this.watched(span, this.atomically(work, !!outer.isHeld));
    return last;
  }

  private *playWhole(macro: Macro, frame: Frame): Work<void> {
    if (frame.refires) this.history.retract(frame.gesture);
    yield* this.playPart(macro, macro.statements, frame, new MadeItems());
    if (frame.step) this.history.close(frame.step, frame.gesture);
  }

  private *playPart(
    macro: Macro,
    statements: readonly Statement[],
    frame: Frame,
    items: MadeItems,
  ): Work<void> {
    for (const statement of statements) {
      if ('body' in statement) {
        const work = this.playPart(macro, statement.body, { ...frame, isHeld: false }, items);
        yield* this.asStep(statement.label, work, frame);
        continue;
      }
      const { line, invocation, made } = statement;
      const added = made && watchAdditions(this.host.store);
      try {
        const share = macro.file && line && line / macro.lineCount;
        if (frame.job) yield* wait(frame.job.progress(share));
        yield* this.fire(invocation, frame, items);
      } catch (error) {
        throw locatedIn(macro, line, error);
      } finally {
        if (added) items.note(made, added());
      }
    }
  }

  private *fire(invocation: Invocation, outer: Frame, items: MadeItems): Work<void> {
    const { prefix = '' } = invocation;
    const aliases = outer.within ? undefined : this.host.session.aliases;
    const typed = items.redirect(resolve(invocation, aliases, outer.parameters));
    const { command } = typed;
    const own = prefix.includes('!') ? 'never' : prefix.includes('+') ? 'always' : undefined;
    const dialogs = outer.dialogs ?? own;
    const frame: Frame = {
      ...outer,
      isHeld: true,
      within: command.isFrontEnd ? outer.within : command,
      dialogs: outer.dialogs ?? (/!!|\+\+/.test(prefix) ? own : undefined),
    };
    const inner = <T>(work: (context: CommandContext) => Work<T>): Work<T> =>
      this.withContext(work, frame, dialogs === 'never', command.sandbox);

    try {
      const asked = queriedIn(typed);
      if (asked !== undefined) {
        const value = yield* inner((context) => answer(typed, asked, context));
        return frame.onAnswer?.(value);
      }
      requireAllowed(command, outer.sandbox, outer.within);
      const when = prefix.includes('?')
        ? 'always'
        : (dialogs || outer.isInteractive) && 'if needed';
      const ask = dialogs === 'never' ? undefined : frame.ask;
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

  private *settled<T>(work: Work<T>): Work<T> {
    const result = yield* work;
    if (this.arrived.length) yield* wait(loadTypes(this.arrived.splice(0)));
    this.mirrors.settle();
    return result;
  }

  private *withContext<T>(
    work: (context: CommandContext) => Work<T>,
    frame: Frame,
    isQuiet: boolean,
    sandbox?: string,
  ): Work<T> {
    const context = new Context(this, frame, this.watchedSelection, isQuiet, sandbox);
    try {
      return yield* work(context);
    } finally {
      if (context.door) yield* this.closeDoor(context.door);
      context.isOver = true;
    }
  }
}
