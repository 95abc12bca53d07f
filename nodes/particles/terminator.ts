import {
  abs,
  channel,
  choose,
  defineFilter,
  invertMatrix,
  length,
  less,
  max,
  mul,
  sub,
  transformPoint,
  when,
} from 'rigwire/kit';
import { locator } from 'rigwire/kit';

defineFilter({
  type: 'terminator',
  label: 'Terminator',
  category: 'Colliders',
  help: 'Kills the particles in a region.',
  keywords: 'kill delete die',
  extends: locator,
  outline: { shape: 'shape', size: 'radius' },
  inputs: {
    shape: channel.choice('The region. For a plane, it is all that lies below.', [
      'plane',
      'sphere',
      'box',
    ]),
    radius: channel.distance('From its centre to its sides.', {
      default: 1,
      range: [0, Infinity],
      usedIf: { shape: ['sphere', 'box'] },
    }),
    invert: channel.boolean('Kills those outside it instead.'),
    slowerThan: channel.float('If above 0, it spares those that are at least this fast.', {
      range: [0, Infinity],
      tucked: true,
    }),
  },
  passes: [
    {
      kind: 'particle',
      stage: 'post',
      compute({ shape, radius, invert, slowerThan }, { pos, speed }, { matrix }) {
        const own = transformPoint(invertMatrix(matrix), pos);
        const isInside = choose(shape, [
          less(own[1], 0),
          less(length(own), radius),
          less(own.map(abs).reduce(max), radius),
        ]);
        const isSlow = when(less(0, slowerThan), less(speed, slowerThan), 1);
        return { kill: mul(when(invert, sub(1, isInside), isInside), isSlow) };
      },
    },
  ],
});
