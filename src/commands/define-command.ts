// A command's one declaration, from which come parsing, validation and the reference.

import { InputError, quote, type Warn } from '../document/errors.ts';
import type { Store } from '../document/store.ts';
import type { SceneDocument } from '../document/types.ts';
import type { Evaluation } from '../evaluate/evaluation.ts';
import type { Element } from '../geometry/marks.ts';
import { findName, suggestion } from '../kit/names.ts';
import type { Source } from './source.ts';
import type { History } from './history.ts';

/** @internal It is replaced field by field, and never changed within. */
export interface Selection {
  /** The selected items, in the order that they were picked. */
  ids: readonly string[];
  /** What a click in the viewport picks, and what mesh commands act on. */
  type: 'item' | Element;
  /** By the id of a mesh: a mark for each of its elements. */
  elements: ReadonlyMap<string, Partial<Record<Element, Uint8Array>>>;
}

export interface CommandContext {
  /** Runs other commands as part of this one, and gives the last query's value. */
  run(commands: string): Promise<unknown>;
  readonly warn: Warn;
  /** @internal The document, which is what a command edits. */
  readonly store: Store;
  /** @internal The same items with all that they inherit, which is what a command reads. */
  composed(): Store;
  /** @internal */
  readonly selection: Selection;
  /** @internal Writes a file, if whoever ran the command allows that. */
  readonly save?: (file: string, document: SceneDocument) => Promise<void>;
  /** @internal */
  readonly evaluation: Evaluation;
  /** @internal */
  readonly history: History;
  /** @internal Finds a file that a command names. */
  open(file: string): Promise<Source>;
  /** @internal Runs a macro file as part of this command. */
  runMacro(source: Source): Promise<unknown>;
}

export interface ArgumentSpec<T = unknown> {
  readonly help: string;
  readonly optional?: boolean;
  parse(text: string, context: CommandContext): T;
}

type Values<Specs> = {
  [Name in keyof Specs]: Specs[Name] extends ArgumentSpec<infer T> ? T : never;
};

export interface CommandDeclaration<Specs extends Record<string, ArgumentSpec>> {
  readonly name: string;
  readonly help: string;
  readonly example: string;
  /** In the order in which they are given by position. */
  readonly args: Specs;
  /** Whatever it changes in the document is one undo step. If it throws, nothing is changed. */
  run(args: Values<Specs>, context: CommandContext): void | Promise<void>;
  /** For each argument that can be `?`: how to answer. */
  readonly queries?: {
    [Name in keyof Specs]?: (args: Omit<Values<Specs>, Name>, context: CommandContext) => unknown;
  };
}

export type Command = CommandDeclaration<Record<string, ArgumentSpec>>;

const registry = new Map<string, Command>();

export function defineCommand<Specs extends Record<string, ArgumentSpec>>(
  declaration: CommandDeclaration<Specs>,
): void {
  const { name } = declaration;
  if (registry.has(name)) throw new Error(`the command ${name} is already defined`);
  registry.set(name, declaration as unknown as Command);
}

export function commands(): Command[] {
  return [...registry.values()];
}

export function requireCommand(name: string): Command {
  const command = findName(registry, name);
  if (command) return command;
  throw new InputError(`there is no command ${quote(name)}${suggestion(name, registry.keys())}`);
}

export function usageOf({ name, args }: Command): string {
  const words = Object.entries(args).map(([key, { optional }]) =>
    optional ? `[${key}]` : `<${key}>`,
  );
  return [name, ...words].join(' ');
}
