import { inOrder } from '../../document/types.ts';
import { ELEMENTS } from '../../geometry/marks.ts';
import { isA, requireType } from '../../kit/registry.ts';
import type { PlacedItem } from '../../graph/plan/graph.ts';
import { traceUpstream } from '../../graph/plan/upstream.ts';
import { argument, itemArgument, typeArgument } from '../arguments.ts';
import { findChannel } from '../../scene/target.ts';
import { defineCommand } from '../define-command.ts';
import { editsElements, selectElements } from '../edit/mesh-layers.ts';
import { invoke } from '../syntax/parse.ts';

defineCommand({
  name: 'select.item',
  label: 'Select an item',
  category: 'Selection',
  class: 'ui',
  help: 'Selects an item. The order of selecting counts.',
  example: 'select.item {ball} set',
  args: {
    item: itemArgument('The item, or ? for all that are selected.', 'required'),
    mode: argument.optional(argument.choice('Left out, it is `set`.', ['set', 'add', 'remove'])),
  },
  run({ item, mode = 'set' }, { selection }) {
    const others = mode === 'set' ? [] : selection.ids.filter((id) => id !== item.id);
    selection.ids = mode === 'remove' ? others : [...others, item.id];
  },
  queries: { item: (_, { selection, store }) => selection.ids.filter((id) => store.items.has(id)) },
});

defineCommand({
  name: 'select.drop',
  label: 'Select nothing',
  category: 'Selection',
  class: 'ui',
  help: 'Selects nothing.',
  example: 'select.drop item',
  args: {
    type: argument.optional(
      argument.choice('Left out, it is the type that is being selected.', ['item', ...ELEMENTS]),
    ),
  },
  run({ type: given }, { selection }) {
    const type = given ?? selection.type;
    if (type === 'item') selection.ids = [];
    else for (const id of selection.elements.keys()) selectElements(selection, id, type);
  },
});

defineCommand({
  name: 'select.all',
  label: 'Select all',
  category: 'Selection',
  class: 'ui',
  help: 'Selects all the elements of the foreground, if elements are being selected, and otherwise all items.',
  example: 'select.all',
  menu: [{ path: 'Edit/Selection' }],
  args: {
    workspace: argument.optional(argument.text('Only the nodes in it.')),
    assembly: argument.optional(
      argument.text('Only its members, or with {} only the items that are in none.'),
    ),
  },
  run({ assembly, workspace }, context) {
    if (editsElements(context)) return context.play([invoke('select.set', { name: '' })]);
    const scene = context.composed();
    const level = assembly ? scene.find(assembly).id : undefined;
    context.selection.ids = inOrder(scene.items.values()).flatMap((item) =>
      (assembly === undefined || item.assembly === level) &&
      (workspace === undefined || item.workspaces?.has(workspace))
        ? item.id
        : [],
    );
  },
});

defineCommand({
  name: 'select.invert',
  label: 'Invert the selection',
  category: 'Selection',
  class: 'ui',
  help: 'Selects the elements or items that are not selected.',
  example: 'select.invert',
  menu: [{ path: 'Edit/Selection' }],
  args: {},
  run(_, context) {
    if (editsElements(context))
      return context.play([invoke('select.set', { name: '', mode: 'toggle' })]);
    const { selection, composed } = context;
    const old = new Set(selection.ids);
    selection.ids = inOrder(composed().items.values()).flatMap(({ id }) => (old.has(id) ? [] : id));
  },
});

defineCommand({
  name: 'select.itemType',
  label: 'Select by type',
  category: 'Selection',
  class: 'ui',
  help: 'Selects the items that are of a type, or inherit from it.',
  example: 'select.itemType mesh',
  menu: [{ path: 'Edit/Selection' }],
  args: { type: typeArgument('The type of node.') },
  run({ type: name }, { selection, composed }) {
    const { type } = requireType(name);
    selection.ids = inOrder(composed().items.values()).flatMap((item) =>
      isA(item, type) ? item.id : [],
    );
  },
});

defineCommand({
  name: 'select.upstream',
  label: 'Select what drives it',
  category: 'Selection',
  class: 'ui',
  help: 'Selects an item and all that its values can come from, through links and parents.',
  example: 'select.upstream item:{ball} channel:pos.X',
  menu: [{ path: 'Edit/Selection' }],
  args: {
    item: itemArgument('The item.', 'last'),
    channel: argument.optional(argument.text('Only what this one of its channels comes from.')),
  },
  run({ item, channel }, { selection, evaluation, composed }) {
    const path = channel && findChannel(composed(), `${item.id}:${channel}`).port.path;
    const { plan } = evaluation.evaluator;
    selection.ids = [
      ...traceUpstream(plan, plan.items.get(item.id) as PlacedItem, path || undefined).items,
    ].reverse();
  },
});
