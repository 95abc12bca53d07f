// What commands depend on besides the document, and the commands that bring it about.

import { spansOf } from '../geometry/edits.ts';
import type { Geometry } from '../geometry/geometry.ts';
import { ELEMENTS } from '../geometry/marks.ts';
import { isA } from '../kit/registry.ts';
import type { CommandContext, Selection } from './context.ts';
import { read } from './editing.ts';
import { selectedOf } from './layers.ts';
import { invoke, type Invocation } from './parse.ts';

export interface Situation extends Readonly<Selection> {
  readonly time: number;
  readonly isSetup: boolean;
}

export function situationOf({
  evaluation: { time, isSetup },
  selection,
}: CommandContext): Situation {
  return { time, isSetup, ...selection };
}

/** The commands that lead from what is known to the present, and what is known after them. */
export function catchUp(
  known: Partial<Situation>,
  context: CommandContext,
): { commands: Invocation[]; reached: Partial<Situation> } {
  const now = situationOf(context);
  const elements = known.elements === now.elements ? [] : selectingElements(context);
  const commands = [...elements];
  if ((known.isSetup ?? false) !== now.isSetup)
    commands.push(invoke('action.setup', { state: now.isSetup }));
  if (known.time !== now.time) commands.push(invoke('select.time', { time: now.time }));
  if (elements.length || (known.type ?? 'item') !== now.type)
    commands.push(invoke('select.type', { type: now.type }));
  if (!elements.length && JSON.stringify(known.ids) === JSON.stringify(now.ids))
    return { commands, reached: now };

  // A deleted item stays selected, in case an undo brings it back, and no command can select it.
  const ids = now.ids.filter((id) => context.composed().items.has(id));
  if (!ids.length) commands.push(invoke('select.drop', { type: 'item' }));
  for (const item of ids)
    commands.push(invoke('select.item', { item, mode: item === ids[0] ? 'set' : 'add' }));
  return { commands, reached: ids.length === now.ids.length ? now : { ...now, ids: undefined } };
}

function selectingElements(context: CommandContext): Invocation[] {
  const { selection, composed } = context;
  return [...selection.elements.keys()].flatMap((id) => {
    const item = composed().items.get(id);
    const geometry = item && isA(item, 'mesh') && read<Geometry | null>(context, id, 'geometry');
    return ELEMENTS.flatMap((type) => {
      const marks = geometry && selectedOf(selection, id, geometry, type);
      return marks
        ? invoke('select.element', { elements: spansOf(marks), mode: 'add', type, item: id })
        : [];
    });
  });
}
