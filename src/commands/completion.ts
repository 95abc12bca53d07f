// What could follow in a line of a command that is being typed.

import { inOrder } from '../document/types.ts';
import { layoutOf } from '../kit/registry.ts';
import { selectedItems } from './arguments.ts';
import type { CommandContext } from './context.ts';
import { commandRegistry, type ArgumentSpec, type Command, type Texts } from './define-command.ts';
import { formatCommand, formatValue, parseCommand } from './syntax/parse.ts';
import { resolve, textsOf, type Call } from './run/resolve.ts';

const MAX_OFFERS = 200;

export interface Offer {
  /** It replaces the line from `start` on. One that ends in a space is complete. */
  readonly text: string;
  readonly label: string;
  readonly command?: Command;
  readonly note?: string;
}

export interface Completion {
  readonly start: number;
  readonly offers: readonly Offer[];
  /** Once its name is typed: the command, and the argument that is being typed. */
  readonly command?: Command;
  readonly argument?: string;
}

/** Those that start with the text come first, and then those that hold it. */
function matching<T>(entries: readonly T[], typed: string, nameOf: (entry: T) => string): T[] {
  const at = (entry: T): number => nameOf(entry).toLowerCase().indexOf(typed.toLowerCase());
  return [
    ...entries.filter((entry) => at(entry) === 0),
    ...entries.filter((entry) => at(entry) > 0),
  ].slice(0, MAX_OFFERS);
}

export function completeCommand(
  line: string,
  context: CommandContext,
  scripts: readonly string[] = [],
): Completion {
  const [, lead, first] = /^(\s*[!+?]*)(\S*)/.exec(line) ?? [];
  if (first.startsWith('@') && !/\s/.test(line.slice(lead.length))) {
    const offers = matching(scripts, first.slice(1), String).map((label) => ({
      label,
      text: `@${formatValue(label)} `,
    }));
    return { start: lead.length, offers };
  }
  if (line.length === lead.length + first.length)
    return { start: lead.length, offers: commandsFor(first, context) };

  const start = startOfLast(line);
  try {
    const before = parseCommand(line.slice(0, start));
    if (before)
      return {
        start,
        ...argumentsFor(resolve(before, context.session.aliases), line.slice(start), context),
      };
  } catch {
    // What is wrong so far is said when the line is run.
  }
  return { start, offers: [] };
}

function commandsFor(typed: string, { session: { aliases } }: CommandContext): Offer[] {
  const all = [
    ...[...commandRegistry.entries].map(([label, command]) => ({ label, command })),
    ...[...aliases].map(([label, alias]) => ({ label, note: formatCommand(alias) })),
  ].sort((a, b) => (a.label < b.label ? -1 : 1));
  return matching(all, typed, ({ label }) => label).map((offer) => ({
    ...offer,
    text: `${offer.label} `,
  }));
}

/** After the last space that is not within quotes or brackets. */
function startOfLast(line: string): number {
  let start = 0;
  let depth = 0;
  let isQuoted = false;
  line.split('').forEach((letter, at) => {
    if (letter === '"' && !depth) isQuoted = !isQuoted;
    else if (!isQuoted && '{['.includes(letter)) depth++;
    else if (!isQuoted && '}]'.includes(letter)) depth = Math.max(0, depth - 1);
    else if (!isQuoted && !depth && /\s/.test(letter)) start = at + 1;
  });
  return start;
}

function argumentsFor(
  call: Call,
  word: string,
  context: CommandContext,
): Omit<Completion, 'start'> {
  const { command, given } = call;
  const free = Object.keys(command.args).filter((name) => !given.has(name));
  const named = free.find((name) => word.toLowerCase().startsWith(`${name.toLowerCase()}:`));
  const argument = named ?? free[0];
  if (!argument) return { command, offers: [] };
  const spec = command.args[argument];
  const lead = named ? `${named}:` : '';
  const typed = word.slice(lead.length).replace(/^[{"]/, '');
  const done = spec.type === 'items' ? typed.slice(0, typed.lastIndexOf(' ') + 1) : '';

  const values = valuesFor(spec, typed.slice(done.length), textsOf(call), context).map((label) => {
    if (spec.type === 'items') return { label, text: `${lead}{${done}${formatValue(label)}` };
    const isOpen = spec.type === 'channel' && label.endsWith(':');
    return {
      label,
      text: lead + (isOpen ? `{${label}` : `${label === '?' ? label : formatValue(label)} `),
    };
  });
  const names = matching(named || word !== typed ? [] : free, word, String).map((name) => ({
    label: `${name}:`,
    text: `${name}:`,
    note: command.args[name].help,
  }));
  return { command, argument, offers: [...values, ...names] };
}

/** The values of an argument that suit what has been typed of it. Of a channel, they are first `item:`. */
export function valuesFor(
  spec: ArgumentSpec,
  typed: string,
  given: Texts,
  context: CommandContext,
): string[] {
  const scene = context.composed();
  const ids = (): string[] => inOrder(scene.items.values()).map(({ id }) => id);
  const pathsOf = (reference: string): string[] =>
    [...layoutOf(scene.find(reference)).ports.values()].flatMap(({ path, spec }) =>
      spec.internal ? [] : path,
    );
  try {
    if (spec.type === 'item' || spec.type === 'items') return matching(ids(), typed, String);
    if (spec.type !== 'channel')
      return matching(spec.domain?.(given, context).options ?? [], typed, String);
    const colon = typed.lastIndexOf(':');
    const item = typed.slice(0, colon);
    if (colon > 0)
      return matching(pathsOf(item), typed.slice(colon + 1), String).map(
        (path) => `${item}:${path}`,
      );
    const own = spec.expand
      ? selectedItems(context)
          .slice(-1)
          .flatMap(({ id }) => pathsOf(id))
      : [];
    return matching([...ids().map((id) => `${id}:`), ...own], typed, String);
  } catch {
    return [];
  }
}
