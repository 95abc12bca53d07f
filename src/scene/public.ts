// A scene as programs see it: applications, scripts and plug-ins.

import type { Job } from '../core/jobs.ts';
import type { LogEntry, LogMessage } from '../core/log.ts';
import type { ChannelType } from '../kit/channel-types.ts';
import type { Diagnostic } from '../graph/plan/graph.ts';

export interface Scene {
  /** The current time, in seconds. */
  readonly time: number;
  /** The span that is played and exported, in seconds, and the frame rate. */
  readonly range: { readonly start: number; readonly end: number; readonly fps: number };
  /**
   * Runs one or many lines of commands, each an undo step, and gives the last query's value. If a
   * line fails, the scene is left as it was before the first.
   */
  run(commands: string, options?: { readonly sandbox?: Sandbox }): Promise<unknown>;
  /** Runs one command, whose values need no quoting, and gives its result: for `item.create`, the id. */
  command<T = unknown>(name: string, values?: Readonly<Record<string, CommandValue>>): Promise<T>;
  /** All that is run on the scene until `work` ends is one undo step, and is taken back if it throws. */
  block<T>(label: string, work: () => T | Promise<T>): Promise<T>;
  /** Finds `item:channel` once, for reading and driving it many times. */
  channel<T = number>(address: string): ChannelHandle<T>;
  setTime(seconds: number): void;
  /** What is wrong in the scene at the current time. */
  diagnostics(): Diagnostic[];
  /** By id or unique name. It throws if there is none. */
  item(reference: string): SceneItem;
  /** In the scene's order: all, or those that are of a type or inherit from it. */
  items(type?: string): SceneItem[];
  /** In the order of selecting. */
  selected(): SceneItem[];
  /** All, or those that start or end at an item. */
  links(item?: string): SceneLink[];
  /** Returns the function that stops it. A listener that throws is logged, and stops nothing. */
  on<Name extends keyof SceneEvents>(
    name: Name,
    listener: (event: SceneEvents[Name]) => void,
  ): () => void;
  log(message: LogMessage | string): void;
  /** Replaces a subsystem's line of status. With no text, it has none. */
  status(subsystem: string, text?: string): void;
  /** Shows the work with its progress, and lets the user cancel it. */
  job<T>(label: string, work: (job: Job) => T | Promise<T>): Promise<T>;
  /**
   * Frees its threads and memory at once, and stops its listeners. Call it when you are done with
   * the scene. One that is read again all the same computes everything afresh.
   */
  dispose(): void;
}

/** Angles are degrees. An array is a vector, or a list of items. */
export type CommandValue =
  string | number | boolean | SceneItem | readonly (number | string | SceneItem)[] | undefined;

export interface ChannelHandle<T = number> {
  /** The value at the scene's current time. Angles are radians; vectors and matrices are arrays. */
  get(): T;
  /**
   * Lays a value over the channel's constant, until a command sets that constant. It is no undo step
   * and is not saved. Links and keys still win.
   */
  set(value: T): void;
}

/** It stays current through edits. Once the item is deleted, all but `id` and `exists` throw. */
export interface SceneItem {
  readonly id: string;
  readonly exists: boolean;
  readonly name: string;
  readonly type: string;
  readonly parent: SceneItem | null;
  readonly children: SceneItem[];
  readonly assembly: SceneItem | null;
  readonly tags: Record<string, string>;
  readonly channels: { name: string; type: ChannelType; role: 'input' | 'output' | 'user' }[];
  channel<T = number>(name: string): ChannelHandle<T>;
}

/** Both ends are `id:channel`. */
export interface SceneLink {
  readonly from: string;
  readonly to: string;
}

export interface SceneEvents {
  /** After a run that changed the document, undo and redo included. The lists hold ids. */
  change: { readonly added: string[]; readonly removed: string[]; readonly changed: string[] };
  /** The ids of the selected items. */
  selection: readonly string[];
  time: number;
  /** Before and after each command and block, at any depth. */
  command: {
    readonly phase: 'begin' | 'end';
    readonly kind: 'command' | 'block';
    /** A command's name, or a block's label. */
    readonly name: string;
    /** A command as a line that runs it again. */
    readonly text: string;
    readonly depth: number;
    readonly error?: string;
  };
  log: LogEntry;
}

/**
 * What a command does. An `undoable` one edits the document. A `ui` one changes what is selected or
 * shown. A `sideEffect` reaches outside the scene: files, caches, code. `history` is undo and redo.
 */
export type CommandClass = 'undoable' | 'ui' | 'sideEffect' | 'history';

/** Limits what a run may do. Queries are always answered. */
export interface Sandbox {
  /** Left out, it is none. */
  readonly allow?: readonly CommandClass[];
  /** By name. A command that declares one of these as its `sandbox` may run, and is given it. */
  readonly objects?: Readonly<Record<string, unknown>>;
  /** @internal What a refusal says. */
  readonly refusal?: string;
}
