import {
  add,
  channel,
  clamp,
  combine,
  COMPONENTS,
  defineNode,
  defineShader,
  div,
  floor,
  less,
} from 'rigwire/kit';
import { luminanceOf, max, min, mul, pow, scaleVector, sub, type Vector } from 'rigwire/kit';

const shading = { category: 'Shading', keywords: 'component shader' };
const NAMES = Object.keys(COMPONENTS);
const lit = Object.fromEntries(
  Object.entries(COMPONENTS).map(([name, spec]) => [
    name,
    { ...spec, follows: `sample:lit:${name}` },
  ]),
) as typeof COMPONENTS;

defineShader({
  ...shading,
  preview: 'shader',
  type: 'toon',
  label: 'Toon',
  help: 'Flat bands of light, a hard highlight, and a dark edge.',
  keywords: 'component shader cel cartoon',
  inputs: {
    bands: channel.integer('How many levels of light.', {
      default: 3,
      range: [2, 32],
      softRange: [2, 8],
    }),
    shadow: channel.percent('The brightness of the darkest band.', { default: 0.2, range: [0, 1] }),
    highlight: channel.float('Specular light above this is a highlight.', {
      default: 0.15,
      range: [0, Infinity],
      softRange: [0, 1],
    }),
    edge: channel.percent('How much of the rim is black.', { default: 0.25, range: [0, 1] }),
  },
  shade({ bands, shadow, highlight, edge }, { diffuse, specular }, { baseColor, facing }) {
    const light = div(luminanceOf(diffuse), luminanceOf(baseColor));
    const level = div(min(floor(mul(light, bands)), sub(bands, 1)), sub(bands, 1));
    const isInside = sub(1, less(facing, edge));
    const shine = mul(less(highlight, luminanceOf(specular)), isInside, 0.6);
    return {
      diffuse: scaleVector(baseColor, mul(add(shadow, mul(level, sub(1, shadow))), isInside)),
      specular: [shine, shine, shine],
      reflection: [0, 0, 0],
    };
  },
});

defineShader({
  ...shading,
  preview: 'shader',
  type: 'tint',
  label: 'Tint',
  help: 'Multiplies one component of the light, or all, by a colour.',
  inputs: {
    color: channel.color('The factor.', { default: [1, 0.6, 0.3] }),
    component: channel.choice('What it tints.', ['all', ...NAMES]),
  },
  shade({ color, component }, components) {
    const tinted = Object.entries<Vector>(components).map(([name, light]) => {
      const distance = sub(component, NAMES.indexOf(name) + 1);
      const isChosen = max(less(component, 1), less(mul(distance, distance), 0.25));
      return [
        name,
        light.map((part, at) => mul(part, add(mul(color[at], isChosen), sub(1, isChosen)))),
      ];
    });
    return Object.fromEntries(tinted);
  },
});

defineShader({
  ...shading,
  preview: 'shader',
  type: 'rim',
  label: 'Rim',
  help: 'Adds a glow where the surface turns away from the eye.',
  inputs: {
    color: channel.color('The glow at the very edge.', { default: [0.4, 0.7, 1] }),
    sharpness: channel.float('Higher keeps it nearer the edge.', {
      default: 3,
      range: [0.01, 100],
      softRange: [0.5, 10],
    }),
  },
  shade: ({ color, sharpness }, { luminous }, { facing }) => ({
    luminous: combine([luminous, color], [1, pow(clamp(sub(1, facing), 0, 1), sharpness)]),
  }),
});

defineNode({
  ...shading,
  type: 'litComponents',
  label: 'Lit components',
  help: 'The light that a surface sends back. Wire it through any modifiers to a component shader.',
  outputs: lit,
});

defineShader({
  ...shading,
  preview: 'shader',
  type: 'componentShader',
  label: 'Component shader',
  help: 'Replaces the components that are set or wired, and leaves the rest.',
  inputs: lit,
  shade: (inputs) =>
    Object.fromEntries(Object.entries(inputs).filter(([name]) => NAMES.includes(name))),
});
