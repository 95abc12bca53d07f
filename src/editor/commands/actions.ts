// All that can be done by name: the editor's own actions, and the menu entries that commands declare.
// The menus, the palette and the keys are three ways to this one list.

import { commands } from '../../commands/define-command.ts';
import { formatCommand, invoke } from '../../commands/parse.ts';
import type { Desk } from '../desk.svelte.ts';
import { explained, named, t } from '../locale.svelte.ts';
import { choose, stateOf, type Choice, type State } from './choices.ts';
import { ownActions } from './own-actions.ts';

export interface Action {
  /** Of a command, it is the command line. */
  readonly id: string;
  readonly label: string;
  /** Its menu and section, as `Edit/Items`. Without one, it is only in the palette. */
  readonly path?: string;
  readonly note?: string;
  readonly help?: string;
  state?(): State;
  run(): unknown;
}

/** Any others follow these. */
const ORDER = [
  'Edit/Clipboard',
  'Edit/Items',
  'Edit/Selection',
  'Edit/Assemblies',
  'Edit/Files',
  'View/Panels',
  'View/Layouts',
  'View/Viewport',
  'View/Handles',
  'View/Schematic',
  'Nodes/Wiring',
  'Nodes/Arrange',
  'Nodes/Workspaces',
  'Mesh/Model the selection',
  'Mesh/Model the whole mesh',
  'Mesh/Boolean, selected in this order',
  'Mesh/Deform',
  'Mesh/Freeze',
  'Rig/Constrain, selected in this order',
  'Rig/Transform',
  'Rig/Rest pose',
  'Render/Path traced',
  'Render/Quick, as in the viewport',
  'Render/Textures and settings',
  'Scripts/Macro',
  'Scripts/Files',
];

function actionOf(desk: Desk, choice: Choice & { path?: string }): Action {
  const { command, values, path, label = command.label, note = '' } = choice;
  return {
    id: formatCommand(invoke(command.name, values)),
    label: named(label),
    path,
    note: named(note),
    help: explained(command.help),
    state: () => stateOf(desk.editor, choice),
    run: () => choose(desk, choice),
  };
}

export function actionsOf(desk: Desk): Map<string, Action> {
  const declared = commands().flatMap((command) =>
    (command.menu ?? [{}]).map((entry) => actionOf(desk, { ...entry, command })),
  );
  const found = new Map(ownActions(desk).map((action) => [action.id, action]));
  for (const action of declared) if (!found.has(action.id)) found.set(action.id, action);
  return found;
}

/** By menu, and then by section. */
export function menusOf(actions: Iterable<Action>): Map<string, Map<string, Action[]>> {
  const rank = ({ path = '' }: Action): number => ORDER.indexOf(path) + 1 || ORDER.length + 1;
  const found = new Map<string, Map<string, Action[]>>();
  for (const action of [...actions].sort((a, b) => rank(a) - rank(b))) {
    if (!action.path) continue;
    const [menu, section = ''] = action.path.split('/');
    const sections = found.get(menu) ?? new Map<string, Action[]>();
    found.set(menu, sections.set(section, [...(sections.get(section) ?? []), action]));
  }
  return found;
}

/** The name of a menu or a section, which a command or the editor has given. */
export const titleOf = (english: string): string =>
  named(english) === english ? t(english) : named(english);
