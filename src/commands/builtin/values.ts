import { wholeOf } from '../../document/types.ts';
import { loadDecoders } from '../../images/decode.ts';
import { argument, channelArgument } from '../arguments.ts';
import { assetPath } from '../assets.ts';
import { defineCommand } from '../define-command.ts';
import { clearChannels, requireWritable, setConstant } from '../editing.ts';
import { REFERENCE } from '../references.ts';
import { inCommandUnits, parseValue } from '../value-text.ts';
import { loadReference } from './assemblies.ts';

defineCommand({
  name: 'channel.value',
  help: "Sets a channel's constant, which links and keys win over. `?` gives the evaluated value.",
  example: 'channel.value [25 cm] channel:{ball:pos.X}',
  args: {
    value: argument.text('The value, or ?. A vector is {1 2 3}. A file is taken into the scene.'),
    channel: channelArgument('The channel or component.'),
  },
  run({ value, channel: { item, port } }, context) {
    const { store, composed, evaluation, open } = context;
    requireWritable(port);
    if (item.type === REFERENCE && port.path === 'file')
      return loadReference(context, item.id, value);
    if (port.type === 'file' && value && !store.assets.has(value)) {
      return open(value).then(async ({ name, bytes }) => {
        await loadDecoders([bytes]);
        const path = assetPath(name, bytes);
        if (!store.assets.has(path)) store.setAsset(path, bytes);
        setConstant(context, item.id, port, path);
      });
    }
    setConstant(context, item.id, port, parseValue(value, port, store.settings.fps));
    evaluation.release(composed().find(item.id), port.whole);
  },
  queries: {
    value: ({ channel: { item, port } }, { evaluation }) =>
      inCommandUnits(port, evaluation.peek(item, port)),
  },
});

defineCommand({
  name: 'channel.reset',
  help: "Removes a channel's constant, keys and links, in every layer, which leaves it at its default or its source's.",
  example: 'channel.reset {ball:pos}',
  args: { channel: channelArgument('The channel. A component resets its whole channel.') },
  run({ channel: { item, port } }, { store }) {
    requireWritable(port);
    clearChannels(store, item.id, (path) => wholeOf(path) === port.whole.path);
  },
});
