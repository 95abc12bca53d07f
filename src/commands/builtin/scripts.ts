// Running macros and JavaScript, and recording macros.

import { encodeText } from '../../core/text.ts';
import type { Job } from '../../core/jobs.ts';
import { argument, outputArgument } from '../arguments.ts';
import { defineCommand, type CommandContext } from '../define-command.ts';
import { splitList } from '../syntax/parse.ts';
import { Recording } from '../record/recording.ts';
import { findScript, isJavaScript, runJavaScript, RUNNABLE_EXTENSIONS } from '../script/scripts.ts';
import { baseName, sourceAmong } from '../../scene/files/source.ts';

const category = 'Scripts';

defineCommand({
  name: 'script.run',
  label: 'Run a script',
  category,
  isFrontEnd: true,
  aliases: ['script.implicit'],
  help: 'Runs a macro or a JavaScript file, as one undo step. `@name a b` is short for it.',
  example: 'script.run {row.lxm} {3 [25 cm]}',
  menu: [{ path: 'Scripts/Files' }],
  args: {
    name: {
      ...argument.file('The file. Its extension may be left out.', RUNNABLE_EXTENSIONS),
      alias: 'hash',
    },
    args: argument.optional(
      argument.text('A list: what `%1` to `%9` stand for, or what the function is given.'),
    ),
  },
  async run({ name, args = '' }, context) {
    const source = await findScript(name, context);
    const parameters = splitList(args);
    const run = (job: Job): unknown =>
      isJavaScript(source)
        ? runJavaScript(source, parameters, context, job)
        : context.play(source, { parameters, job });
    await context.session.jobs.run(baseName(source.name), run);
  },
});

defineCommand({
  name: 'script.path',
  label: 'Search paths',
  category,
  class: 'sideEffect',
  isUnrecorded: true,
  help: 'Adds a folder in which scripts are looked for, or takes one out.',
  example: 'script.path {scripts}',
  args: {
    folder: argument.text('The folder, or ? for all.'),
    mode: argument.optional(argument.choice('Left out, it is `add`.', ['add', 'remove'])),
  },
  run({ folder, mode }, { session }) {
    const others = session.scriptPaths.filter((path) => path !== folder);
    session.scriptPaths = mode === 'remove' ? others : [...others, folder];
  },
  queries: { folder: (_, { session }) => session.scriptPaths },
});

defineCommand({
  name: 'macro.record',
  label: 'Record a macro',
  category,
  class: 'sideEffect',
  isUnrecorded: true,
  help: 'Starts a new macro of all that is done from now on, or stops.',
  example: 'macro.record on',
  toggle: { argument: 'state', off: 'false' },
  menu: [{ path: 'Scripts/Macro', values: { state: true } }],
  args: { state: argument.boolean('Or ?.') },
  run({ state }, { session, history }) {
    if (!state) session.recording?.stop();
    else if (!session.recording?.isOn) session.recording = new Recording({ history });
  },
  queries: { state: (_, { session }) => !!session.recording?.isOn },
});

const needsMacro = (_: unknown, { session }: CommandContext): string | false =>
  !session.recording && 'no macro has been recorded';
const recordingOf = ({ session }: CommandContext): Recording => session.recording as Recording;

defineCommand({
  name: 'macro.replayRecorded',
  label: 'Replay the macro',
  category,
  isFrontEnd: true,
  help: 'Runs the macro that was recorded last, as one undo step.',
  example: 'macro.replayRecorded',
  menu: [{ path: 'Scripts/Macro' }],
  args: {},
  enable: (_, context) =>
    needsMacro(_, context) || (recordingOf(context).isOn && 'it is still being recorded'),
  run(_, context) {
    const { text, files } = recordingOf(context);
    const name = 'the recorded macro';
    return context.play(sourceAmong(name, new Map([...files, [name, encodeText(text)]])));
  },
});

defineCommand({
  name: 'macro.saveRecorded',
  label: 'Save the macro',
  category,
  class: 'sideEffect',
  isUnrecorded: true,
  help: 'Writes the macro that was recorded last, and beside it the files that it opens.',
  example: 'macro.saveRecorded {edits.lxm}',
  menu: [{ path: 'Scripts/Macro' }],
  args: { file: outputArgument('A .lxm file, or ? for the text.', () => 'macro.lxm') },
  enable: needsMacro,
  async run({ file }, context) {
    const { text, files } = recordingOf(context);
    await context.save(file, {
      bytes: encodeText(text),
      assets: files,
      borrowed: new Set(files.keys()),
    });
  },
  queries: { file: (_, { session }) => session.recording?.text },
});
