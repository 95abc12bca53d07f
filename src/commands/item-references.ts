// The items that a command's arguments name.

import type { ArgumentSpec } from './define-command.ts';
import { joinList, splitList, type Argument } from './parse.ts';
import type { Call } from './resolve.ts';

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
    const isQuery = arg.text === '?' && !arg.wrapped;
    const text = isQuery ? arg.text : replaceIn(arg.text, type, (own) => replace(own, spec));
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
