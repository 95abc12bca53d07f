// Items that organise a scene, and compute nothing.

import { channel, defineNode } from 'rigwire/kit';

const assembly = defineNode({
  type: 'assembly',
  label: 'Assembly',
  category: 'Scene',
  help: 'Holds other nodes, and shows as one. Its user channels carry values in and out.',
  keywords: 'group subgraph compound',
  isContainer: true,
  actions: { Ungroup: 'assembly.ungroup' },
});

defineNode({
  type: 'reference',
  label: 'Reference',
  category: 'Scene',
  help: 'Another scene, read from its file each time this one opens. What you change here lies over it.',
  extends: assembly,
  icon: 'reference',
  isContainer: true,
  isUnlisted: true,
  inputs: { file: channel.file('The scene.', { fixed: true }) },
});

defineNode({
  type: 'action',
  label: 'Action',
  category: 'Scene',
  icon: 'action',
  hasNoNode: true,
  help: "A named set of keys, which lies over the scene's own while it is active. It exports as a clip.",
  isUnlisted: true,
  inputs: {
    active: channel.boolean('Whether it plays.', { fixed: true }),
    record: channel.boolean('Whether new curves go into it while it is active.', { fixed: true }),
  },
});

defineNode({
  type: 'placeholder',
  label: 'Placeholder',
  category: 'Scene',
  icon: 'unknown',
  help: 'Stands for an imported item that has no counterpart. Its user channels keep the values and wires.',
  isUnlisted: true,
});
