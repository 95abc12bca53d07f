import {
  abs,
  add,
  channel,
  choose,
  defineNode,
  div,
  equal,
  less,
  luminanceOf,
  max,
  min,
} from 'rigwire/kit';
import { mix, mul, sub, when, type Scalar } from 'rigwire/kit';

const screen = (a: Scalar, b: Scalar): Scalar => sub(add(a, b), mul(a, b));
const overlay = (a: Scalar, b: Scalar): Scalar =>
  when(less(0.5, a), screen(b, sub(mul(a, 2), 1)), mul(a, b, 2));

/** From what lies below, and the layer's own. */
const BLENDS: Record<string, (below: Scalar, own: Scalar) => Scalar> = {
  normal: (_, own) => own,
  add,
  subtract: sub,
  difference: (below, own) => abs(sub(below, own)),
  multiply: mul,
  divide: div,
  screen,
  overlay,
  hardLight: (below, own) => overlay(own, below),
  darken: min,
  lighten: max,
};
const share = { default: 1, range: [0, 1] } as const;

defineNode({
  type: 'layer',
  label: 'Layer',
  category: 'Textures',
  help: 'Lays one texture over another. Chain layers to stack them, on colours or on numbers.',
  keywords: 'mix blend stack multiply mask',
  preview: 'color',
  inputs: {
    below: channel.color('What lies under it. Where it is hidden, it is not computed.'),
    texture: channel.color('The layer itself.', { default: [1, 1, 1] }),
    blend: channel.choice('How the two combine.', Object.keys(BLENDS)),
    opacity: channel.percent('How much of the result shows.', share),
    mask: channel.percent('Multiplies the opacity. Wire a texture to it.', share),
    invert: channel.boolean('Takes 1 minus the layer.', { tucked: true }),
  },
  outputs: {
    color: channel.color('The result.'),
    value: channel.float('Its brightness, for inputs that are numbers.'),
  },
  compute({ below, texture, blend, opacity, mask, invert }) {
    const own = when(
      invert,
      texture.map((part) => sub(1, part)),
      texture,
    );
    const cover = mul(opacity, mask);
    const blended = choose(
      blend,
      Object.values(BLENDS).map((apply) => below.map((part, at) => apply(part, own[at]))),
    );
    const mixed = below.map((part, at) => mix(part, blended[at], cover));
    const color = when(mul(equal(blend, 0), equal(cover, 1)), own, mixed);
    return { color, value: luminanceOf(color) };
  },
});
