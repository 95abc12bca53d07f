// Commands that only the editor has. Macros leave them out, or record what they run.

import { argument } from '../../commands/arguments.ts';
import { defineCommand } from '../../commands/define-command.ts';
import type { Desk } from '../desk.svelte.ts';

export const PANELS = ['schematic', 'curves', 'dopeSheet'] as const;
export const DRAWERS = ['none', 'commands', 'console', 'log'] as const;

export function defineViewCommands(desk: Desk): void {
  const common = { category: 'View', class: 'ui', isUnrecorded: true } as const;

  defineCommand({
    ...common,
    name: 'view.panel',
    label: 'Show a panel',
    help: 'Chooses what is shown under the viewport.',
    example: 'view.panel curves',
    args: { panel: argument.choice('Or ?.', PANELS) },
    toggle: { argument: 'panel', off: 'schematic' },
    run: ({ panel }) => void (desk.editor.panel = panel),
    queries: { panel: () => desk.editor.panel },
  });

  defineCommand({
    ...common,
    name: 'view.drawer',
    label: 'Show the commands, console or log',
    help: 'Chooses what is shown beside the schematic.',
    example: 'view.drawer log',
    args: { drawer: argument.choice('Or ?.', DRAWERS) },
    toggle: { argument: 'drawer', off: 'none' },
    run: ({ drawer }) => void (desk.drawer = drawer),
    queries: { drawer: () => desk.drawer },
  });

  defineCommand({
    ...common,
    name: 'view.play',
    label: 'Play',
    help: 'Plays or pauses.',
    example: 'view.play on',
    args: { state: argument.boolean('Or ?.') },
    toggle: { argument: 'state', off: 'false' },
    run: ({ state }) => (state ? desk.editor.playback.play() : desk.editor.playback.pause()),
    queries: { state: () => desk.editor.playback.isPlaying },
  });

  defineCommand({
    name: 'view.deletePicked',
    label: 'Delete keys or a wire',
    category: 'View',
    isFrontEnd: true,
    help: 'Deletes the keys or the wire that are picked in the panel under the viewport.',
    example: 'view.deletePicked',
    container: { name: 'delete', rank: 20, applies: () => !!desk.editor.deletion?.().length },
    args: {},
    run: (_, { play }) => play(desk.editor.deletion?.() ?? []),
  });
}
