// Selecting points, edges and polygons.

import { InputError } from '../../core/errors.ts';
import type { Item } from '../../document/types.ts';
import { marksFrom } from '../../geometry/edits.ts';
import { elementCount, ELEMENTS, marksOf, type Element } from '../../geometry/marks.ts';
import { argument, itemArgument } from '../arguments.ts';
import { defineCommand, type CommandContext, type Selection } from '../define-command.ts';
import {
  geometryOf,
  LAYER_GROUPS,
  layersIn,
  layersOr,
  selectedOf,
  selectElements,
} from '../edit/mesh-layers.ts';
import { parseChoice } from '../syntax/value-text.ts';

const MODES = {
  set: (_: number, given: number) => given,
  add: (old: number, given: number) => old | given,
  remove: (old: number, given: number) => old & (1 - given),
  toggle: (old: number, given: number) => old ^ given,
};
const mode = argument.optional(
  argument.choice('Left out, it is `set`.', Object.keys(MODES) as (keyof typeof MODES)[]),
);

function typeOr(given: Element | undefined, { selection }: CommandContext): Element {
  const type = given ?? selection.type;
  if (type === 'item') throw new InputError('items are being selected; use select.type first');
  return type;
}

function change(
  context: CommandContext,
  item: Item,
  type: Element,
  how: keyof typeof MODES,
  given: Uint8Array,
): void {
  const { selection } = context;
  const old = selectedOf(selection, item.id, geometryOf(context, item), type);
  selectElements(
    selection,
    item.id,
    type,
    given.map((mark, at) => MODES[how](old?.[at] ?? 0, mark)),
  );
}

defineCommand({
  name: 'select.type',
  label: 'Type of selection',
  category: 'Selection',
  class: 'ui',
  toggle: { argument: 'type', off: 'item' },
  help: 'Sets what is picked in the viewport, and what `mesh.` commands act on. Each type keeps its own selection.',
  example: 'select.type polygon',
  args: { type: argument.choice('Or ?.', ['item', ...ELEMENTS]) },
  run({ type }, { selection }) {
    selection.type = type;
  },
  queries: { type: (_, { selection }) => selection.type },
});

const MODO_TYPES = new Map<string, Selection['type']>([
  ['item', 'item'],
  ['vertex', 'point'],
  ...ELEMENTS.map((type) => [type, type] as const),
]);

defineCommand({
  name: 'select.typeFrom',
  label: 'Type of selection, from a list',
  category: 'Selection',
  class: 'ui',
  help: "As Modo's macros set the type of selection: to the first in a list. `vertex` is `point`.",
  example: 'select.typeFrom {polygon;edge;vertex;item}',
  args: {
    typelist: argument.text('Types, with semicolons between them.'),
    enable: argument.optional(
      argument.boolean('With 0, nothing changes. With ?, whether the first is the present type.'),
    ),
  },
  run({ typelist, enable = true }, { selection }) {
    const type = firstType(typelist);
    if (enable) selection.type = type;
  },
  queries: { enable: ({ typelist }, { selection }) => selection.type === firstType(typelist) },
});

function firstType(list: string): Selection['type'] {
  const first = parseChoice(list.split(';')[0].trim(), [...MODO_TYPES.keys()]);
  return MODO_TYPES.get(first) ?? 'item';
}

defineCommand({
  name: 'select.element',
  label: 'Select elements',
  category: 'Selection',
  class: 'ui',
  help: 'Selects points, edges or polygons by their numbers, and brings their mesh to the foreground.',
  example: 'select.element {0-2 5} type:polygon item:{box}',
  args: {
    elements: argument.text('Numbers from 0 and spans of them, or ?.'),
    mode,
    type: argument.optional(argument.choice('It becomes the type that is selected.', ELEMENTS)),
    item: argument.optional(itemArgument('The mesh. Left out, it is the primary one.')),
  },
  run({ elements, mode = 'set', type: given, item: named }, context) {
    const { selection } = context;
    const [item] = layersOr(named, context, 'primary');
    const type = typeOr(given, context);
    for (const id of mode === 'set' ? selection.elements.keys() : [])
      selectElements(selection, id, type);
    change(
      context,
      item,
      type,
      mode,
      marksFrom(elements, elementCount(geometryOf(context, item), type)),
    );
    selection.type = type;
    if (!selection.ids.includes(item.id))
      selection.ids = [...(mode === 'set' ? [] : selection.ids), item.id];
  },
  queries: {
    elements({ type, item: named }, context) {
      const [item] = layersOr(named, context, 'primary');
      const marks =
        selectedOf(context.selection, item.id, geometryOf(context, item), typeOr(type, context)) ??
        [];
      return [...marks.keys()].filter((at) => marks[at]);
    },
  },
});

defineCommand({
  name: 'select.set',
  label: 'Select a set',
  category: 'Selection',
  class: 'ui',
  help: 'Selects the elements of the foreground that are in a selection set or have a tag.',
  example: 'select.set {} toggle',
  args: {
    name: argument.text('With {}, it is all of them; so `toggle` inverts the selection.'),
    mode,
  },
  run({ name, mode = 'set' }, context) {
    const type = typeOr(undefined, context);
    for (const item of layersOr(undefined, context))
      change(context, item, type, mode, marksOf(geometryOf(context, item), name, type));
  },
});

defineCommand({
  name: 'layer.list',
  label: 'List layers',
  category: 'Selection',
  help: 'With `?`, lists the ids of meshes: the selected ones, the other visible ones, the one selected last, or all.',
  example: 'layer.list foreground ?',
  args: { group: argument.choice('Which.', LAYER_GROUPS), layers: argument.text('Only ?.') },

  queries: { layers: ({ group }, context) => layersIn(context, group).map(({ id }) => id) },
});
