import { channel, defineNode } from 'rigwire/kit';

const positive = { range: [0, Infinity] } as const;
const tucked = { ...positive, tucked: true };
const withoutImages = { replacedBy: 'images' };
const ofGradient = { ...tucked, ...withoutImages, usedIf: { kind: ['gradient'] } };

defineNode({
  type: 'environment',
  label: 'Environment',
  category: 'Lights',
  help: 'The light from all around, the fog, and how the picture is toned. The first one counts.',
  keywords: 'ambient sky world background hdr hdri fog tone mapping exposure',
  draws: { kind: 'environment' },
  inputs: {
    kind: channel.choice(
      "One colour, a gradient, or a photographer's studio. Images replace it.",
      ['color', 'gradient', 'studio'],
      withoutImages,
    ),
    color: channel.color("The colour of the surroundings, or of a gradient's horizon.", {
      ...positive,
      default: [0.2, 0.2, 0.2],
      ...withoutImages,
      usedIf: { kind: ['color', 'gradient'] },
    }),
    zenith: channel.color('The top of a gradient.', { ...ofGradient, default: [0.35, 0.55, 1] }),
    nadir: channel.color('The bottom of a gradient.', {
      ...ofGradient,
      default: [0.06, 0.05, 0.04],
    }),
    images: channel.ordered(
      channel.texture('One panorama, or the six faces of a cube: +X, −X, +Y, −Y, +Z, −Z.'),
    ),
    intensity: channel.float('Multiplies the light.', {
      ...positive,
      default: 1,
      softRange: [0, 4],
    }),
    rotation: channel.angle('Turns it about Y.', { tucked: true }),
    background: channel.boolean('Whether it shows behind the scene.', { tucked: true }),
    fogDensity: channel.float('The share of light that fog takes, per metre.', {
      ...tucked,
      softRange: [0, 0.5],
    }),
    fogColor: channel.color('What far things fade to.', { ...tucked, default: [0.5, 0.55, 0.6] }),
    toneMapping: channel.choice(
      'How bright light is brought into range.',
      ['neutral', 'agx', 'aces', 'reinhard', 'none'],
      { tucked: true },
    ),
    exposure: channel.float('In stops.', { tucked: true, range: [-30, 30], softRange: [-4, 4] }),
  },
});
