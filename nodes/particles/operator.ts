import { channel, defineFilter, defineNode, FEATURES } from 'rigwire/kit';
import { featureChannels, MEASURES } from '../../src/api/internal.ts';

defineNode({
  type: 'particle',
  label: 'Particle',
  category: 'Particles',
  help: "Each particle's own features. Wire them through any modifiers to an operator or a force. A user channel reads the feature of its name.",
  keywords: 'read feature attribute info age position velocity',
  userChannelsAreFeatures: true,
  outputs: featureChannels({
    ...FEATURES,
    ...MEASURES,
    ...Object.fromEntries(
      (['force', 'color', 'size'] as const).map((name) => [
        name,
        { ...FEATURES[name], tucked: true },
      ]),
    ),
    age: { ...FEATURES.age, tucked: false },
  }),
});

const writing = {
  writesUserChannels: true,
  compute: (inputs: object) =>
    Object.fromEntries(
      Object.entries(inputs).filter(([name]) => !/^(stage|enable|force|torque)$/.test(name)),
    ),
};

defineFilter({
  type: 'particleOperator',
  label: 'Particle operator',
  category: 'Particles',
  help: 'Writes the features that are set or wired, and leaves the rest. A user channel writes the feature of its name.',
  keywords: 'write set feature attribute modify',
  userChannelsAreFeatures: true,
  settings: {
    stage: channel.choice('When it writes: after each move, before it, or once at birth.', [
      'post',
      'pre',
      'birth',
    ]),
  },
  inputs: {
    ...featureChannels(FEATURES),
    kill: channel.boolean('Ends the particle.'),
    trigger: channel.boolean('Raises an event for a source emitter, in each step that it is on.', {
      tucked: true,
    }),
  },
  passes: [
    { ...writing, onlyIf: { stage: 'birth' }, kind: 'newParticle' },
    { ...writing, onlyIf: { stage: 'pre' }, kind: 'particle', stage: 'pre' },
    { ...writing, onlyIf: { stage: 'post' }, kind: 'particle', stage: 'post' },
    { kind: 'particle', stage: 'derivative', compute: ({ force, torque }) => ({ force, torque }) },
  ],
});
