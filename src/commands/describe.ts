// A command's help, as the log and the reference show it.

import type { LogMessage } from '../core/log.ts';
import { usageOf, type ArgumentSpec, type Command } from './define-command.ts';

/** Its help, with what follows from its type. */
export function describeArgument({ help, fallback, options }: ArgumentSpec): string {
  return [
    help,
    options && `One of ${options.join(', ')}.`,
    fallback && 'Left out, it is the selection.',
  ]
    .filter(Boolean)
    .join(' ');
}

export function describeCommand(command: Command): LogMessage {
  const args = Object.entries(command.args).map(([name, spec]) => [name, describeArgument(spec)]);
  return {
    subsystem: 'commands',
    text: usageOf(command),
    children: [
      { text: command.help, values: Object.fromEntries(args) },
      { text: `Example: ${command.example}` },
    ],
  };
}
