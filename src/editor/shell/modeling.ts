// What the Mesh menu and the keys for elements do.

import type { Selection } from '../../commands/define-command.ts';
import { invoke, type Invocation } from '../../commands/parse.ts';
import { joinList } from '../../commands/value-text.ts';
import { requireType } from '../../kit/registry.ts';
import type { Editor } from '../editor.svelte.ts';
import { foregroundOf } from '../viewport/layers.ts';
import { onSelection, type Chore } from './chores.ts';

/** In the order of their keys, from 1. */
export const SELECTION_TYPES = [
  ['point', 'Points'],
  ['edge', 'Edges'],
  ['polygon', 'Polygons'],
  ['item', 'Items'],
] as const;

export function selectType(editor: Editor, type: Selection['type']): void {
  void editor.perform('Select', [invoke('select.type', { type })]);
}

/** Whether keys such as Delete are meant for elements, and not for their mesh. */
export const editsElements = (editor: Editor): boolean =>
  editor.selectionType !== 'item' && editor.foreground.length > 0;

const meshes =
  (least: number) =>
  (editor: Editor): boolean =>
    editor.foreground.length >= least;

function addNodes(editor: Editor, label: string, command: Invocation): Promise<boolean> {
  return editor.perform(label, [...editor.placements(), command]);
}

function onForeground(
  label: string,
  name: string,
  values: Parameters<typeof invoke>[1] = {},
): Chore {
  return {
    label,
    isEnabled: meshes(1),
    run: (editor) => addNodes(editor, label, invoke(name, values)),
  };
}

const operation = (type: string): Chore =>
  onForeground(requireType(type).label, 'mesh.operate', { type });

function deformer(type: string, label: string, note?: string): Chore {
  const run: Chore['run'] = (editor) =>
    addNodes(
      editor,
      label,
      invoke('deformer.add', { type, items: joinList(editor.foreground.map(({ id }) => id)) }),
    );
  return { label, note, isEnabled: meshes(note ? 2 : 1), run };
}

export function deleteElements(editor: Editor): void {
  if (editor.selectionType === 'polygon' && foregroundOf(editor).some(({ marks }) => marks))
    void operation('deletePolygons').run(editor);
  else
    editor.notices.show(
      'warning',
      'Select polygons to delete them, or press 4 to delete the item.',
    );
}

export const modelingChores = (): Record<string, Chore[]> => ({
  'Model the selection': [
    'extrude',
    'inset',
    'subdivide',
    'mirror',
    'array',
    'weld',
    'smoothByAngle',
    'uvProjection',
  ].map(operation),
  Deform: [
    deformer('bend', 'Bend'),
    deformer('twist', 'Twist'),
    deformer('push', 'Push'),
    deformer('transformDeformer', 'Transform'),
    deformer('lattice', 'Lattice'),
    deformer('vertexOperator', 'Vertex operator'),
    deformer('curveDeformer', 'Along a curve', 'mesh, curve'),
    deformer('morph', 'Morph', 'mesh, target'),
    {
      ...onSelection('Bind a skin', 'skin.bind'),
      note: 'mesh, top joint',
      isEnabled: (editor) => meshes(1)(editor) && editor.selection.size > 1,
    },
  ],
  Freeze: [
    onForeground('Freeze as it is shown', 'mesh.freeze'),
    onForeground('Freeze under its deformers', 'mesh.freeze', { deformers: false }),
  ],
});
