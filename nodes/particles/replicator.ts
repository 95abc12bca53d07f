import { channel, defineNode, locator } from 'rigwire/kit';

export const posing = {
  size: channel.float('Scales each copy.', { default: 1 }),
  align: channel.choice(
    "What turns a copy: the particle's rotation, or its velocity, which Y then points along.",
    ['orient', 'velocity', 'none'],
  ),
  sizeSpread: channel.percent('How much smaller a copy may be.', { range: [0, 1], tucked: true }),
  rotSpread: channel.vector('How far a copy may be turned, either way, about each axis.', {
    label: 'Rotation spread',
    unit: 'angle',
    tucked: true,
  }),
  seed: channel.integer('Each seed gives other choices.', { tucked: true }),
};

defineNode({
  type: 'replicator',
  label: 'Replicator',
  category: 'Particles',
  icon: 'solid',
  help: 'Shows a copy of an item, with its children, at each particle. The item itself may be hidden.',
  keywords: 'instance copy clone',
  extends: locator,
  draws: { kind: 'replicas' },
  actions: { Realize: 'replicator.realize' },
  inputs: {
    particles: channel.particles('Where the copies stand.', { takesOver: true }),
    prototypes: channel.ordered(
      channel.item(
        "Meshes' `item` outputs. A particle picks by its `prototype` feature, or at random.",
      ),
    ),
    ...posing,
  },
});
