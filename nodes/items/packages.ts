import { channel, definePackage } from 'rigwire/kit';

definePackage({
  name: 'control',
  label: 'Control shape',
  help: "Draws a locator as a shape of a set size, to make a rig's handle of it.",
  requires: 'locator',
  outline: { shape: 'controlShape', size: 'controlSize' },
  inputs: {
    controlShape: channel.choice(
      'What is drawn.',
      ['ring', 'box', 'sphere', 'arrow', 'plane', 'cylinder'],
      { label: 'Shape', tucked: true },
    ),
    controlSize: channel.distance('Its radius.', {
      label: 'Size',
      default: 0.2,
      range: [0, Infinity],
      tucked: true,
    }),
  },
});
