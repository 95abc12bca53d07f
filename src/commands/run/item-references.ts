// Finding and replacing the items that a command's arguments name.

import type { ArgumentSpec } from '../define-command.ts';
import { isQuery, joinList, splitList, type Argument } from '../syntax/parse.ts';
import type { Call } from './resolve.ts';
import { stemOfId, type MadeItem } from '../syntax/made-items.ts';
import { InputError, quote } from '../../core/errors.ts';

/** Arguments that name items and are declared as text, since they may be empty or be found their own way. */
const TYPES_BY_NAME = new Map<string, ArgumentSpec['type']>([
  ['action', 'item'],
  ['assembly', 'item'],
  ['parent', 'item'],
  ['passes', 'items'],
]);

type Replace = (reference: string, spec: ArgumentSpec) => string;

/** The same call, with `replace` applied to each id or name of an item in it. */
export function withReferences({ command, given }: Call, replace: Replace): Call {
  const replaced = new Map<string, Argument>();
  for (const [name, arg] of given) {
    const spec = command.args[name];
    const type = spec.type ?? TYPES_BY_NAME.get(name);
    const text = isQuery(arg) ? arg.text : replaceIn(arg.text, type, (own) => replace(own, spec));
    replaced.set(name, text === arg.text ? arg : { name, text, wrapped: true, isLiteral: true });
  }
  return { command, given: replaced };
}

function replaceIn(
  text: string,
  type: ArgumentSpec['type'],
  replace: (reference: string) => string,
): string {
  if (type === 'item' && text) return replace(text);
  if (type === 'items') {
    const references = splitList(text);
    const replaced = references.map(replace);
    return replaced.every((own, at) => own === references[at]) ? text : joinList(replaced);
  }
  const colon = type === 'channel' ? text.lastIndexOf(':') : -1;
  return colon > 0 ? replace(text.slice(0, colon)) + text.slice(colon) : text;
}

/** Sends a replay's commands to the items that it has made, whose ids may differ from the recorded ones. */
export class MadeItems {
  /** By recorded id. It is undefined for an item that was not made this time. */
  private readonly actual = new Map<string, string | undefined>();
  /** Ids that an older item had in the recorded scene, and that have gone to a made one here. */
  private readonly reassigned = new Set<string>();

  note(recorded: readonly MadeItem[], added: readonly string[]): void {
    for (const { number, id } of recorded) {
      const actual = added.at(number - 1);
      this.actual.set(id, actual);
      if (actual !== undefined && actual !== id && stemOfId(actual) === stemOfId(id))
        this.reassigned.add(actual);
    }
  }

  redirect(call: Call): Call {
    if (!this.actual.size) return call;
    return withReferences(call, (reference) => {
      const actual = this.actual.get(reference);
      if (actual !== undefined) return actual;
      if (this.actual.has(reference))
        throw new InputError(`the macro has not made its item ${quote(reference)} this time`);
      if (this.reassigned.has(reference))
        throw new InputError(`the scene had no item ${quote(reference)} before the macro began`);
      return reference;
    });
  }
}
