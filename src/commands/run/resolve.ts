// From what was typed to what runs: aliases, the names of arguments, parameters, and the selection.

import { InputError, quote } from '../../core/errors.ts';
import { findName, suggestion } from '../../core/names.ts';
import type { CommandContext } from '../context.ts';
import {
  commandRegistry,
  isRequired,
  usageOf,
  type Command,
  type Texts,
} from '../define-command.ts';
import { isQuery, joinList, type Argument, type Invocation } from '../syntax/parse.ts';

/** A command, and its arguments by their declared names. */
export interface Call {
  readonly command: Command;
  readonly given: ReadonlyMap<string, Argument>;
}

type Aliases = ReadonlyMap<string, Invocation>;

export function resolve(
  { name, args, isBuilt }: Invocation,
  aliases?: Aliases,
  parameters?: readonly string[],
): Call {
  const alias = isBuilt || !aliases?.size ? undefined : findName(aliases, name);
  const command = findName(commandRegistry.entries, alias?.name ?? name);
  if (!command) {
    const hint = suggestion(name, [...commandRegistry.entries.keys(), ...(aliases?.keys() ?? [])]);
    throw new InputError(`there is no command ${quote(alias?.name ?? name)}${hint}`);
  }
  try {
    const own = parameters ? args.map((arg) => substitute(arg, parameters)) : args;
    return { command, given: match(command, own, alias && match(command, alias.args)) };
  } catch (error) {
    throw new InputError(`${command.name}: ${(error as Error).message}`);
  }
}

/** Named arguments take their places first, and the others fill what an alias has left. */
function match(command: Command, args: readonly Argument[], preset?: Call['given']): Call['given'] {
  const names = Object.keys(command.args);
  const fail = (cause: string): never => {
    throw new InputError(`${cause}; usage: ${usageOf(command)}`);
  };
  const named = new Map<string, Argument>();
  const positional: Argument[] = [];
  for (const arg of args) {
    const lower = arg.name?.toLowerCase();
    const name =
      lower &&
      names.find((own) => own.toLowerCase() === lower || command.args[own].alias === lower);
    if (name) named.set(named.has(name) ? fail(`${name} is given twice`) : name, arg);
    else if (arg.name === undefined) positional.push(arg);
    else if (arg.wrapped || /^[-\d?]/.test(arg.text))
      fail(`there is no argument ${quote(arg.name)}`);
    // A bare a:pos.X or C:\scene.glb is a value that holds a colon.
    else positional.push({ text: `${arg.name}:${arg.text}`, wrapped: false });
  }
  const matched = new Map<string, Argument>();
  for (const name of names) {
    const arg = named.get(name) ?? preset?.get(name) ?? positional.shift();
    if (arg) matched.set(name, arg);
  }
  if (positional.length) fail(`${quote(positional[0].text)} is one argument too many`);
  return matched;
}

/** Parameters go in after the line is split, so their text is never read as syntax. */
function substitute(arg: Argument, parameters: readonly string[]): Argument {
  if (arg.isLiteral || !arg.text.includes('%')) return arg;
  const text = arg.words
    ? joinList(arg.words.map((word) => substitute(word, parameters).text))
    : arg.text.replace(/%([1-9])(?!\d)/g, (_, digit: string) => {
        const parameter = parameters[Number(digit) - 1];
        if (parameter !== undefined) return parameter;
        throw new InputError(
          `the macro needs argument %${digit}, and was given ${parameters.length}`,
        );
      });
  const isWrapped = arg.wrapped || (text.startsWith('?') && !arg.text.startsWith('?'));
  return { name: arg.name, text, wrapped: isWrapped };
}

export function invocationOf({ command, given }: Call): Invocation {
  return {
    name: command.name,
    args: [...given].map(([name, arg]) => ({ ...arg, name })),
    isBuilt: true,
  };
}

export function missingIn({ command, given }: Call): string[] {
  return Object.keys(command.args).filter(
    (name) => !given.has(name) && isRequired(command.args[name]),
  );
}

export function queriedIn({ given }: Call): string | undefined {
  for (const [name, arg] of given) if (isQuery(arg)) return name;
}

export function textsOf({ given }: Call): Texts {
  const texts: Record<string, string> = {};
  for (const [name, arg] of given) if (!isQuery(arg)) texts[name] = arg.text;
  return texts;
}

/** The texts of each time that the command runs: once for each selected item that it falls back on. */
export function expand(call: Call, context: CommandContext): Texts[] {
  const { command, given } = call;
  const texts = textsOf(call);
  let all = [texts];
  for (const name in command.args) {
    const spec = command.args[name];
    const text = texts[name];
    const found =
      text === undefined
        ? !given.has(name) && spec.fallback?.(texts, context)
        : spec.expand?.(text, context);
    if (found) all = all.flatMap((others) => found.map((own) => ({ ...others, [name]: own })));
  }
  return all;
}

export function parseAll(
  { args }: Command,
  texts: Texts,
  context: CommandContext,
): Record<string, unknown> {
  const values: Record<string, unknown> = {};
  for (const name in args) {
    const text = texts[name];
    if (text !== undefined) values[name] = args[name].parse(text, context);
  }
  return values;
}

export function requireEnabled(
  command: Command,
  values: Record<string, unknown>,
  context: CommandContext,
): void {
  const reason = command.enable?.(values, context);
  if (reason) throw new InputError(reason);
}
