// What a command is given to work with.

import type { Warn } from '../core/errors.ts';
import type { Store } from '../document/store.ts';
import type { SceneDocument } from '../document/types.ts';
import type { Evaluation } from '../graph/evaluate/evaluation.ts';
import type { History } from './history.ts';
import type { Script } from './macro.ts';
import type { Sandbox, Scene } from '../scene/public.ts';
import type { RunOptions } from './frame.ts';
import type { Runner } from './runner.ts';
import type { Selection } from './selection.ts';
import type { Session } from './session.ts';
import type { Source, Written } from '../scene/files/source.ts';

export type { Selection };

export interface CommandContext {
  /** Once a command has taken it, all that is run on it is part of that command. */
  readonly scene: Scene;
  /** Runs other commands as part of this one, and gives the last query's value. */
  run(commands: string): Promise<unknown>;
  readonly warn: Warn;
  /** Finds a file that the command names. */
  open(file: string): Promise<Source>;
  /** The object of the sandbox that the command declares. */
  readonly object: unknown;
  /** @internal The document, which is what a command edits. */
  readonly store: Store;
  /** @internal The same items with all that they inherit, which is what a command reads. */
  composed(): Store;
  /** @internal */
  readonly selection: Selection;
  /** @internal */
  readonly evaluation: Evaluation;
  /** @internal */
  readonly history: History;
  /** @internal */
  readonly session: Session;
  /** @internal */
  readonly runner: Runner;
  /** @internal */
  readonly sandbox?: Sandbox;
  /** @internal A document is written in the format that the file's name calls for. */
  save(file: string, content: SceneDocument | Written): Promise<void>;
  /** @internal Runs commands as part of this one. It gives a promise only if one has to wait. */
  play(script: Script, options?: Partial<RunOptions>): unknown;
  /** @internal The same for work that runs commands on the scene. */
  block<T>(label: string, work: () => T | Promise<T>, options?: Partial<RunOptions>): Promise<T>;
}
