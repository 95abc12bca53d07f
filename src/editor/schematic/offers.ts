// The lists that open on the board: what can be done to a node or a wire, and finding a node.

import { inOrder } from '../../document/types.ts';
import { typeOf } from '../../kit/registry.ts';
import { placeOf, type Point } from '../../commands/layout/card.ts';
import { menusOf, type Actions } from '../commands/actions.svelte.ts';
import { keymap } from '../commands/keymap.svelte.ts';
import { named, t } from '../locale.svelte.ts';
import { styleOf } from '../node-styles.ts';
import { addressInWords } from '../wording.ts';
import { askForInsertion } from './adding.ts';
import type { WireHit } from './curve.ts';
import { endsOf, unlinkCommand } from './pairing.ts';
import type { Answer, Question } from './question.ts';
import type { SchematicView } from './view.svelte.ts';

export function askForCommand(actions: Actions, at: Point): Question {
  const menus = menusOf(actions.all.values());
  const answers = [
    actions.all.get('nodes.why') ?? [],
    ...['Nodes', 'Edit'].map((menu) => [...(menus.get(menu)?.values() ?? [])]),
  ]
    .flat(2)
    .filter(
      ({ id, path, state }) =>
        path !== 'Edit/Files' && !['nodes.add', 'nodes.cut'].includes(id) && !state?.().refusal,
    )
    // The key's action deletes the node even while polygons are selected.
    .map((action) => (action.id === 'delete' ? { ...action, id: 'edit.remove' } : action))
    .map(({ id, label, help }) => ({
      label,
      note: keymap.hintFor(id),
      help,
      choose: () => actions.run(id),
    }));
  return { at, prompt: t('Do what with it?'), answers };
}

export function askAboutWire(schematic: SchematicView, hit: WireHit, at: Point): Question {
  const { editor, board, wires } = schematic;
  const { wire } = hit;
  const { rank = 0, to, via, isCrossing } = wire;
  const order = (position: number) => () =>
    editor.run(t('Reorder'), 'channel.order', { ...endsOf(wire), position });
  const options: [label: string, isOffered: boolean, choose: () => unknown][] = [
    [t('Unlink'), true, () => editor.perform(t('Unlink'), [unlinkCommand(wire)])],
    [t('Insert a node'), true, () => schematic.ask(askForInsertion(editor, board, at, wire))],
    [
      t('Add a reroute point'),
      board.workspace === undefined && !isCrossing,
      () => wires.addReroutePoint(hit, at),
    ],
    [t('Straighten'), via.length > 0, () => wires.route(wire, [])],
    [t('Make it earlier'), rank > 1, order(rank - 2)],
    [
      t('Make it later'),
      rank > 0 && rank < (editor.item(to.item)?.links.get(to.channel)?.length ?? 0),
      order(rank),
    ],
    [t('Why did this change?'), true, () => (editor.insight.subject = wire.from)],
  ];
  const help = [wire.from, to].map((end) => addressInWords(end, editor.composed)).join(' → ');
  const answers = options.flatMap(([label, isOffered, choose]) =>
    isOffered ? { label, help, choose } : [],
  );
  return { at, prompt: t('Do what with it?'), answers };
}

export function askToFind(schematic: SchematicView, at: Point): Question {
  const { editor } = schematic;
  const answers = inOrder(editor.items.values()).map((item): Answer => {
    const type = typeOf(item);
    return {
      label: item.name,
      note: named(type?.label ?? item.type),
      help: editor
        .assemblyPath(item.id)
        .map(({ name }) => name)
        .reverse()
        .join(' › '),
      keywords: `${item.id} ${item.type} ${[...(item.tags ?? [])].flat().join(' ')}`,
      style: styleOf(type),
      choose() {
        const isHere =
          editor.location.workspace === undefined
            ? item.assembly === editor.location.level
            : placeOf(item, editor.location.workspace);
        if (isHere) schematic.frame([item.id]);
        else editor.location.enter(item.assembly);
        editor.select([item.id]);
      },
    };
  });
  return { at, prompt: t('Find a node'), answers };
}
