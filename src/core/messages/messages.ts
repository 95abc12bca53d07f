// Message tables. A message is looked up by its English text, in the user's locale and then in ever
// more general ones: de_AT, de, en. `%1` to `%9` stand for its arguments.

import { Registry } from '../plugins.ts';

/** `editor` has its sentences, `names` those of nodes, channels and commands, and `help` what explains them. */
export const TABLES = ['editor', 'names', 'help'] as const;
export type TableName = (typeof TABLES)[number];

/** One with several forms takes that which suits its first argument. */
export type Message = string | Readonly<Partial<Record<Intl.LDMLPluralRule, string>>>;

export interface MessageTable {
  /** Such as `de` or `de_AT`. */
  readonly locale: string;
  readonly table: TableName;
  readonly messages: Readonly<Record<string, Message>>;
}

const tables = new Registry<MessageTable>('message table');
const shipped = import.meta.glob<MessageTable['messages']>('./*/*.json', { import: 'default' });
const loaded = new Map<string, MessageTable>();
let count = 0;

/** Adds translations for a locale, by their English text. They take the place of any that are there. */
export function defineMessages(declaration: MessageTable): void {
  const { locale, table } = declaration;
  if (!TABLES.includes(table)) throw new Error(`the table must be one of ${TABLES.join(', ')}`);
  tables.add(`${locale}/${table} ${++count}`, { ...declaration, locale: tagOf(locale) });
}

/** `de_at` is `de-AT`. It throws for what is no locale. */
export function tagOf(locale: string): string {
  return new Intl.Locale(locale.replace(/[.@].*/, '').replaceAll('_', '-')).baseName;
}

export function fallbacksOf(tag: string): string[] {
  const parts = tag.split('-');
  return [
    ...new Set([...parts.map((_, cut) => parts.slice(0, parts.length - cut).join('-')), 'en']),
  ];
}

export function languages(): string[] {
  const own = Object.keys(shipped).map((path) => path.split('/')[1]);
  return [...new Set([...own, ...tables.list().map(({ locale }) => locale)])].sort();
}

export class Translator {
  private readonly chain: MessageTable[];
  private readonly numbers: Intl.NumberFormat;

  static async load(locale: string): Promise<Translator> {
    const tag = tagOf(locale);
    for (const [path, load] of Object.entries(shipped)) {
      const [, own, table] = path.replace(/\.json$/, '').split('/');
      if (fallbacksOf(tag).includes(own) && !loaded.has(path))
        loaded.set(path, { locale: own, table: table as TableName, messages: await load() });
    }
    return new Translator(tag);
  }

  constructor(readonly tag: string) {
    const all = [...loaded.values(), ...tables.list()].reverse();
    this.chain = fallbacksOf(tag).flatMap((own) => all.filter(({ locale }) => locale === own));
    this.numbers = new Intl.NumberFormat(tag, {
      maximumFractionDigits: 1,
      numberingSystem: 'latn',
    });
  }

  /** With its `%1` and so on still in it. A name such as `Stop 3` is found as `Stop %1` too. */
  find(table: TableName, english: string, count?: unknown): string {
    const found = this.lookUp(table, english, count);
    if (found !== undefined || table === 'editor' || english.includes('%')) return found ?? english;
    const numbers: string[] = [];
    const pattern = english.replace(/\d+/g, (digits) => `%${numbers.push(digits)}`);
    const general = numbers.length ? this.lookUp(table, pattern) : undefined;
    return general === undefined ? english : this.filled(general, numbers);
  }

  say(table: TableName, english: string, args: readonly (string | number)[] = []): string {
    return this.filled(this.find(table, english, args[0]), args);
  }

  private lookUp(table: TableName, english: string, count?: unknown): string | undefined {
    const found = this.chain.find(
      (own) => own.table === table && Object.hasOwn(own.messages, english),
    );
    const message = found?.messages[english];
    if (typeof message !== 'object') return message;
    return message[new Intl.PluralRules(found?.locale).select(Number(count))] ?? message.other;
  }

  private filled(text: string, args: readonly (string | number)[]): string {
    return text.replace(/%([1-9])/g, (mark, digit: number) => {
      const arg = args[digit - 1] ?? mark;
      return typeof arg === 'number' ? this.numbers.format(arg) : arg;
    });
  }
}
