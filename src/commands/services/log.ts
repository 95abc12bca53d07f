import { defineService, entryOf, indexOf, subject, type Query } from '../define-service.ts';
import type { LogEntry } from '../../core/log.ts';

const MASTER = 'master';

const namesOf = ({ context: { session } }: Query): string[] => [
  ...new Set([MASTER, ...session.log.subsystems, ...session.log.statuses.keys()]),
];
const entriesOf = (name: string, { context }: Query): LogEntry[] =>
  context.session.log.entries(name === MASTER ? undefined : name);

const subsystem = subject<string>({
  name: 'subsystem',
  help: 'its name, or its number from 0',
  find: (selector, query) => entryOf(namesOf(query), selector, 'subsystem', String),
  attributes: {
    name: (name) => name,
    messages: (name, query) => entriesOf(name, query).map(({ text }) => text),
    rolling(name, { context }) {
      const { statuses } = context.session.log;
      return name === MASTER ? [...statuses.values()].at(-1) : statuses.get(name);
    },
  },
});

const selectedEntries = (query: Query): LogEntry[] =>
  entriesOf(query.selected(subsystem, MASTER), query);

const entry = subject<LogEntry>({
  name: 'entry',
  help: 'a number from 0, `first` or `last`',
  find(selector, query) {
    const entries = selectedEntries(query);
    return entries[indexOf(selector, entries.length, 'entry')];
  },
  attributes: {
    message: ({ text }) => text,
    level: ({ level }) => level,
    subsystem: ({ subsystem }) => subsystem,
    time: ({ time }) => new Date(time).toISOString(),
    values: ({ values }) => values,
    children: ({ children }) => children,
  },
});

defineService({
  name: 'logservice',
  help: 'The log. The subsystem is `master`, which holds all entries, until another is selected.',
  attributes: {
    subsystems: namesOf,
    'entry.N': (query) => selectedEntries(query).length,
    jobs: ({ context }) =>
      context.session.jobs.running.map(({ label, share = null }) => ({ label, share })),
  },
  subjects: [subsystem, entry],
});
