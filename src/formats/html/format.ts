// Ways to hand a scene to others: a page that plays it offline, and a link that holds it.

import { argument, channelArgument, valueArgument } from '../../commands/arguments.ts';
import { defineCommand } from '../../commands/define-command.ts';
import { parseValue } from '../../commands/syntax/value-text.ts';
import { InputError } from '../../core/errors.ts';
import { controlsOf, whyUncontrollable } from '../../kit/controls.ts';
import { internalsOf } from '../../commands/scene/scene.ts';
import { defineWriter } from '../../commands/scene/writers.ts';

defineWriter({
  name: 'Web page',
  extensions: ['.html', '.htm'],
  write: async (scene, fileName, warn) => ({
    bytes: (await import('./page.ts')).writePage(internalsOf(scene), fileName, warn),
  }),
});

const { optional } = argument;

defineCommand({
  name: 'channel.control',
  label: 'Offer a channel on the page',
  category: 'Channels',
  help: 'Gives a channel a control in an exported web page, or takes that away. What is left out stays as it is.',
  example: 'channel.control {ball:pos.Y} label:Height min:0 max:3',
  args: {
    channel: channelArgument('The channel.'),
    state: optional(argument.boolean('Left out, it is on; or ?.')),
    label: optional(
      argument.text("What the page calls it. Empty, it has its item's name and its own."),
    ),
    min: optional(valueArgument('Where its slider starts.')),
    max: optional(valueArgument('Where its slider ends.')),
  },
  toggle: { argument: 'state', off: 'false' },
  queries: { state: ({ channel: { item, port } }) => !!item.controls?.has(port.path) },
  run({ channel: { item, port }, state = true, label, ...ends }, { store, composed }) {
    if (!state) return store.edit(item.id, (draft) => void draft.controls?.delete(port.path));
    const refusal = whyUncontrollable(item, port);
    if (refusal) throw new InputError(`${port.path} cannot have a control: ${refusal}`);
    const old = item.controls?.get(port.path);
    const [min, max] = (['min', 'max'] as const).map((end) => {
      const value =
        ends[end] === undefined
          ? old?.[end]
          : parseValue(ends[end], port.leaves[0], store.settings.fps);
      if (value === undefined || typeof value === 'number') return value;
      throw new InputError(`${port.path} is no number, so it has no slider`);
    });
    store.edit(item.id, (draft) => {
      draft.controls ??= new Map();
      draft.controls.set(port.path, { label: (label ?? old?.label) || undefined, min, max });
    });
    if (
      controlsOf(composed()).some(
        (own) => own.item.id === item.id && own.port.path === port.path && own.min > own.max,
      )
    )
      throw new InputError('min must not be above max');
  },
});

defineCommand({
  name: 'scene.link',
  label: 'A link to the scene',
  category: 'Files',
  help: 'Gives a link that holds the whole scene, and opens it in an editor.',
  example: 'scene.link ? {http://127.0.0.1:5180/}',
  args: {
    link: argument.text('?'),
    editor: argument.text("The editor's address."),
    name: optional(argument.text("The scene's name.")),
  },
  queries: {
    link: async ({ editor, name }, { store }) =>
      (await import('./link.ts')).linkTo(store.snapshot(), editor, name),
  },
});
