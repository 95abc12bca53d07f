import { channel, defineShader } from 'rigwire/kit';

defineShader({
  type: 'ink',
  label: 'Ink',
  category: 'Shading',
  help: 'One flat colour, whatever the light.',
  inputs: { color: channel.color('The colour.') },
  shade: ({ color }) => ({
    diffuse: [0, 0, 0],
    specular: [0, 0, 0],
    reflection: [0, 0, 0],
    luminous: color,
  }),
});
