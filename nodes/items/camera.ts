import { channel, defineNode, locator } from 'rigwire/kit';

const positive = { range: [1e-6, Infinity] } as const;
const minor = { range: [0, Infinity], tucked: true } as const;

defineNode({
  type: 'camera',
  label: 'Camera',
  category: 'Items',
  icon: 'camera',
  help: 'A point of view. It looks along its −Z axis.',
  extends: locator,
  draws: { kind: 'camera' },
  inputs: {
    focalLength: channel.distance('A longer lens sees less.', {
      ...positive,
      default: 0.05,
      softRange: [0.01, 0.2],
      neededBy: 'fStop',
      usedIf: { projection: ['perspective'] },
    }),
    filmHeight: channel.distance('The height of the sensor.', {
      ...minor,
      ...positive,
      default: 0.024,
      softRange: [0.005, 0.07],
      usedIf: { projection: ['perspective'] },
    }),
    aspect: channel.float("The picture's width over its height. 0 fills the view.", minor),
    projection: channel.choice('How depth is shown.', ['perspective', 'orthographic'], {
      tucked: true,
    }),
    viewHeight: channel.distance('How much an orthographic camera sees, bottom to top.', {
      ...minor,
      ...positive,
      default: 2,
      usedIf: { projection: ['orthographic'] },
    }),
    fStop: channel.float(
      'In a traced render, a smaller one blurs more of what is out of focus. 0 blurs nothing.',
      { ...minor, label: 'F-stop', softRange: [0, 22] },
    ),
    focusDistance: channel.distance('What is this far ahead is sharp.', {
      ...minor,
      ...positive,
      default: 5,
      softRange: [0.1, 50],
    }),
    near: channel.distance('Nothing nearer is seen.', {
      ...minor,
      default: 0.1,
      warning: (near, read) =>
        near < 1e-6 && read('projection') === 'perspective'
          ? 'in perspective it must be at least 0.000001, so that is used'
          : undefined,
    }),
    far: channel.distance('Nothing farther is seen. 0 sets no limit.', {
      ...minor,
      default: 1000,
      warning: (far, read) =>
        far > 0 && far <= (read('near') as number)
          ? 'it is not beyond near, so it sets no limit'
          : undefined,
    }),
  },
});
