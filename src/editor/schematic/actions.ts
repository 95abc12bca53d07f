// What can be done in the schematic by name, and so by key.

import { typeOf } from '../../kit/registry.ts';
import { section, type Action } from '../commands/actions.svelte.ts';
import type { Dock } from '../dock/dock.svelte.ts';
import type { Editor } from '../editor.svelte.ts';
import { message, t } from '../locale.svelte.ts';
import type { SchematicHandle } from '../panels.ts';

export function schematicActions(editor: Editor, dock: Dock): Action[] {
  const { insight, location } = editor;
  const inSchematic = (work: (schematic: SchematicHandle) => unknown) => async () => {
    await dock.reveal('schematic');
    if (editor.schematic) work(editor.schematic);
  };
  const openList = (list: Parameters<SchematicHandle['openList']>[0]): Action['run'] =>
    inSchematic((schematic) => schematic.openList(list));
  const needingNode = (action: Action): Action => ({
    ...action,
    state: () => ({ refusal: editor.lastSelected ? undefined : t('Select a node first.') }),
  });

  function trace(schematic: SchematicHandle): void {
    const item = editor.lastSelected;
    const other = item && item !== insight.subject?.item ? { item } : undefined;
    insight.subject = schematic.pickedSource() ?? other;
  }

  function enter(): void {
    const item = editor.item(editor.lastSelected);
    if (item && typeOf(item)?.isContainer) location.enter(item.id);
  }

  return [
    ...section(
      'Nodes/Wiring',
      ['nodes.add', t('Add a node…'), openList('add')],
      ['nodes.cut', t('Cut wires with a stroke'), inSchematic((own) => own.toggleCutting())],
    ),
    ...section(
      'Nodes/Wiring',
      ['nodes.connect', t('Connect…'), openList('connect')],
      ['nodes.wires', t('Unlink or change a wire…'), openList('wires')],
    ).map(needingNode),
    ...section(
      message('View/Schematic'),
      ['nodes.find', t('Find a node…'), openList('find')],
      ['nodes.why', t('Why did this change?'), inSchematic(trace), () => !!insight.trace],
      ['nodes.heat', t('Heat map'), inSchematic(() => insight.toggleHeat()), () => !!insight.costs],
    ),
    ...section(
      undefined,
      ['nodes.enter', t('Enter the assembly'), inSchematic(enter)],
      ['nodes.leave', t('Leave the assembly'), inSchematic(() => location.leave())],
    ),
  ];
}
