import {
  abs,
  add,
  channel,
  choose,
  clamp,
  defineNode,
  div,
  less,
  mul,
  nearestSites,
} from 'rigwire/kit';
import { scaleVector, simplexNoise, sub, when, type Scalar } from 'rigwire/kit';
import { between, inSolid, placeStage, placing, solid, twoColors } from './texture.ts';

const MAX_OCTAVES = 8;
const tucked = { tucked: true };
const scale = channel.float('About how many features to a metre.', {
  default: 4,
  softRange: [0.1, 20],
});
const seed = channel.integer('Each seed gives another pattern.', tucked);

defineNode({
  ...solid,
  type: 'fractalNoise',
  label: 'Fractal noise',
  help: 'Clouds that fill space, so they show no seams.',
  keywords: 'texture perlin simplex clouds marble fbm',
  inputs: {
    point: inSolid,
    ...twoColors,
    scale,
    octaves: channel.integer('Layers of detail, each twice as fine.', {
      default: 4,
      range: [1, MAX_OCTAVES],
    }),
    gain: channel.percent('The strength of each layer, beside the one before.', {
      ...tucked,
      default: 0.5,
      range: [0, 1],
    }),
    creased: channel.boolean('Folds each layer at zero, which gives sharp veins.', tucked),
    seed,
    ...placing,
  },
  stages: [
    placeStage,
    {
      reads: ['point', 'colorA', 'colorB', 'scale', 'octaves', 'gain', 'creased', 'seed'],
      gives: ['color', 'value'],
      compute(inputs) {
        const { point, scale, octaves, gain, creased, seed } = inputs;
        let sum: Scalar = 0;
        let weights: Scalar = 0;
        let weight: Scalar = 1;
        for (let octave = 0; octave < MAX_OCTAVES; octave++) {
          const noise = simplexNoise(
            scaleVector(point, mul(scale, 2 ** octave)),
            add(mul(seed, MAX_OCTAVES), octave),
          );
          const isUsed = less(octave, octaves);
          sum = add(sum, when(isUsed, mul(when(creased, abs(noise), noise), weight), 0));
          weights = add(weights, mul(weight, isUsed));
          weight = mul(weight, gain);
        }
        const mean = mul(sum, div(1, weights));
        return between(inputs, clamp(when(creased, mean, add(mul(mean, 0.5), 0.5)), 0, 1));
      },
    },
  ],
});

defineNode({
  ...solid,
  type: 'cellular',
  label: 'Cellular',
  help: 'Cells around scattered sites, as in stone, skin and foam.',
  keywords: 'texture voronoi worley',
  inputs: {
    point: inSolid,
    ...twoColors,
    scale,
    measure: channel.choice(
      'The distance from the site, that from the walls, or one tone for each cell.',
      ['site', 'walls', 'cell'],
    ),
    jitter: channel.percent('How far the sites stray from a grid.', {
      ...tucked,
      default: 1,
      range: [0, 1],
    }),
    seed,
    ...placing,
  },
  stages: [
    placeStage,
    {
      reads: ['point', 'colorA', 'colorB', 'scale', 'measure', 'jitter', 'seed'],
      gives: ['color', 'value'],
      compute(inputs) {
        const { first, second, tone } = nearestSites(
          scaleVector(inputs.point, inputs.scale),
          inputs.seed,
          inputs.jitter,
        );
        return between(
          inputs,
          clamp(choose(inputs.measure, [first, sub(second, first), tone]), 0, 1),
        );
      },
    },
  ],
});
