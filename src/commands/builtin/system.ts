// Commands about commands: containers, toggles, aliases and help.

import { InputError, quote } from '../../core/errors.ts';
import { findName } from '../../core/names.ts';
import { argument, nameArgument } from '../arguments.ts';
import { defineContainer } from '../containers.ts';
import { commandRegistry, defineCommand, isCommandName } from '../define-command.ts';
import { describeCommand } from '../describe.ts';
import { formatCommand, parseCommand, type Invocation } from '../syntax/parse.ts';
import { invocationOf, resolve } from '../run/resolve.ts';
import { isOn, toggled } from '../run/toggles.ts';

const category = 'Commands';

function parseLine(text: string): Invocation {
  const invocation = parseCommand(text);
  if (!invocation) throw new InputError(`${quote(text)} is no command`);
  return invocation;
}

defineContainer({
  name: 'delete',
  label: 'Delete',
  category: 'Selection',
  aliases: ['select.delete'],
  help: 'Deletes whatever is selected: keys, a wire, polygons or items. The children of items stay.',
  menu: [{ path: 'Edit/Items' }],
});

defineCommand({
  name: 'command.toggle',
  label: 'Toggle',
  category,
  isFrontEnd: true,
  help: 'Runs a command that can be toggled, or turns it off if what it sets holds already.',
  example: 'command.toggle {select.type polygon}',
  args: {
    command: {
      help: 'The command, with the value that is on.',
      parse: (text, { session }) => resolve(parseLine(text), session.aliases),
    },
    state: argument.optional(
      argument.boolean('Left out, it is the opposite of the present one. Or ?.'),
    ),
  },
  run: ({ command, state }, context) =>
    context.play([invocationOf(toggled(command, state ?? !isOn(command, context)))]),
  queries: { state: ({ command }, context) => isOn(command, context) },
});

defineCommand({
  name: 'command.alias',
  label: 'Define an alias',
  category,
  class: 'sideEffect',
  isUnrecorded: true,
  help: "Gives a name to a command with some of its arguments set. It may take the place of a command's own name.",
  example: 'command.alias lift {item.channel pos.Y}',
  args: {
    name: argument.text('The name.'),
    command: argument.text('What it stands for, or ?. With {}, the alias is removed.'),
  },
  run({ name, command }, { session: { aliases } }) {
    if (!isCommandName(name))
      throw new InputError(`${quote(name)} cannot be the name of a command`);
    if (name.toLowerCase() === 'command.alias')
      throw new InputError('no alias could be removed after that');
    if (command) aliases.set(name, invocationOf(resolve(parseLine(command))));
    else if (!aliases.delete(name)) throw new InputError(`there is no alias ${quote(name)}`);
  },
  queries: {
    command({ name }, { session }) {
      const alias = findName(session.aliases, name);
      return alias && formatCommand(alias);
    },
  },
});

defineCommand({
  name: 'command.help',
  label: 'Help',
  category,
  class: 'ui',
  isUnrecorded: true,
  aliases: ['help'],
  help: "Writes a command's usage, arguments and example to the log.",
  example: 'help channel.key',
  args: { name: nameArgument('The command.', () => [...commandRegistry.entries.keys()].sort()) },
  run: ({ name }, { session }) => session.log.add(describeCommand(commandRegistry.require(name))),
});
