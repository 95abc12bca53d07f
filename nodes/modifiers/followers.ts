// Outputs that chase their inputs. Each step is solved exactly, for an input that crosses it in a
// straight line, so no stiffness makes them blow up.

import { channel, defineStateful } from 'rigwire/kit';
import { NUMBER_AND_VECTOR } from './lanes.ts';

type Square = [number, number, number, number];

const product = ([a, b, c, d]: Square, [e, f, g, h]: Square): Square => [
  a * e + b * g,
  a * f + b * h,
  c * e + d * g,
  c * f + d * h,
];

/** The exponential of a 2 by 2 matrix, by scaling and squaring. It is arithmetic alone, so that every engine gives the same bits (S1). */
function exponentialOf(matrix: Square): Square {
  let scale = 1;
  let halvings = 0;
  for (; Math.max(...matrix.map(Math.abs)) * scale > 0.125; halvings++) scale /= 2;
  let sum: Square = [1, 0, 0, 1];
  for (let power = 10; power > 0; power--) {
    const [a, b, c, d] = product(matrix, sum);
    const share = scale / power;
    sum = [1 + a * share, b * share, c * share, 1 + d * share];
  }
  for (; halvings > 0; halvings--) sum = product(sum, sum);
  return sum;
}

let last: [Square, Square] | undefined;

/** It remembers its last result, since successive steps mostly ask for the same. */
function exponential(matrix: Square): Square {
  if (!last?.[0].every((x, at) => x === matrix[at])) last = [matrix, exponentialOf(matrix)];
  return last[1];
}

/** A shorter span would make a jump within it look like an endless speed. */
const INSTANT = 1e-8;

defineStateful({
  ...NUMBER_AND_VECTOR,
  type: 'spring',
  label: 'Spring',
  help: 'Follows its input as a weight on a spring would: late, and swinging past.',
  keywords: 'jiggle overshoot follow through elastic',
  inputs: {
    frequency: channel.float('Swings a second.', {
      default: 2,
      range: [0.001, 1e4],
      softRange: [0.1, 10],
    }),
    damping: channel.percent('At 100% it no longer swings past.', {
      default: 0.3,
      range: [0, 1000],
      softRange: [0, 1],
    }),
  },
  begin: ({ value }) => [value, 0],
  advance(state, { value: from, frequency, damping }, { value: to }, duration) {
    if (duration < INSTANT) return state;
    const rate = 2 * Math.PI * frequency;
    const slope = (to - from) / duration;
    const lag = (2 * damping * slope) / rate;
    const gap = state[0] - from + lag;
    const drift = (state[1] - slope) / rate;
    const turn = rate * duration;
    const [a, b, c, d] = exponential([0, turn, -turn, -2 * damping * turn]);
    return [to - lag + a * gap + b * drift, slope + rate * (c * gap + d * drift)];
  },
});

const lag = { default: 0.2, range: [0, Infinity], softRange: [0, 2] } as const;

defineStateful({
  ...NUMBER_AND_VECTOR,
  type: 'follower',
  label: 'Follower',
  help: 'Eases after its input, and never swings past. It can rise fast and fall slowly, as a meter does.',
  keywords: 'lag ease damp envelope',
  inputs: {
    rise: channel.time('The time to close 63% of a gap, going up.', lag),
    fall: channel.time('The same, going down.', lag),
    maxSpeed: channel.float('The most that it changes a second. 0 sets no limit.', {
      range: [0, Infinity],
      tucked: true,
    }),
  },
  begin: ({ value }) => [value],
  advance([now], { value: from, rise, fall, maxSpeed }, { value: to }, duration) {
    const time = (from + to) / 2 > now ? rise : fall;
    let next = time < INSTANT ? to : now;
    if (time >= INSTANT && duration >= INSTANT) {
      const behind = ((to - from) / duration) * time;
      next = to - behind + (now - from + behind) * exponential([-duration / time, 0, 0, 0])[0];
    }
    const reach = maxSpeed ? maxSpeed * duration : Infinity;
    return [Math.min(Math.max(next, now - reach), now + reach)];
  },
});
