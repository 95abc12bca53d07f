// The commands that render. What they need is loaded when one first runs.

import {
  argument,
  itemArgument,
  outputArgument,
  refined,
  regionArgument,
} from '../commands/arguments.ts';
import { assetPath } from '../scene/files/assets.ts';
import { defineCommand, type CommandContext, type MenuEntry } from '../commands/define-command.ts';
import { createItem } from '../commands/edit/editing.ts';
import type { Written } from '../scene/files/source.ts';
import { InputError, quote } from '../core/errors.ts';
import { warnOfPlayback } from '../commands/scene/export-notes.ts';
import { framesOf } from '../simulate/bake.ts';
import { BAKE_SIZE, METHODS, SUBJECTS, TURN_FRAMES, type RenderRequest } from './request.ts';
import { BAKEABLE, isLight } from './outputs.ts';
import {
  firstOfType,
  isMesh,
  MAX_SAMPLES,
  parseOutputs,
  parseSize,
  RENDER,
  valuesOf,
  type Asked,
} from './settings.ts';

/** The service through which the editor runs render jobs in the background. */
export class Rendering {
  remote?: {
    /** It shows the pictures, offers the file, and reports a failure unless the caller waits. */
    start(request: RenderRequest, file: string | undefined, isAwaited: boolean): Promise<void>;
    bake(request: RenderRequest, file: string): Promise<Written>;
  };
}

const { optional } = argument;
const size = optional({ help: 'In pixels, as 640x360.', parse: parseSize });
const samples = optional(argument.number('Paths for each pixel.', 'integer', [1, MAX_SAMPLES]));
const frame = (help: string): ReturnType<typeof optional<number>> =>
  optional(argument.number(help, 'integer'));
const file = optional(
  outputArgument('A .png or .exr file, or in the editor an .mp4 or .webm.', () => '.png'),
);

/** The arguments that all render commands share. Each defaults to the render node's setting. */
const choices = {
  size,
  samples,
  method: optional(
    argument.choice("Path tracing, or in the editor the viewport's renderer.", METHODS),
  ),
  camera: optional(argument.item('The camera.')),
  region: optional(regionArgument),
  outputs: optional(
    refined(argument.text('Outputs beside the colour and alpha, or `all`.'), (text) =>
      parseOutputs(text).join(' '),
    ),
  ),
  passes: optional(argument.text('Actions, each of which gets a picture of its own.')),
  stereo: optional(argument.boolean('Whether each eye gets a picture.')),
  item: optional(argument.item('The render node. Left out, it is the first.')),
  wait: optional(
    argument.boolean('In the editor, a job goes on in the background unless this is on.'),
  ),
};

type Chosen = Asked &
  Pick<RenderRequest, 'method' | 'camera'> & { file?: string; item?: string; wait?: boolean };

async function render(chosen: Chosen, kind: RenderRequest, context: CommandContext): Promise<void> {
  const { file, method, camera, item, wait = false } = chosen;
  const request = { ...kind, method, camera, settings: item, values: valuesOf(chosen) };
  const { remote } = context.evaluation.services.get(Rendering);
  if (remote)
    return wait ? remote.start(request, file, true) : void remote.start(request, file, false);
  if (file === undefined) throw new InputError('there is no render window here, so give a file');
  await (await import('./rendering.ts')).renderHere(context, request, file, context.save);
}

const common = { category: 'Render', class: 'sideEffect' } as const;
const traced = (label: string, values?: MenuEntry['values']): MenuEntry => ({
  path: 'Render/Path traced',
  label,
  values,
});
const quick = (label: string, values?: MenuEntry['values']): MenuEntry => ({
  path: 'Render/Quick, as in the viewport',
  label,
  values: { ...values, method: 'viewport' },
});

defineCommand({
  ...common,
  name: 'render.frame',
  label: 'Render this frame',
  help: 'Renders the scene at the current time, to a file or to the render window.',
  example: 'render.frame {still.png} size:640x360 samples:16',
  menu: [traced('Render this frame'), quick('Draw this frame')],
  args: { file, ...choices },
  run: (chosen, context) => render(chosen, {}, context),
});

