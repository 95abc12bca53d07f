import { membersOf } from '../containers.ts';
import { commandRegistry, commands, isRequired, usageOf, type Command } from '../define-command.ts';
import { defineService, entryOf, subject } from '../define-service.ts';
import { describeArgument } from '../describe.ts';
import { whyDisabled } from '../run/dispatch.ts';
import { parseCommand } from '../syntax/parse.ts';
import { resolve, type Call } from '../run/resolve.ts';
import { InputError } from '../../core/errors.ts';

const namesOf = (list: readonly Command[]): string[] => list.map(({ name }) => name).sort();
const categories = (): string[] => [...new Set(commands().map(({ category }) => category))].sort();

const command = subject<Call>({
  name: 'command',
  help: 'its name, or the command with arguments',
  find(selector, { context }) {
    const invocation = parseCommand(selector);
    if (!invocation) throw new InputError('the selector names no command');
    return resolve(invocation, context.session.aliases);
  },
  attributes: {
    name: ({ command }) => command.name,
    username: ({ command }) => command.label,
    category: ({ command }) => command.category,
    desc: ({ command }) => command.help,
    help: ({ command }) => command.help,
    tooltip: ({ command }) => command.help,
    usage: ({ command }) => usageOf(command),
    example: ({ command }) => command.example,
    class: ({ command }) => command.class,
    aliases: ({ command }) => command.aliases ?? [],
    members: ({ command }) => membersOf(command.name).map(({ name }) => name),
    plugin: ({ command }) => commandRegistry.owners.get(command.name)?.name,
    isEnabled: (call, { context }) => whyDisabled(call, context) === undefined,
    disableMessage: (call, { context }) => whyDisabled(call, context),
    argNames: ({ command }) => Object.keys(command.args),
    argTypes: ({ command }) => Object.values(command.args).map(({ type = 'text' }) => type),
    argDescs: ({ command }) => Object.values(command.args).map(describeArgument),
    argIsRequired: ({ command }) => Object.values(command.args).map(isRequired),
    argIsQueryable: ({ command }) =>
      Object.keys(command.args).map((name) => !!command.queries?.[name]),
  },
});

const category = subject<string>({
  name: 'category',
  help: 'its name, or its number from 0',
  find: (selector) => entryOf(categories(), selector, 'category', String),
  attributes: {
    name: (name) => name,
    commands: (name) => namesOf(commands().filter((own) => own.category === name)),
  },
});

defineService({
  name: 'commandservice',
  help: 'The commands.',
  attributes: {
    commands: () => namesOf(commands()),
    categories,
    aliases: ({ context }) => [...context.session.aliases.keys()],
  },
  subjects: [command, category],
});
