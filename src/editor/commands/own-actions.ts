// What the editor can do that is no command of a scene.

import { tick } from 'svelte';
import { commandRegistry } from '../../commands/define-command.ts';
import type { Desk } from '../desk.svelte.ts';
import { LAYOUTS, PANEL_NAMES, PANELS, type PanelName } from '../dock/layouts.ts';
import type { PanelHandle } from '../editor.svelte.ts';
import { chooseFiles, download, importFiles } from '../files.ts';
import { message, t } from '../locale.svelte.ts';
import { schematicActions } from '../schematic/actions.ts';
import { SELECTION_TYPES, selectType } from '../viewport/selection-types.ts';
import { theme, THEME_LABELS, THEMES } from '../theme.svelte.ts';
import { keySelection } from '../keying.ts';
import { viewportActions } from '../viewport/actions.ts';
import type { Action } from './actions.ts';
import { choose, type Choice } from './choices.ts';

type Row = [id: string, label: string, run: () => unknown, isOn?: () => boolean];

export function section(path: string | undefined, ...rows: Row[]): Action[] {
  return rows.map(([id, label, run, isOn]) => ({
    id,
    label,
    path,
    run,
    state: isOn && (() => ({ isOn: isOn() })),
  }));
}

export async function showPanel({ dock }: Desk, name: PanelName): Promise<void> {
  if (!dock.visible.includes(name)) dock.show(name);
  await tick();
}

const WAYS = [
  ['Left', message('left'), -1, 0],
  ['Right', message('right'), 1, 0],
  ['Up', message('up'), 0, -1],
  ['Down', message('down'), 0, 1],
] as const;

export function ownActions(desk: Desk): Action[] {
  const { dock, disk } = desk;
  const open = (dialog: Desk['dialog']) => () => (desk.dialog = dialog);
  const command = (name: string, values?: Choice['values']): unknown =>
    choose(desk, { command: commandRegistry.require(name), values });
  /** The attended panel, or if that cannot do it, the first that can. */
  const able = <Name extends keyof PanelHandle>(name: Name): PanelHandle[Name] | undefined =>
    [dock.attended, 'schematic', 'viewport']
      .map((panel) => desk.editor.panels.get(panel ?? '')?.[name])
      .find(Boolean);

  const isOver = (...panels: PanelName[]): boolean => panels.some((name) => name === dock.picker);

  /** It takes what the panel shows: keys, a wire, nodes, a branch or polygons. With nothing selected, it is no mistake. */
  function remove(): unknown {
    const { editor } = desk;
    if (editor.deletion(dock.picker).length) return command('delete');
    if (!editor.selection.size || isOver('curves', 'dopeSheet')) return undefined;
    if (isOver('schematic', 'items')) return command('item.delete', { child: isOver('items') });
    return command('delete');
  }

  function selectAll(): unknown {
    const { editor } = desk;
    const panel = editor.panels.get(dock.picker ?? '');
    if (panel?.selectAll) return panel.selectAll();
    if (isOver('schematic', 'items') && editor.selectionType !== 'item') selectType(editor, 'item');
    return command('select.all');
  }

  return [
    ...section(message('Edit/Selection'), ['select.all', t('Select all'), selectAll]),
    ...section(
      undefined,
      ['file.new', t('New scene'), () => desk.openEmpty()],
      ['file.open', t('Open a file…'), () => disk.open()],
      ['file.gallery', t('Gallery…'), open('gallery')],
      ['file.versions', t('Earlier versions…'), open('versions')],
      ['file.import', t('Import…'), async () => importFiles(desk.editor, await chooseFiles())],
      ['file.save', t('Save'), () => disk.save()],
      ['file.saveAs', t('Save as…'), () => disk.save(true)],
      ['file.export', t('Export a GLB'), () => download(desk, '.glb')],
      ['file.share', t('Web page or link…'), open('sharing')],
      ['edit.remove', t('Delete what is picked'), remove],
      [
        'edit.rename',
        t('Rename the selected item'),
        async () => {
          await showPanel(desk, 'inspector');
          dock.elementOf('inspector')?.querySelector('input')?.select();
        },
      ],
      [
        'edit.command',
        t('Type a command'),
        () => showPanel(desk, 'commands').then(() => dock.focus('commands')),
      ],
      ['time.play', t('Play or pause'), () => desk.editor.playback.toggle()],
      ['time.previous', t('Previous frame'), () => desk.editor.playback.step(-1)],
      ['time.next', t('Next frame'), () => desk.editor.playback.step(1)],
      [
        'time.start',
        t('Go to the start'),
        () => desk.editor.playback.seek(desk.editor.range.start),
      ],
      ['time.end', t('Go to the end'), () => desk.editor.playback.seek(desk.editor.range.end)],
      ['time.key', t('Key the selection'), () => keySelection(desk.editor)],
      ...SELECTION_TYPES.map(([type, label]): Row => [
        `pick.${type}`,
        t('Select: %1', t(label)),
        () => selectType(desk.editor, type),
        () => desk.editor.selectionType === type,
      ]),
      ['look.frame', t('Frame the selection, or everything'), () => able('frame')?.()],
      ['look.in', t('Zoom in'), () => able('zoom')?.(1.25)],
      ['look.out', t('Zoom out'), () => able('zoom')?.(0.8)],
      ...WAYS.flatMap(([name, way, dx, dy]): Row[] => [
        [`look.go${name}`, t('Next node, or orbit: %1', t(way)), () => able('go')?.(dx, dy)],
        [`look.nudge${name}`, t('Move nodes, or pan: %1', t(way)), () => able('nudge')?.(dx, dy)],
      ]),
      ['panel.next', t('Go to the next panel'), () => dock.focusNext(1)],
      ['panel.previous', t('Go to the previous panel'), () => dock.focusNext(-1)],
    ),
    ...schematicActions(desk),
    ...section(
      message('View/Panels'),
      ...PANEL_NAMES.map((name): Row => [
        `panel.${name}`,
        t(PANELS[name]),
        () => dock.toggle(name),
        () => dock.visible.includes(name),
      ]),
      ['panel.maximize', t('Maximise a panel, or restore it'), () => dock.maximize()],
    ),
    ...section(
      message('View/Layouts'),
      ...Object.entries(LAYOUTS).map(([name, { label }]): Row => [
        `layout.${name}`,
        t(label),
        () => dock.arrange(name),
      ]),
      ...dock.saved.map(([name]): Row => [`layout.${name}`, name, () => dock.arrange(name)]),
    ),
    ...viewportActions(desk),
    ...section(
      undefined,
      ...THEMES.map((name): Row => [
        `theme.${name}`,
        t(THEME_LABELS[name]),
        () => theme.choose(name),
        () => theme.choice === name,
      ]),
    ),
    ...section(
      message('Help'),
      ['help.palette', t('Search all actions…'), open('palette')],
      ['help.shortcuts', t('Shortcuts…'), open('shortcuts')],
      ['help.tour', t('Take the one-minute tour'), open('tour')],
    ),
  ];
}
