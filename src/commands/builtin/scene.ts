import { actionsOf } from '../../graph/compose/layers.ts';
import { InputError } from '../../core/errors.ts';
import { MAX_FPS } from '../../document/schema.ts';
import { argument, outputArgument } from '../arguments.ts';
import { nameActionsApart } from '../edit/clips.ts';
import { defineCommand } from '../define-command.ts';
import { SCENE_SANDBOX } from '../run/options.ts';
import { mergeDocument } from '../edit/merge.ts';
import { isMacro, readScene } from '../../scene/files/readers.ts';

defineCommand({
  name: 'select.time',
  label: 'Move the playhead',
  category: 'Selection',
  class: 'ui',
  help: 'Moves the playhead.',
  example: 'select.time [12 f]',
  args: { time: argument.number('In seconds, or ?.', 'time') },
  run({ time }, { evaluation }) {
    evaluation.time = time;
  },
  queries: { time: (_, { evaluation }) => evaluation.time },
});

defineCommand({
  name: 'scene.range',
  label: 'Set the range',
  category: 'Scene',
  help: 'Sets the span of time that is played and exported, and the frame rate.',
  example: 'scene.range start:0 end:4 fps:30',
  args: {
    start: argument.optional(argument.number('In seconds, or ?.', 'time')),
    end: argument.optional(argument.number('In seconds, or ?.', 'time')),
    fps: argument.optional(argument.number('Frames per second, or ?.')),
  },
  run(given, { store }) {
    const { settings } = store;
    const { start = settings.start, end = settings.end, fps = settings.fps } = given;
    if (end < start)
      throw new InputError(`the range would end at ${end} s, before it starts at ${start} s`);
    if (!(fps > 0 && fps <= MAX_FPS)) {
      throw new InputError(`fps must be above 0 and at most ${MAX_FPS}`);
    }
    if (start === settings.start && end === settings.end && fps === settings.fps) return;
    store.setSettings({ start, end, fps });
  },
  queries: {
    start: (_, { store }) => store.settings.start,
    end: (_, { store }) => store.settings.end,
    fps: (_, { store }) => store.settings.fps,
  },
});

defineCommand({
  name: 'scene.import',
  label: 'Import',
  category: 'Files',
  help: 'Adds the contents of a file to the scene, and widens the range to cover its animation.',
  example: 'scene.import {truck.glb}',
  args: { file: argument.file('Any file that Rigwire opens.') },
  async run({ file }, { store, open, warn, play }) {
    const source = await open(file);
    if (isMacro(source)) {
      await play(source, { sandbox: SCENE_SANDBOX, onAnswer: undefined });
      return;
    }
    const document = await readScene(source, warn);
    const present = actionsOf(store);
    mergeDocument(store, document, warn);
    nameActionsApart(store, present);
  },
});

defineCommand({
  name: 'scene.saveAs',
  label: 'Save as',
  category: 'Files',
  class: 'sideEffect',
  isUnrecorded: true,
  aliases: ['scene.export'],
  help: 'Writes the scene in the format that the extension names. In the editor it is a download.',
  example: 'scene.saveAs {rig.glb}',
  args: { file: outputArgument('The file.', () => 'scene.rigwire.zip') },
  run: ({ file }, { store, save }) => save(file, store),
});

defineCommand({
  name: 'app.undo',
  label: 'Undo',
  category: 'Scene',
  class: 'history',
  enable: (_, { history, session }) => session.recording?.refusal(history.state.past?.step),
  help: 'Undoes the last step, if there is one.',
  example: 'app.undo',
  args: {},
  run: (_, { history }) => history.undo(),
});

defineCommand({
  name: 'app.redo',
  label: 'Redo',
  category: 'Scene',
  class: 'history',
  enable: (_, { history, session }) => session.recording?.refusal(history.state.future?.step),
  help: 'Does the last undone step again, if there is one.',
  example: 'app.redo',
  args: {},
  run: (_, { history }) => history.redo(),
});
