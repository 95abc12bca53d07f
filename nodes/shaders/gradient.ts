import {
  channel,
  choose,
  clamp,
  defineNode,
  div,
  less,
  luminanceOf,
  mix,
  mul,
  sub,
  when,
} from 'rigwire/kit';
import type { Scalar, Vector } from 'rigwire/kit';

const STOPS = [1, 2, 3, 4, 5, 6, 7, 8];
const FAR = 1e30;

const stops = STOPS.flatMap((n) => [
  [
    `at${n}`,
    channel.percent(`Where stop ${n} is.`, {
      label: `Stop ${n}`,
      default: Number(n > 1),
      softRange: [0, 1],
      tucked: true,
    }),
  ],
  [
    `color${n}`,
    channel.color(`The colour of stop ${n}.`, {
      default: new Array(3).fill(Number(n > 1)),
      tucked: true,
    }),
  ],
]);

defineNode({
  type: 'gradient',
  label: 'Gradient',
  category: 'Textures',
  help: 'Maps a number to a colour, through up to eight stops in any order.',
  keywords: 'ramp colour color texture',
  preview: 'color',
  control: 'ramp',
  inputs: {
    input: channel.float("The number: a surface's U, unless set.", { follows: 'sample:uvw.X' }),
    blend: channel.choice('How one stop leads to the next.', ['linear', 'smooth', 'stepped']),
    stops: channel.integer('How many stops count.', {
      default: 2,
      range: [1, STOPS.length],
      tucked: true,
    }),
    ...(Object.fromEntries(stops) as object),
  },
  outputs: {
    color: channel.color('The colour at the input.'),
    value: channel.float('Its brightness.'),
  },
  compute(inputs) {
    const { input, blend } = inputs;
    // The nearest stop on either side, each as its place and then its colour.
    let below: Vector = [-FAR, 0, 0, 0];
    let above: Vector = [FAR, 0, 0, 0];
    for (const n of STOPS) {
      const stop = [`at${n}`, `color${n}`].flatMap(
        (name) => (inputs as Record<string, Scalar | Vector>)[name],
      );
      const isAhead = less(input, stop[0]);
      const nearer = [
        ...when(mul(sub(1, isAhead), sub(1, less(stop[0], below[0]))), stop, below),
        ...when(mul(isAhead, less(stop[0], above[0])), stop, above),
      ];
      const both = when(less(inputs.stops, n), [...below, ...above], nearer);
      below = both.slice(0, 4);
      above = both.slice(4);
    }
    const x = mul(
      clamp(div(sub(input, below[0]), sub(above[0], below[0])), 0, 1),
      less(above[0], FAR / 2),
    );
    const share = when(
      less(below[0], -FAR / 2),
      1,
      choose(blend, [x, mul(x, x, sub(3, mul(x, 2))), 0]),
    );
    const color = [1, 2, 3].map((part) => mix(below[part], above[part], share));
    return { color, value: luminanceOf(color) };
  },
});
