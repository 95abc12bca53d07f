// What has happened, by subsystem. Warnings, notices and the terminal's messages all come from here.

import { InputError, quote, type Details } from './errors.ts';

export const LEVELS = ['debug', 'info', 'warning', 'error'] as const;
export type Level = (typeof LEVELS)[number];

const LIMITS = { subsystem: 1000, all: 5000, parts: 200, text: 4000, statuses: 32 };

export interface LogMessage {
  readonly text: string;
  /** Left out, it is `info`. */
  readonly level?: Level;
  /** Left out, it is `scripts`. A slash makes a group, as in `mine/import`. */
  readonly subsystem?: string;
  /** Pairs that are shown as a table. */
  readonly values?: Readonly<Record<string, unknown>>;
  /** Details. They have their parent's level, unless they give one. */
  readonly children?: readonly LogMessage[];
  /** @internal It is for looking up, and is not brought to the user's notice. */
  readonly isQuiet?: boolean;
}

export interface LogEntry extends LogMessage {
  readonly level: Level;
  readonly subsystem: string;
  /** As `Date.now` gives it. */
  readonly time: number;
  readonly values: Readonly<Record<string, string>>;
  readonly children: readonly LogEntry[];
}

export const isAtLeast = (level: Level, least: Level): boolean =>
  LEVELS.indexOf(level) >= LEVELS.indexOf(least);

export const warningOf = (text: string, details?: Details): LogMessage => ({
  text,
  level: details?.isInfo ? 'info' : 'warning',
  children: details?.sections.map(([heading, lines]) => ({
    text: heading,
    children: lines.map((line) => ({ text: line })),
  })),
});

/** The copy lets go of the long text, which a slice would keep alive. */
const clipped = (text: string): string =>
  text.length > LIMITS.text ? [...text.slice(0, LIMITS.text), '…'].join('') : text;

export class Log {
  /** One message for each subsystem, which the next replaces. The latest comes last. */
  readonly statuses = new Map<string, string>();
  /** Both are in the order of arrival. */
  private readonly all = new Set<LogEntry>();
  private readonly bySubsystem = new Map<string, Set<LogEntry>>();
  private readonly listeners = new Set<(entry?: LogEntry) => void>();

  get subsystems(): string[] {
    return [...this.bySubsystem.keys()].sort();
  }

  entries(subsystem?: string): LogEntry[] {
    return [...((subsystem === undefined ? this.all : this.bySubsystem.get(subsystem)) ?? [])];
  }

  add(message: LogMessage | string): void {
    const entry = entryOf(typeof message === 'string' ? { text: message } : message);
    const own = this.bySubsystem.get(entry.subsystem) ?? new Set();
    this.bySubsystem.set(entry.subsystem, own.add(entry));
    this.all.add(entry);
    if (own.size > LIMITS.subsystem) this.dropOldest(own);
    else if (this.all.size > LIMITS.all) this.dropOldest(this.all);
    this.announce(entry);
  }

  /** With no text, the subsystem has no status. */
  roll(subsystem: string, text?: string): void {
    const { statuses } = this;
    statuses.delete(subsystem);
    if (text) statuses.set(subsystem, clipped(String(text)));
    if (statuses.size > LIMITS.statuses) statuses.delete([...statuses.keys()][0]);
    this.announce();
  }

  clear(subsystem?: string): void {
    for (const entry of this.entries(subsystem)) this.drop(entry);
    this.announce();
  }

  /** Calls back for each change, with the entry if one was added. Returns the function that stops it. */
  listen(listener: (entry?: LogEntry) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  private dropOldest([oldest]: Set<LogEntry>): void {
    this.drop(oldest);
  }

  private drop(entry: LogEntry): void {
    const own = this.bySubsystem.get(entry.subsystem);
    this.all.delete(entry);
    own?.delete(entry);
    if (!own?.size) this.bySubsystem.delete(entry.subsystem);
  }

  private announce(entry?: LogEntry): void {
    for (const listener of [...this.listeners]) listener(entry);
  }
}

/** A copy, with a bounded number of children and values in all. */
function entryOf(root: LogMessage): LogEntry {
  const time = Date.now();
  const subsystem = clipped(String(root.subsystem || 'scripts'));
  let room = LIMITS.parts;
  const fitting = <T>(parts: readonly T[]): T[] => {
    const kept = parts.slice(0, room);
    room -= kept.length;
    return kept;
  };
  const copy = (message: LogMessage, inherited: Level): LogEntry => {
    const { text, level = inherited, values = {}, children = [], isQuiet } = message;
    if (!LEVELS.includes(level))
      throw new InputError(`the level ${quote(String(level))} is none of ${LEVELS.join(', ')}`);
    const pairs = fitting(Object.entries(values));
    const kept = fitting(children);
    const lost = Object.keys(values).length - pairs.length + children.length - kept.length;
    return {
      time,
      subsystem,
      level,
      text: clipped(String(text)) + (lost ? ` (and ${lost} more details)` : ''),
      values: Object.fromEntries(
        pairs.map(([name, value]) => [clipped(name), clipped(String(value))]),
      ),
      children: kept.map((child) => copy(child, level)),
      ...(isQuiet && { isQuiet }),
    };
  };
  return copy(root, 'info');
}

/** An entry as indented lines of text. */
export function linesOf({ text, values, children }: LogEntry): string[] {
  const details = [
    ...Object.entries(values).map(([name, value]) => `${name}: ${value}`),
    ...children.flatMap(linesOf),
  ];
  return [text, ...details.map((line) => `  ${line}`)];
}
