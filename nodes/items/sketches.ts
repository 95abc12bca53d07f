// Items that only explain the schematic.

import { channel, defineNode } from 'rigwire/kit';

defineNode({
  type: 'note',
  label: 'Note',
  category: 'Scene',
  help: 'A text in the schematic.',
  keywords: 'comment sticky annotation',
  icon: 'note',
  sketch: 'note',
  inputs: { text: channel.string('The text.', { fixed: true }) },
});

const side = { range: [80, 1e6], fixed: true } as const;

defineNode({
  type: 'backdrop',
  label: 'Backdrop',
  category: 'Scene',
  help: 'A titled box behind nodes. Those within it move with it.',
  keywords: 'frame box group',
  icon: 'backdrop',
  sketch: 'backdrop',
  inputs: {
    color: channel.color('Its colour.', { default: [0.15, 0.35, 0.7], fixed: true }),
    width: channel.float('In pixels.', { default: 520, ...side }),
    height: channel.float('In pixels.', { default: 260, ...side }),
  },
});
