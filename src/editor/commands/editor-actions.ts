// What the editor can do that is no command of a scene.

import { commandRegistry } from '../../commands/define-command.ts';
import { openFromDisk, saveToDisk } from '../disk.ts';
import type { Dock } from '../dock/dock.svelte.ts';
import { LAYOUTS, PANEL_NAMES, PANELS, type PanelName } from '../dock/layouts.ts';
import { downloadScene } from '../downloads.ts';
import { chooseFiles } from '../files.ts';
import { importFiles } from '../importing.ts';
import { keySelection } from '../keying.ts';
import { message, t } from '../locale.svelte.ts';
import type { PanelHandle } from '../panels.ts';
import type { Scenes } from '../scenes.svelte.ts';
import { schematicActions } from '../schematic/actions.ts';
import { theme, THEME_LABELS, THEMES } from '../theme.svelte.ts';
import { viewportActions } from '../viewport/actions.ts';
import { SELECTION_TYPES, selectType } from '../viewport/selection-types.ts';
import { section, type Action, type ActionRow } from './actions.svelte.ts';
import { runCommand, type Choice } from './command-actions.ts';
import type { Prompts } from './prompts.svelte.ts';

export type DialogName = 'palette' | 'gallery' | 'versions' | 'sharing' | 'shortcuts' | 'tour';

const DIRECTIONS = [
  ['Left', message('left'), -1, 0],
  ['Right', message('right'), 1, 0],
  ['Up', message('up'), 0, -1],
  ['Down', message('down'), 0, 1],
] as const;

export function editorActions(
  scenes: Scenes,
  dock: Dock,
  prompts: Prompts,
  openDialog: (name: DialogName) => void,
): Action[] {
  const { editor, storage } = scenes;
  const { playback, panels } = editor;
  const open = (name: DialogName) => () => openDialog(name);
  const command = (name: string, values?: Choice['values']): unknown =>
    runCommand(editor, prompts, { command: commandRegistry.require(name), values });
  /** A method of the panel that keys are meant for, or else of the first that has it. */
  const method = <Name extends keyof PanelHandle>(name: Name): PanelHandle[Name] | undefined =>
    ([dock.target, 'schematic', 'viewport'] as const)
      .map((panel) => panels.get(panel)?.[name])
      .find(Boolean);

  const isOver = (...names: PanelName[]): boolean => names.some((name) => name === dock.picker);

  /** Deletes what the panel in use shows: keys, a wire, nodes, a branch or polygons. An empty selection is no error. */
  function remove(): unknown {
    if (panels.deletion(dock.picker).length) return command('delete');
    if (!editor.selection.size || isOver('curves', 'dopeSheet')) return undefined;
    if (isOver('schematic', 'items')) return command('item.delete', { child: isOver('items') });
    return command('delete');
  }

  function selectAll(): unknown {
    const panel = panels.get(dock.picker);
    if (panel?.selectAll) return panel.selectAll();
    if (isOver('schematic', 'items') && editor.selectionType !== 'item') selectType(editor, 'item');
    return command('select.all');
  }

  return [
    ...section(message('Edit/Selection'), ['select.all', t('Select all'), selectAll]),
    ...section(
      undefined,
      ['file.new', t('New scene'), () => scenes.openEmpty()],
      ['file.open', t('Open a file…'), () => openFromDisk(scenes)],
      ['file.gallery', t('Gallery…'), open('gallery')],
      ['file.versions', t('Earlier versions…'), open('versions')],
      ['file.import', t('Import…'), async () => importFiles(editor, await chooseFiles())],
      ['file.save', t('Save'), () => saveToDisk(scenes)],
      ['file.saveAs', t('Save as…'), () => saveToDisk(scenes, true)],
      ['file.export', t('Export a GLB'), () => downloadScene(editor, storage.name, '.glb')],
      ['file.share', t('Web page or link…'), open('sharing')],
      ['edit.remove', t('Delete what is picked'), remove],
      [
        'edit.rename',
        t('Rename the selected item'),
        async () => {
          await dock.reveal('inspector');
          dock.elementOf('inspector')?.querySelector('input')?.select();
        },
      ],
      [
        'edit.command',
        t('Type a command'),
        () => dock.reveal('commands').then(() => dock.focus('commands')),
      ],
      ['time.play', t('Play or pause'), () => playback.toggle()],
      ['time.previous', t('Previous frame'), () => playback.step(-1)],
      ['time.next', t('Next frame'), () => playback.step(1)],
      ['time.start', t('Go to the start'), () => playback.seek(editor.range.start)],
      ['time.end', t('Go to the end'), () => playback.seek(editor.range.end)],
      ['time.key', t('Key the selection'), () => keySelection(editor)],
      ...SELECTION_TYPES.map(([type, label]): ActionRow => [
        `pick.${type}`,
        t('Select: %1', t(label)),
        () => selectType(editor, type),
        () => editor.selectionType === type,
      ]),
      ['look.frame', t('Frame the selection, or everything'), () => method('frame')?.()],
      ['look.in', t('Zoom in'), () => method('zoom')?.(1.25)],
      ['look.out', t('Zoom out'), () => method('zoom')?.(0.8)],
      ...DIRECTIONS.flatMap(([name, way, dx, dy]): ActionRow[] => [
        [`look.go${name}`, t('Next node, or orbit: %1', t(way)), () => method('go')?.(dx, dy)],
        [`look.nudge${name}`, t('Move nodes, or pan: %1', t(way)), () => method('nudge')?.(dx, dy)],
      ]),
      ['panel.next', t('Go to the next panel'), () => dock.focusNext(1)],
      ['panel.previous', t('Go to the previous panel'), () => dock.focusNext(-1)],
    ),
    ...schematicActions(editor, dock),
    ...section(
      message('View/Panels'),
      ...PANEL_NAMES.map((name): ActionRow => [
        `panel.${name}`,
        t(PANELS[name]),
        () => dock.toggle(name),
        () => dock.visible.includes(name),
      ]),
      ['panel.maximize', t('Maximise a panel, or restore it'), () => dock.maximize()],
    ),
    ...section(
      message('View/Layouts'),
      ...Object.entries(LAYOUTS).map(([name, { label }]): ActionRow => [
        `layout.${name}`,
        t(label),
        () => dock.arrange(name),
      ]),
      ...dock.saved.current.map(([name]): ActionRow => [
        `layout.${name}`,
        name,
        () => dock.arrange(name),
      ]),
    ),
    ...viewportActions(editor),
    ...section(
      undefined,
      ...THEMES.map((name): ActionRow => [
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
