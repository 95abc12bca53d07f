// The actions that commands declare: whether one can run, and running it from a menu or by its key.

import { commands, type Command, type MenuEntry } from '../../commands/define-command.ts';
import { whyDisabled } from '../../commands/run/dispatch.ts';
import { formatCommand, invoke, type Invocation } from '../../commands/syntax/parse.ts';
import type { CommandValue } from '../../scene/public.ts';
import { invocationOf, missingIn, resolve } from '../../commands/run/resolve.ts';
import { isOn, toggled } from '../../commands/run/toggles.ts';
import type { Editor } from '../editor.svelte.ts';
import { chooseFiles, mainFiles } from '../files.ts';
import { importFiles } from '../importing.ts';
import { explained, named } from '../locale.svelte.ts';
import type { Action, ActionState } from './actions.svelte.ts';
import type { Prompts } from './prompts.svelte.ts';

const inWorkspace = ({ location }: Editor): Record<string, CommandValue> => ({
  workspace: location.workspace,
});

/** What the editor knows and a command cannot: which assembly is shown, and where. */
const IN_VIEW: Record<string, ((editor: Editor) => Record<string, CommandValue>) | undefined> = {
  'item.paste': ({ location, schematic }) => ({
    assembly: location.level,
    ...schematic?.dropPoint(),
  }),
  'select.all': ({ location: { level = '', workspace } }) =>
    workspace === undefined ? { assembly: level } : { workspace },
  'schematic.arrange': ({ location: { level, workspace }, selection }) => ({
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

/** Plug-ins add commands too. When they come or go, there is a new editor. */
export function commandActions(editor: Editor, prompts: Prompts): Action[] {
  return commands().flatMap((command) =>
    (command.menu ?? [{}]).map((entry: Partial<MenuEntry>) => ({
      id: formatCommand(invoke(command.name, entry.values)),
      label: named(entry.label ?? command.label),
      path: entry.path,
      note: named(entry.note ?? ''),
      help: explained(command.help),
      state: () => stateOf(editor, { ...entry, command }),
      run: () => runCommand(editor, prompts, { ...entry, command }),
    })),
  );
}

function stateOf(editor: Editor, { command, values }: Choice): ActionState {
  const { context } = editor.scene.runner;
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

export async function runCommand(
  editor: Editor,
  prompts: Prompts,
  choice: Choice,
): Promise<unknown> {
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
  const options = { ...prompts.runOptions(), isInteractive: true };
  const room = BRINGS_NODES.includes(command.name) && editor.schematic;
  const script = [
    ...(edits ? editor.placements() : []),
    invocation,
    ...(room ? [editor.roomFor()] : []),
  ];
  const isDone = await editor.perform(named(label), script, options);
  if (isDone && command.name === 'schematic.arrange' && !values.items)
    editor.schematic?.resetEdges();
  return isDone;
}
