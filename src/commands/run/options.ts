// The settings that commands run under, and how they pass from a command to those within it.

import { InputError } from '../../core/errors.ts';
import type { CommandContext, PlayOptions } from '../context.ts';
import type { Command } from '../define-command.ts';
import { MAX_NESTING } from '../syntax/macro.ts';
import type { Sandbox } from '../../scene/public.ts';
import type { Call } from './resolve.ts';

export interface RunOptions extends PlayOptions {
  /** Makes the whole run one undo step with this label. Otherwise each command is a step. */
  readonly step?: string;
  /** Runs in a row with the same gesture are undone together. */
  readonly gesture?: object;
  /** With a gesture: its earlier runs are taken back first, so each run says the whole change. */
  readonly refires?: boolean;
  /** Gets what each command returns. */
  readonly onResult?: (value: unknown) => void;
  /** Whether the user has typed or chosen these very commands, so that what is missing is asked for. */
  readonly isInteractive?: boolean;

  // These also hold for all that is run within.
  /** Shows a dialog for a command's arguments. It gives nothing if the user cancels. */
  readonly ask?: (
    call: Call,
    context: CommandContext,
    isForced: boolean,
  ) => Promise<Call | undefined>;
  readonly open: CommandContext['open'];
  readonly save: CommandContext['save'];
}

/** The options of a run, and what it inherits from the runs around it. */
export interface RunScope extends RunOptions {
  readonly depth: number;
  /** Whether something further out closes the undo step. */
  readonly isHeld?: boolean;
  /** The command, other than a front end, that these are part of. */
  readonly within?: Command;
  /** What `!!` or `++` further out has said. */
  readonly dialogs?: 'never' | 'always';
  /** Counts the macros that have been played since the outermost one in a sandbox began. */
  readonly played?: { count: number };
}

/** All scopes have the same fields in one order, which makes copying them several times as fast. */
export function scopeWithin(outer: RunScope, own: Partial<RunOptions> = {}): RunScope {
  if (outer.depth > MAX_NESTING)
    throw new InputError(`macros and blocks nest more than ${MAX_NESTING} deep`);
  return {
    step: own.step,
    gesture: own.gesture,
    refires: own.refires,
    parameters: own.parameters,
    onAnswer: own.onAnswer,
    onResult: own.onResult,
    isInteractive: own.isInteractive,
    sandbox: narrowest(outer.sandbox, own.sandbox),
    job: own.job ?? outer.job,
    ask: own.ask ?? outer.ask,
    open: own.open ?? outer.open,
    save: own.save ?? outer.save,
    depth: outer.depth + 1,
    isHeld: outer.isHeld,
    within: outer.within,
    dialogs: outer.dialogs,
    played: outer.played,
  };
}

function narrowest(outer?: Sandbox, own?: Sandbox): Sandbox | undefined {
  if (!outer || !own) return outer ?? own;
  return { ...outer, ...own, allow: own.allow?.filter((kind) => outer.allow?.includes(kind)) };
}

/** For a macro that is opened or imported as a scene. */
export const SCENE_SANDBOX: Sandbox = {
  allow: ['undoable', 'ui', 'history'],
  refusal: 'a macro that is opened as a scene writes no file and runs no code; run it as a script',
};
