// What a command is given to work with.

import type { Warn } from '../core/errors.ts';
import type { Store } from '../document/store.ts';
import type { SceneDocument } from '../document/types.ts';
import type { Evaluation } from '../graph/evaluate/evaluation.ts';
import type { History } from './history.ts';
import type { Script } from './syntax/macro.ts';
import type { Sandbox, Scene } from '../scene/public.ts';
import type { Job } from '../core/jobs.ts';
import type { Selection } from './selection.ts';
import type { Session } from './session.ts';
import type { Source, Written } from '../scene/files/source.ts';

/** How a command runs others. */
export interface PlayOptions {
  /** What `%1`, `%2` and so on stand for in a macro. */
  readonly parameters?: readonly string[];
  /** Gets the value of each query. */
  readonly onAnswer?: (value: unknown) => void;

  // These also hold for all that is run within.
  readonly sandbox?: Sandbox;
  /** Between commands, it shows how far the run is, and can cancel it. */
  readonly job?: Job;
  readonly open?: CommandContext['open'];
}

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
  /** @internal The same scene as `scene`, but what is run on it does not join the command. */
  readonly host: Scene;
  /** @internal */
  readonly sandbox?: Sandbox;
  /** @internal A document is written in the format that the file's name calls for. */
  save(file: string, content: SceneDocument | Written): Promise<void>;
  /** @internal Runs commands as part of this one. It gives a promise only if one has to wait. */
  play(script: Script, options?: PlayOptions): unknown;
  /** @internal The same for work that runs commands on the scene. */
  block<T>(label: string, work: () => T | Promise<T>, options?: PlayOptions): Promise<T>;
}
