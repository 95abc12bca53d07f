// Commands that only the editor has. Macros leave them out, or record what they run.

import { argument, nameArgument, refined } from '../../commands/arguments.ts';
import { defineCommand } from '../../commands/define-command.ts';
import { InputError, quote } from '../../core/errors.ts';
import type { Dock } from '../dock/dock.svelte.ts';
import { LAYOUTS, PANEL_NAMES } from '../dock/layouts.ts';
import type { Scenes } from '../scenes.svelte.ts';
import type { Actions } from './actions.svelte.ts';
import { currentIdOf, keymap } from './keymap.svelte.ts';

export function defineViewCommands(
  dock: Dock,
  actions: Actions,
  scenes: Pick<Scenes, 'editor'>,
): void {
  const common = { category: 'View', class: 'ui', isUnrecorded: true } as const;

  const panel = argument.choice('The panel.', PANEL_NAMES);
  const layout = nameArgument('Its name.', () => [
    ...Object.keys(LAYOUTS),
    ...dock.saved.current.map(([name]) => name),
  ]);
  const action = refined(
    nameArgument('Its id, as the list of shortcuts shows it under the pointer.', () => [
      ...actions.all.keys(),
    ]),
    (given) => {
      const id = currentIdOf(given);
      if (!actions.all.has(id)) throw new InputError(`there is no action ${quote(id)}`);
      return id;
    },
  );

  defineCommand({
    ...common,
    name: 'view.panel',
    label: 'Show a panel',
    help: 'Brings a panel to the front, or closes it.',
    example: 'view.panel curves',
    args: { panel, state: argument.optional(argument.boolean('Left out, it is on; or ?.')) },
    run: ({ panel, state = true }) => (state ? dock.show(panel) : dock.close(panel)),
    queries: { state: ({ panel }) => dock.visible.includes(panel) },
  });

  defineCommand({
    ...common,
    name: 'view.dock',
    label: 'Dock a panel',
    help: 'Puts a panel on one side of another, or among its tabs.',
    example: 'view.dock curves right schematic',
    args: {
      panel,
      side: argument.choice('Where.', ['left', 'right', 'top', 'bottom', 'center']),
      other: argument.choice('The other panel.', PANEL_NAMES),
    },
    run: ({ panel, side, other }) => dock.move(panel, side, other),
  });

  defineCommand({
    ...common,
    name: 'view.layout',
    label: 'Take a layout',
    help: 'Arranges the panels as a layout has them.',
    example: 'view.layout animation',
    args: { name: layout },
    run: ({ name }) => dock.arrange(name),
  });

  defineCommand({
    ...common,
    name: 'view.saveLayout',
    label: 'Keep this layout',
    help: 'Keeps the arrangement of the panels in this browser, under a name.',
    example: 'view.saveLayout Lighting',
    menu: [{ path: 'View/Layouts' }],
    args: { name: argument.text('Its name.') },
    run: ({ name }) => dock.save(name),
  });

  defineCommand({
    ...common,
    name: 'view.forgetLayout',
    label: 'Forget a layout',
    help: 'Forgets a layout that was kept.',
    example: 'view.forgetLayout Lighting',
    menu: [{ path: 'View/Layouts' }],
    enable: () => !dock.saved.current.length && 'no layout has been kept',
    args: { name: layout },
    run: ({ name }) => dock.forget(name),
  });

  defineCommand({
    ...common,
    // Some actions write files.
    class: 'sideEffect',
    name: 'view.action',
    label: 'Do an action',
    help: 'Starts anything that a menu or a key can, once the running commands are done.',
    example: 'view.action viewport.wireframe',
    args: { action },
    run: ({ action }) => actions.run(action),
  });

  defineCommand({
    ...common,
    class: 'sideEffect',
    name: 'view.shortcut',
    label: 'Set a shortcut',
    help: 'Gives an action a key in this browser.',
    example: 'view.shortcut nodes.add shift+a',
    args: { action, key: argument.text('As in `ctrl+alt+shift+k`, or ?. With {}, it has none.') },
    run: ({ action, key }) => keymap.assign(action, key.toLowerCase()),
    queries: { key: ({ action }) => keymap.keysOf(action) },
  });

  defineCommand({
    ...common,
    name: 'view.play',
    label: 'Play',
    help: 'Plays or pauses.',
    example: 'view.play on',
    args: { state: argument.boolean('Or ?.') },
    toggle: { argument: 'state', off: 'false' },
    run: ({ state }) => (state ? scenes.editor.playback.play() : scenes.editor.playback.pause()),
    queries: { state: () => scenes.editor.playback.isPlaying },
  });

  defineCommand({
    name: 'view.deletePicked',
    label: 'Delete keys or a wire',
    category: 'View',
    isFrontEnd: true,
    help: 'Deletes the keys or the wire that are picked in a panel.',
    example: 'view.deletePicked',
    container: {
      name: 'delete',
      rank: 20,
      applies: () => !!scenes.editor.panels.deletion(dock.picker).length,
    },
    args: {},
    run: (_, { play }) => play(scenes.editor.panels.deletion(dock.picker)),
  });
}
