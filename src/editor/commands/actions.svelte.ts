// All that can be done by name: the editor's own actions, and the menu entries that commands declare.
// The menus, the palette and the keys are three ways to this one list.

import { draft } from '../drafts.svelte.ts';
import { named, t } from '../locale.svelte.ts';
import type { Notices } from '../notices.svelte.ts';

export interface ActionState {
  readonly refusal?: string;
  /** Of a toggle. */
  readonly isOn?: boolean;
  /** Whether a dialog or the file picker follows. */
  readonly asks?: boolean;
}

export interface Action {
  /** Of a command, it is the command line. */
  readonly id: string;
  readonly label: string;
  /** Its menu and section, as `Edit/Items`. Without one, it is only in the palette. */
  readonly path?: string;
  readonly note?: string;
  readonly help?: string;
  state?(): ActionState;
  run(): unknown;
}

export class Actions {
  /** By id. Of two with one id, the first counts. */
  readonly all: ReadonlyMap<string, Action> = $derived.by(() => {
    const found = new Map<string, Action>();
    for (const action of this.list()) if (!found.has(action.id)) found.set(action.id, action);
    return found;
  });

  constructor(
    private readonly notices: Notices,
    private readonly list: () => Action[],
  ) {}

  /** Starts an action, and shows why if it fails. */
  run(id: string): void {
    draft.commit();
    void this.notices.attempt(async () => this.all.get(id)?.run());
  }
}

export type ActionRow = [id: string, label: string, run: () => unknown, isOn?: () => boolean];

export function section(path: string | undefined, ...rows: ActionRow[]): Action[] {
  return rows.map(([id, label, run, isOn]) => ({
    id,
    label,
    path,
    run,
    state: isOn && (() => ({ isOn: isOn() })),
  }));
}

/** The order of the menus' sections. Any others follow these. */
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
