// Commands that turn something on, and turn it off when it is on.

import { InputError } from '../../core/errors.ts';
import type { CommandContext } from '../context.ts';
import { isSame, query } from './operators.ts';
import { expand, type Call } from './resolve.ts';

function toggleOf({ command, given }: Call): { argument: string; off: string; on: string } {
  const { toggle, name } = command;
  if (!toggle) throw new InputError(`${name} is no toggle`);
  const on = given.get(toggle.argument)?.text;
  if (on === undefined) throw new InputError(`${name} needs the ${toggle.argument} that is on`);
  return { ...toggle, on };
}

/** With several selected items, it is on if it is for all. */
export function isOn(call: Call, context: CommandContext): boolean {
  const { command } = call;
  const { argument, on } = toggleOf(call);
  return expand(call, context).every((texts) => {
    const domain = command.args[argument].domain?.(texts, context) ?? {};
    return isSame(query(command, argument, texts, context), on, domain, context.store.settings.fps);
  });
}

export function toggled(call: Call, state: boolean): Call {
  const { argument, on, off } = toggleOf(call);
  return {
    ...call,
    given: new Map(call.given).set(argument, { text: state ? on : off, wrapped: true }),
  };
}
