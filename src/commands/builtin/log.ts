import { LEVELS } from '../../core/log.ts';
import { argument, nameArgument } from '../arguments.ts';
import { defineCommand } from '../define-command.ts';

const category = 'Log';
const subsystemArgument = (help: string): ReturnType<typeof argument.optional<string>> =>
  argument.optional(nameArgument(help, (_, { session }) => session.log.subsystems));

defineCommand({
  name: 'log.out',
  label: 'Write to the log',
  category,
  class: 'ui',
  help: 'Adds an entry to the log.',
  example: 'log.out {The rig is built.}',
  args: {
    text: argument.text('The text.'),
    level: argument.optional(argument.choice('Left out, it is `info`.', LEVELS)),
    subsystem: subsystemArgument('Left out, it is `scripts`.'),
  },
  run: (message, { session }) => session.log.add(message),
});

defineCommand({
  name: 'log.status',
  label: 'Show a status',
  category,
  class: 'ui',
  help: "Replaces a subsystem's line of status. It is not kept in the log.",
  example: 'log.status {Building the legs}',
  args: {
    text: argument.text('The text, or ?. With {}, there is none.'),
    subsystem: subsystemArgument('Left out, it is `scripts`.'),
  },
  run: ({ text, subsystem = 'scripts' }, { session }) => session.log.roll(subsystem, text),
  queries: {
    text: ({ subsystem = 'scripts' }, { session }) => session.log.statuses.get(subsystem),
  },
});

defineCommand({
  name: 'log.clear',
  label: 'Clear the log',
  category,
  class: 'sideEffect',
  isUnrecorded: true,
  help: 'Empties the log.',
  example: 'log.clear',
  args: { subsystem: subsystemArgument('Left out, it is all of them.') },
  run: ({ subsystem }, { session }) => session.log.clear(subsystem),
});
