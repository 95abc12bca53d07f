import { channel, defineNode, locator } from 'rigwire/kit';

const positive = { range: [0, Infinity] } as const;
const light = { category: 'Lights', keywords: 'lamp', extends: locator };
const color = channel.color('The colour of the light.', { ...positive, default: [1, 1, 1] });
const shadows = channel.boolean('Whether it casts shadows.', { default: true, tucked: true });
const bulb = {
  color,
  intensity: channel.float('In candela.', { ...positive, default: 20, softRange: [0, 200] }),
  range: channel.distance('It reaches no farther. 0 sets no limit.', { ...positive, tucked: true }),
  radius: channel.distance('A larger bulb gives softer shadows in a traced render.', {
    ...positive,
    tucked: true,
  }),
};

defineNode({
  ...light,
  type: 'pointLight',
  label: 'Point light',
  draws: { kind: 'light', shape: 'point' },
  help: 'Shines in all directions from a point.',
  inputs: { ...bulb, shadows: { ...shadows, initial: false } },
});

defineNode({
  ...light,
  type: 'spotLight',
  label: 'Spot light',
  draws: { kind: 'light', shape: 'spot' },
  help: 'Shines in a cone about its −Z axis.',
  inputs: {
    ...bulb,
    shadows,
    innerAngle: channel.angle('From the axis to where the light starts to fade.', {
      range: [0, Math.PI / 2],
      warning: (angle, read) =>
        angle > (read('outerAngle') as number) + 1e-6
          ? 'it is wider than the outer angle, so that is used'
          : undefined,
      tucked: true,
    }),
    outerAngle: channel.angle('From the axis to where the light ends.', {
      default: Math.PI / 4,
      range: [Math.PI / 18000, Math.PI / 2],
    }),
  },
});

defineNode({
  ...light,
  type: 'directionalLight',
  label: 'Directional light',
  draws: { kind: 'light', shape: 'directional' },
  help: 'Shines along its −Z axis from far away, like the sun.',
  inputs: {
    color,
    intensity: channel.float('In lux.', { ...positive, default: 3, softRange: [0, 10] }),
    spread: channel.angle(
      'How wide it looks. A wider one gives softer shadows in a traced render.',
      { range: [0, Math.PI], tucked: true },
    ),
    shadows,
  },
});
