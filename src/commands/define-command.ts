// A command's one declaration. From it come parsing, usage, completion, menus, dialogs and the reference.

import type { NumberType } from '../kit/channel-types.ts';
import { guarded, Registry } from '../core/plugins.ts';
import type { CommandContext } from './context.ts';
import type { CommandClass, CommandValue } from '../scene/public.ts';

export type { CommandContext } from './context.ts';
/** @internal */
export type { Selection } from './selection.ts';

/** The arguments as they were typed, by name. */
export type Texts = Readonly<Record<string, string | undefined>>;

/** The values that an argument can take. */
export interface Domain {
  readonly options?: readonly string[];
  readonly unit?: NumberType | 'integer';
  /** In the units of commands. */
  readonly range?: readonly [number, number];
  /** What `?min` and `?max` give where the range has no end. */
  readonly softRange?: readonly [number, number];
}

export interface ArgumentSpec<T = unknown> {
  /** Left out, it is `text`. A `file` is read, and an `output` is written. */
  readonly type?:
    'text' | 'boolean' | 'number' | 'choice' | 'item' | 'items' | 'channel' | 'file' | 'output';
  readonly help: string;
  readonly optional?: boolean;
  /** Of a choice. */
  readonly options?: readonly string[];
  /** Of a file: what the editor's file picker offers. */
  readonly extensions?: readonly string[];
  parse(text: string, context: CommandContext): T;
  /** For completion, dialogs and query operators. */
  domain?(given: Texts, context: CommandContext): Domain;
  /** What a dialog starts with. */
  suggest?(given: Texts, context: CommandContext): string;
  /** @internal Another name that it may be given by. */
  readonly alias?: string;
  /** @internal What stands for it when it is left out. The command runs once for each text. */
  fallback?(given: Texts, context: CommandContext): string[];
  /** @internal The same for a text that is given, if that depends on the selection. */
  expand?(text: string, context: CommandContext): string[] | undefined;
}

type Values<Specs> = {
  [Name in keyof Specs]: Specs[Name] extends ArgumentSpec<infer T> ? T : never;
};

export interface MenuEntry {
  /** The menu, and after a slash the section: `Rig/Transform`. */
  readonly path: string;
  /** Left out, it is the command's. */
  readonly label?: string;
  /** What must be selected. */
  readonly note?: string;
  readonly values?: Readonly<Record<string, CommandValue>>;
}

export interface CommandDeclaration<Specs extends Record<string, ArgumentSpec>> {
  readonly name: string;
  /** Left out, it is the name. */
  readonly label?: string;
  /** Left out, it is `Other`. */
  readonly category?: string;
  readonly help: string;
  readonly example: string;
  /** Left out, it is `undoable`. A `ui` command cannot run one of another class. */
  readonly class?: CommandClass;
  /** Other names for it. */
  readonly aliases?: readonly string[];
  /** In the order in which they are given by position. */
  readonly args: Specs;
  /** Why it cannot run now, or nothing if it can. A menu asks before all the arguments are known. */
  enable?(args: Partial<Values<Specs>>, context: CommandContext): string | undefined | false;
  /**
   * Whatever it changes in the document is one undo step. If it throws, nothing is changed. Left
   * out, the command can only be queried.
   */
  run?(args: Values<Specs>, context: CommandContext): unknown;
  /** @internal Where it would run once for each of several items, this runs once for them all. */
  runTogether?(all: Values<Specs>[], context: CommandContext): void;
  /** For each argument that can be `?`: how to answer. */
  readonly queries?: {
    [Name in keyof Specs]?: (args: Omit<Values<Specs>, Name>, context: CommandContext) => unknown;
  };
  /** An argument that can be queried, and its value when `command.toggle` turns it off. */
  readonly toggle?: { readonly argument: string; readonly off: string };
  readonly menu?: readonly MenuEntry[];
  /** It joins a container, which runs the member of the highest rank that applies. */
  readonly container?: {
    readonly name: string;
    readonly rank: number;
    readonly values?: Readonly<Record<string, CommandValue>>;
    applies(context: CommandContext): boolean;
  };
  /** It runs only in a sandbox that holds an object of this name. */
  readonly sandbox?: string;
  /** It only runs other commands, and macros record those in its place. */
  readonly isFrontEnd?: boolean;
  /** Macros leave it out, because it has no bearing on the scene. */
  readonly isUnrecorded?: boolean;
}

export type Command = CommandDeclaration<Record<string, ArgumentSpec>> &
  Required<Pick<CommandDeclaration<never>, 'label' | 'category' | 'class'>>;

const CLASSES: readonly CommandClass[] = ['undoable', 'ui', 'sideEffect', 'history'];

/** @internal It holds a command under each of its names. */
export const commandRegistry = new Registry<Command>('command');

/** Adds a command. Its parsing, completion, dialog, menu entries and undo step all come from this declaration. */
export function defineCommand<Specs extends Record<string, ArgumentSpec>>(
  declaration: CommandDeclaration<Specs>,
): void {
  const { name, aliases = [] } = declaration;
  const command = {
    label: name,
    category: 'Other',
    class: 'undoable',
    ...guarded(declaration),
  } as Command;
  const fault =
    (!isCommandName(name) && 'a name has letters, digits and dots, and starts with a letter') ||
    (!command.args && 'it needs args') ||
    (typeof command.help !== 'string' && 'it needs help') ||
    (!command.run && !command.queries && 'it needs run or queries') ||
    (!CLASSES.includes(command.class) && `its class must be one of ${CLASSES.join(', ')}`);
  if (fault) throw new Error(`command ${name}: ${fault}`);
  for (const own of [name, ...aliases]) commandRegistry.add(own, command);
}

/** @internal */
export const isCommandName = (name: string): boolean => /^\p{L}[\p{L}\p{N}._-]*$/u.test(name ?? '');

/** @internal */
export function commands(): Command[] {
  return [...new Set(commandRegistry.list())];
}

/** @internal */
export function isRequired({ optional, fallback }: ArgumentSpec): boolean {
  return !optional && !fallback;
}

/** @internal */
export function usageOf({ name, args }: Command): string {
  const words = Object.entries(args).map(([key, spec]) =>
    isRequired(spec) ? `<${key}>` : `[${key}]`,
  );
  return [name, ...words].join(' ');
}
