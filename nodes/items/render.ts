import { channel, defineNode } from 'rigwire/kit';

const minor = { tucked: true, range: [0, Infinity] } as const;
const share = { tucked: true, range: [0, 1] } as const;
const side = { fixed: true, range: [1, 16384], softRange: [16, 4096] } as const;
const list = { tucked: true, fixed: true };

defineNode({
  type: 'render',
  label: 'Render settings',
  category: 'Scene',
  icon: 'render',
  help: 'What a render shows, how good it is, and how its picture is processed. The first one counts, unless a job names another.',
  keywords: 'output resolution samples path tracer movie bloom',
  actions: { Render: 'render.frame' },
  inputs: {
    camera: channel.item("Left out, it is the scene's first camera, or else a view of everything."),
    width: channel.integer('In pixels.', { ...side, default: 960 }),
    height: channel.integer('In pixels.', { ...side, default: 540 }),
    samples: channel.integer('Paths for each pixel. Four times as many at least halve the noise.', {
      default: 64,
      range: [1, 1_000_000],
      softRange: [1, 1024],
    }),
    bounces: channel.integer('How often light may bounce before the surface that is seen.', {
      ...minor,
      default: 8,
      range: [0, 256],
      softRange: [0, 32],
    }),
    clamp: channel.float('The brightest that one path of bounced light may be. 0 sets no limit.', {
      ...minor,
      default: 10,
      softRange: [0, 100],
    }),
    shutter: channel.percent(
      'Motion blur: the share of a frame for which the shutter is open.',
      share,
    ),
    seed: channel.integer('Another one gives other noise.', { tucked: true }),
    regionFrom: channel.vector2('The top left of the part that is rendered.', {
      ...share,
      unit: 'percent',
    }),
    regionTo: channel.vector2('Its bottom right.', { ...share, unit: 'percent', default: [1, 1] }),
    outputs: channel.string(
      'Outputs beside the colour and alpha, such as `depth normal`, or `all`.',
      list,
    ),
    passes: channel.string('Actions, each of which gets a picture of its own.', list),
    stereo: channel.boolean('Whether each eye gets a picture.', list),
    eyeDistance: channel.distance('Between the two eyes.', {
      ...minor,
      default: 0.065,
      softRange: [0, 0.3],
    }),
    convergence: channel.distance('What is this far ahead lies at the same place for both eyes.', {
      ...minor,
      default: 5,
      range: [1e-6, Infinity],
      softRange: [0.1, 50],
    }),
    occlusionRange: channel.distance(
      'Only what is this near counts for the occlusion output. 0 sets no limit.',
      { ...minor, default: 1 },
    ),
    lineWidth: channel.distance("How wide a mesh's lines and points are traced.", {
      ...minor,
      default: 0.005,
      softRange: [0, 0.1],
    }),
    exposure: channel.float("In stops, on top of the environment's.", {
      tucked: true,
      range: [-30, 30],
      softRange: [-4, 4],
    }),
    toneMapping: channel.choice(
      'How bright light is brought into range.',
      ['environment', 'neutral', 'agx', 'aces', 'reinhard', 'none'],
      { tucked: true },
    ),
    blackLevel: channel.percent('What is this dark becomes black.', share),
    whiteLevel: channel.percent('What is this bright becomes white.', { ...share, default: 1 }),
    gamma: channel.float('A larger one lifts the middle tones.', {
      ...minor,
      default: 1,
      range: [0.1, 10],
      softRange: [0.2, 3],
    }),
    hue: channel.angle('Turns all colours about grey.', { tucked: true }),
    saturation: channel.percent('0 leaves only grey.', { ...minor, default: 1, softRange: [0, 2] }),
    bloom: channel.percent('How much of the brightest light spreads.', share),
    bloomThreshold: channel.float('Only light above this spreads.', {
      ...minor,
      default: 1,
      softRange: [0, 5],
    }),
    bloomRadius: channel.percent("How far, as a share of the picture's height.", {
      ...share,
      default: 0.03,
    }),
    vignette: channel.percent('How much darker the corners are.', share),
  },
});
