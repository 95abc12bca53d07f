import { abs, add, channel, defineNode, floor, fract, less, max, mul, sub } from 'rigwire/kit';
import { between, onSurface, texture, twoColors } from './texture.ts';

const scale = channel.float('Cells across the UV square.', { default: 8, softRange: [1, 32] });

defineNode({
  ...texture,
  type: 'checker',
  label: 'Checker',
  help: 'Squares of two colours; or, in a solid, cubes. The one at the origin is A.',
  keywords: 'texture chess',
  inputs: { point: onSurface, ...twoColors, scale },
  compute(inputs) {
    // Without the nudge, a face that lies exactly between two cells would flicker.
    const cells = inputs.point.map((x) => floor(add(mul(x, inputs.scale), 1e-4)));
    return between(inputs, mul(fract(mul(add(...cells), 0.5)), 2));
  },
});

defineNode({
  ...texture,
  type: 'gridTexture',
  label: 'Grid texture',
  help: 'Lines of B on a ground of A.',
  keywords: 'tiles lines',
  inputs: {
    point: onSurface,
    ...twoColors,
    scale,
    lineWidth: channel.percent('As a share of a cell.', { default: 0.1, range: [0, 1] }),
  },
  compute(inputs) {
    const [u, v] = inputs.point.map((x) => abs(sub(fract(mul(x, inputs.scale)), 0.5)));
    return between(inputs, less(sub(1, inputs.lineWidth), mul(max(u, v), 2)));
  },
});
