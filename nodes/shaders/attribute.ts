import { channel, defineNode } from 'rigwire/kit';

defineNode({
  type: 'attribute',
  label: 'Attribute',
  category: 'Shading',
  help: 'Reads an attribute by its name, for each point or particle. A material looks on the mesh first, then on its instance or particle.',
  keywords: 'named read get input field vertex map weight colour color instance particle primvar',
  inputs: {
    name: channel.string('The name of the attribute, such as that of a weight map.', {
      default: 'height',
      fixed: true,
      isStructural: true,
    }),
  },
  outputs: {
    value: channel.float('Its first number. 0 if it is missing.', { follows: 'attribute:name.X' }),
    vector: channel.vector('Its first three numbers. A single number fills all three.', {
      follows: 'attribute:name',
    }),
    color: channel.color('The same three, as a colour.', { follows: 'attribute:name' }),
    alpha: channel.percent('Its fourth number, or else 1.', {
      follows: 'attribute:name.W',
      default: 1,
      tucked: true,
    }),
    found: channel.boolean(
      'Whether it exists there. While this is wired, a missing attribute gives no warning.',
      { follows: 'attribute:name.found', tucked: true },
    ),
  },
});
