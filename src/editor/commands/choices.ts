// A command that is chosen from a menu or by its key: whether it can run, and running it.

import type { Command, MenuEntry } from '../../commands/define-command.ts';
import { whyDisabled } from '../../commands/dispatch.ts';
import { invoke, type Invocation } from '../../commands/parse.ts';
import type { CommandValue } from '../../scene/public.ts';
import { invocationOf, missingIn, resolve } from '../../commands/resolve.ts';
import { isOn, toggled } from '../../commands/toggles.ts';
import type { Desk } from '../desk.svelte.ts';
import type { Editor } from '../editor.svelte.ts';
import { chooseFiles, importFiles, mainFiles } from '../files.ts';
import { named } from '../locale.svelte.ts';

const inWorkspace = ({ workspace }: Editor): Record<string, CommandValue> => ({ workspace });

/** What the editor knows and a command cannot: which assembly is shown, and where. */
const IN_VIEW: Record<string, ((editor: Editor) => Record<string, CommandValue>) | undefined> = {
  'item.paste': ({ level, schematic }) => ({ assembly: level, ...schematic?.dropPoint() }),
  'select.all': ({ level = '', workspace }) =>
    workspace === undefined ? { assembly: level } : { workspace },
  'schematic.arrange': ({ level, workspace, selection }) => ({
    assembly: level,
    workspace,
    items: selection.size > 1 ? [...selection] : undefined,
  }),
  'channel.key': () => ({ shown: true }),
  'edit.apply': () => ({ shown: true }),
  'action.activate': () => ({ range: true }),
  'schematic.align': inWorkspace,
  'schematic.backdrop': inWorkspace,
  'workspace.remove': inWorkspace,
  'workspace.rename': inWorkspace,
};

/** These select the nodes that they bring, which are then moved clear of the others. */
const BRINGS_NODES = [
  'item.paste',
  'item.duplicate',
  'item.instance',
  'assembly.create',
  'assembly.ungroup',
];

export interface Choice extends Omit<MenuEntry, 'path'> {
  readonly command: Command;
}

export interface State {
  readonly refusal?: string;
  /** Of a toggle. */
  readonly isOn?: boolean;
  /** Whether a dialog or the file picker follows. */
  readonly asks?: boolean;
}

export function stateOf(editor: Editor, { command, values }: Choice): State {
  const { context } = editor.scene.runner;
  void [editor.ticks, editor.selection];
  try {
    const isInWorkspace = IN_VIEW[command.name] === inWorkspace;
    const call = resolve(
      invoke(command.name, { ...(isInWorkspace && inWorkspace(editor)), ...values }),
    );
    const refusal = whyDisabled(call, context);
    const isToggle = !refusal && call.given.has(command.toggle?.argument ?? '');
    const asks = missingIn(call).some((name) => command.args[name].type !== 'output');
    return { refusal, asks, isOn: isToggle ? isOn(call, context) : undefined };
  } catch (error) {
    return { refusal: (error as Error).message };
  }
}

export async function choose(desk: Desk, choice: Choice): Promise<unknown> {
  const { editor } = desk;
  const { command, label = command.label } = choice;
  const values = { ...IN_VIEW[command.name]?.(editor), ...choice.values };
  const { isOn } = stateOf(editor, choice);
  const call = resolve(invoke(command.name, values));
  const edits = command.class === 'undoable' && !command.isFrontEnd;

  const [missing, ...others] = missingIn(call);
  if (edits && !others.length && command.args[missing]?.type === 'file') {
    const files = await chooseFiles(command.args[missing].extensions?.slice());
    return importFiles(editor, files, mainFiles(files), (file) =>
      invoke(command.name, { ...values, [missing]: file }),
    );
  }
  const invocation: Invocation = invocationOf(isOn === undefined ? call : toggled(call, !isOn));
  const options = { ...desk.asking.options(), isInteractive: true };
  const room = BRINGS_NODES.includes(command.name) && editor.schematic;
  const commands = [
    ...(edits ? editor.placements() : []),
    invocation,
    ...(room ? [editor.roomFor()] : []),
  ];
  const isDone = await editor.perform(named(label), commands, options);
  if (isDone && command.name === 'schematic.arrange' && !values.items)
    editor.schematic?.resetEdges();
  return isDone;
}
