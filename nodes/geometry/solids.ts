import { BOOLEANS, channel, combineSolids, defineNode, loadBooleans } from 'rigwire/kit';
import { operation, source } from './operation.ts';

defineNode({
  ...operation,
  type: 'boolean',
  label: 'Boolean',
  help: 'Cuts closed shapes out of one, adds them to it, or keeps what all share. Faces keep their tags and UVs.',
  keywords: 'csg subtract union intersect cut',
  load: loadBooleans,
  inputs: {
    source,
    tools: channel.ordered(
      channel.geometry("The other shapes. Link a mesh's surface to place one by hand."),
    ),
    operation: channel.choice('What is kept.', BOOLEANS),
  },
  evaluate: ({ source, tools, operation }) => ({
    geometry:
      source && tools.length
        ? combineSolids(operation as (typeof BOOLEANS)[number], [source, ...tools])
        : source,
  }),
});