defineCommand({
  ...common,
  name: 'render.range',
  label: 'Render the range',
  help: 'Renders a span of frames. Each file gets its number before the extension, or in the place of `####`.',
  example: 'render.range {shot.exr} first:0 last:48 outputs:{depth motion}',
  menu: [
    traced('Render a movie (.mp4)', { file: '.mp4' }),
    traced('Render frames (.png)', { file: '.png' }),
    traced('Render frames (.exr)', { file: '.exr' }),
    quick('Draw a movie (.mp4)', { file: '.mp4' }),
    quick('Draw a movie (.webm)', { file: '.webm' }),
    quick('Draw frames (.png)', { file: '.png' }),
  ],
  args: {
    file,
    first: frame("Left out, it is the start of the scene's range."),
    last: frame('Left out, it is its end.'),
    ...choices,
  },
  run(chosen, context) {
    const [start, end] = framesOf(context.store.settings);
    if (chosen.first === undefined && chosen.last === undefined)
      warnOfPlayback(context.store, context.warn);
    return render(chosen, { frames: [chosen.first ?? start, chosen.last ?? end] }, context);
  },
});

defineCommand({
  ...common,
  name: 'render.turntable',
  label: 'Render a turntable',
  help: 'Renders one turn about the middle of the scene, at the current time.',
  example: 'render.turntable {turn.png} subject:geometry frames:36',
  menu: [
    traced('Render a turntable (.mp4)', { file: '.mp4' }),
    quick('Draw a turntable (.mp4)', { file: '.mp4' }),
  ],
  args: {
    file,
    subject: optional(
      argument.choice('What turns: the camera, or the geometry under lights that stay.', SUBJECTS),
    ),
    frames: optional(
      argument.number('How many make the turn; 72 if left out.', 'integer', [1, 100_000]),
    ),
    ...choices,
  },
  run: (chosen, context) =>
    render(
      chosen,
      { turntable: { subject: chosen.subject ?? 'camera', count: chosen.frames ?? TURN_FRAMES } },
      context,
    ),
});

defineCommand({
  name: 'render.bake',
  label: 'Bake to a texture',
  category: 'Render',
  help: "Bakes an output over a mesh's UVs into a new image node, and gives that node's id.",
  example: 'render.bake occlusion item:{floor} size:256',
  menu: [{ path: 'Render/Textures and settings', note: 'mesh' }],
  args: {
    output: { ...argument.choice('What is baked.', BAKEABLE), suggest: () => 'occlusion' },
    item: itemArgument('The mesh.'),
    size,
    samples,
  },
  enable: ({ item }) => item && !isMesh(item) && `${quote(item.name)} is no mesh`,
  async run({ output, item, size = BAKE_SIZE, samples }, context) {
    const { store, evaluation } = context;
    const request = { bake: { mesh: item.id, output }, values: valuesOf({ size, samples }) };
    const name = `${item.name} ${output}`;
    let written = await evaluation.services.get(Rendering).remote?.bake(request, '.png');
    if (!written)
      await (
        await import('./rendering.ts')
      ).renderHere(context, request, '.png', (_, own) => (written = own));
    const { bytes } = written as Written;
    const path = assetPath(`${name}.png`, bytes);
    store.setAsset(path, bytes);
    const values = new Map([['file', path]]);
    if (!isLight(output) && output !== 'albedo') values.set('colorSpace', 'linear');
    const id = createItem(store, 'image', name, { values });
    context.selection.ids = [id];
    return id;
  },
});

defineCommand({
  name: 'render.settings',
  label: 'Render settings',
  category: 'Render',
  help: "Selects the scene's first render node, which it makes if there is none, and gives its id.",
  example: 'render.settings',
  menu: [{ path: 'Render/Textures and settings' }],
  args: {},
  run(_, { store, selection }) {
    selection.ids = [firstOfType(store, RENDER)?.id ?? createItem(store, RENDER, RENDER)];
    return selection.ids[0];
  },
});
