// What the Edit and Rig menus and their shortcuts do, as commands on the selection.

import { invoke } from '../../commands/parse.ts';
import { joinList } from '../../commands/value-text.ts';
import { typeOf } from '../../kit/registry.ts';
import type { Editor } from '../editor.svelte.ts';
import { chooseFiles, importFiles, mainFiles, offerFile, openerOf } from '../files.ts';
import { exportScene } from '../../scene/writers.ts';
import { OpenScene } from '../../scene/scene.ts';

export interface Chore {
  readonly label: string;
  /** A shortcut, or what must be selected. */
  readonly note?: string;
  readonly isEnabled: (editor: Editor) => boolean;
  run(editor: Editor): unknown;
}

export const CONTROL = /Mac/.test(navigator.userAgent) ? '⌘' : 'Ctrl+';

const always = (): boolean => true;
const any = ({ selection }: Editor): boolean => selection.size > 0;
const locators =
  (least: number) =>
  (editor: Editor): boolean =>
    editor.selection.size >= least && [...editor.selection].every((id) => editor.hasPlace(id));
const active = ({ selection }: Editor): string => [...selection].at(-1) ?? '';
const assembly = (editor: Editor): boolean => {
  const item = editor.item(active(editor));
  return !!item && !!typeOf(item)?.isContainer;
};

export function onSelection(
  label: string,
  name: string,
  values: Parameters<typeof invoke>[1] = {},
): Pick<Chore, 'label' | 'run'> {
  return {
    label,
    run: (editor) =>
      editor.perform(label, [
        ...editor.placements(),
        invoke(name, { ...values, items: joinList(editor.selection) }),
      ]),
  };
}

function onActive(
  label: string,
  name: string,
  values: Parameters<typeof invoke>[1] = {},
): Pick<Chore, 'label' | 'run'> {
  return {
    label,
    run: (editor) =>
      editor.perform(label, [
        ...editor.placements(),
        invoke(name, { ...values, item: active(editor) }),
      ]),
  };
}

export const EDITS = {
  copy: {
    label: 'Copy',
    note: `${CONTROL}C`,
    isEnabled: any,
    run: (editor) =>
      editor.perform('Copy', [invoke('item.copy', { items: joinList(editor.selection) })]),
  },
  paste: {
    label: 'Paste',
    note: `${CONTROL}V`,
    isEnabled: always,
    run: (editor) =>
      editor.perform('Paste', [
        ...editor.placements(),
        invoke('item.paste', { assembly: editor.level, ...editor.schematic?.dropPoint() }),
      ]),
  },
  duplicate: { ...onSelection('Duplicate', 'item.duplicate'), note: `${CONTROL}D`, isEnabled: any },
  instance: { ...onActive('Make a linked instance', 'item.instance'), isEnabled: any },
  group: {
    ...onSelection('Collapse into an assembly', 'assembly.create'),
    note: `${CONTROL}G`,
    isEnabled: any,
  },
  ungroup: {
    ...onActive('Ungroup', 'assembly.ungroup'),
    note: `${CONTROL}Shift+G`,
    isEnabled: assembly,
  },
  preset: {
    label: 'Save as a preset',
    isEnabled: assembly,
    run(editor) {
      const item = active(editor);
      const file = `${(editor.item(item)?.name ?? '').replace(/[^\p{L}\p{N} _-]+/gu, '_')}.rigwire.zip`;
      return editor.perform('Save preset', [invoke('assembly.save', { item, file })], {
        save: async (name, document) =>
          offerFile(editor.notices, name, (await exportScene(new OpenScene(document), name)).bytes),
      });
    },
  },
  reference: {
    label: 'Reference a scene…',
    isEnabled: always,
    async run(editor) {
      const files = await chooseFiles();
      const commands = mainFiles(files).map((file) => invoke('scene.reference', { file }));
      await editor.perform('Reference', commands, { open: openerOf(files) });
    },
  },
  points: table('Import CSV as points…', 'points'),
  keys: table('Import CSV as keys…', 'keys'),
} satisfies Record<string, Chore>;

function table(label: string, as: string): Chore {
  async function run(editor: Editor): Promise<void> {
    const files = await chooseFiles(['.csv', '.tsv', '.txt']);
    await importFiles(editor, files, [...files.keys()], (file) =>
      invoke('csv.import', { file, as }),
    );
  }
  return { label, isEnabled: always, run };
}

function constraint(label: string, type: string, note: string, least: number): Chore {
  return { ...onSelection(label, 'constraint.add', { type }), note, isEnabled: locators(least) };
}

export const RIGGING: Record<string, Chore[]> = {
  'Constrain, selected in this order': [
    constraint('Position', 'position', 'item, target', 2),
    constraint('Rotation', 'rotation', 'item, target', 2),
    constraint('Scale', 'scale', 'item, target', 2),
    constraint('Parent', 'parent', 'item, parents', 2),
    constraint('Aim', 'aim', 'item, target, (up)', 2),
    constraint('Distance', 'distance', 'item, target', 2),
    constraint('Path', 'path', 'item, curve', 2),
    constraint('Geometry', 'geometry', 'item, mesh', 2),
    constraint('UV', 'uv', 'item, mesh', 2),
    constraint('Two-bone IK', 'twoBoneIK', 'foot, (goal, pole)', 1),
    constraint('Chain IK', 'chainIK', 'first, end, (goal)', 2),
  ],
  Transform: [
    { ...onSelection('Zero', 'transform.zero'), isEnabled: locators(1) },
    {
      ...onActive('Add a transform before', 'transform.add', { where: 'pre' }),
      isEnabled: locators(1),
    },
    {
      ...onActive('Add a transform after', 'transform.add', { where: 'post' }),
      isEnabled: locators(1),
    },
    { ...onSelection('Bake to keys', 'item.bake'), isEnabled: locators(1) },
  ],
  'Rest pose': [
    { ...onSelection('Set the rest pose', 'action.rest', { mode: 'set' }), isEnabled: any },
    {
      ...onSelection('Go back to the rest pose', 'action.rest', { mode: 'restore' }),
      isEnabled: any,
    },
  ],
};
