// What can be done in the schematic by name, and so by key.

import type { Action } from '../commands/actions.ts';
import { section, showPanel } from '../commands/own-actions.ts';
import type { Desk } from '../desk.svelte.ts';
import { message, t } from '../locale.svelte.ts';
import { typeOf } from '../../kit/registry.ts';
import { askToConnect, askWhichWire } from './keyboard.ts';
import { askToFind } from './offers.ts';
import type { Surface } from './surface.svelte.ts';

export function schematicActions(desk: Desk): Action[] {
  const there = (work: (surface: Surface) => unknown) => async (): Promise<void> => {
    await showPanel(desk, 'schematic');
    if (desk.editor.schematic) work(desk.editor.schematic);
  };
  const last = (): string => desk.editor.lastSelected ?? '';
  const ofNode = (action: Action): Action => ({
    ...action,
    state: () => ({ refusal: last() ? undefined : t('Select a node first.') }),
  });

  function why({ editor, gestures }: Surface): void {
    const from = gestures.pickedWire?.from;
    editor.insight.subject =
      from ?? (last() && last() !== editor.insight.subject?.item ? { item: last() } : undefined);
  }

  function enter({ editor }: Surface): void {
    const item = editor.item(last());
    if (item && typeOf(item)?.isContainer) editor.enter(item.id);
  }

  return [
    ...section(
      'Nodes/Wiring',
      [
        'nodes.add',
        t('Add a node…'),
        there((surface) => surface.offerNodes(surface.pointerAtRest())),
      ],
      [
        'nodes.cut',
        t('Cut wires with a stroke'),
        there(({ wires }) => (wires.isArmed = !wires.isArmed)),
      ],
    ),
    ...section(
      'Nodes/Wiring',
      ['nodes.connect', t('Connect…'), there((surface) => askToConnect(surface, last()))],
      [
        'nodes.wires',
        t('Unlink or change a wire…'),
        there((surface) => askWhichWire(surface, last())),
      ],
    ).map(ofNode),
    ...section(
      message('View/Schematic'),
      [
        'nodes.find',
        t('Find a node…'),
        there((surface) => surface.ask(askToFind(surface, surface.corner))),
      ],
      ['nodes.why', t('Why did this change?'), there(why), () => !!desk.editor.insight.trace],
      [
        'nodes.heat',
        t('Heat map'),
        there(({ editor }) => editor.insight.toggleHeat()),
        () => !!desk.editor.insight.costs,
      ],
    ),
    ...section(
      undefined,
      ['nodes.enter', t('Enter the assembly'), there(enter)],
      ['nodes.leave', t('Leave the assembly'), there(({ editor }) => editor.leave())],
    ),
  ];
}
