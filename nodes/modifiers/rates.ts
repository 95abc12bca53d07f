// How fast an input changes, and its mean over a while.

import { channel, defineTemporal } from 'rigwire/kit';
import { NUMBER_AND_VECTOR } from './lanes.ts';

/** Half the step of the central difference. A power of two, so that nested differences sample the same times. */
const HALF_STEP = 2 ** -12;
/** Smoothing reads on one grid for all nodes and times, so that their work is shared. */
const GRID = 120;

function* rateAt(time: number): Generator<number, number[], readonly number[]> {
  const before = yield time - HALF_STEP;
  const after = yield time + HALF_STEP;
  return after.map((x, part) => (x - before[part]) / (2 * HALF_STEP));
}

defineTemporal({
  ...NUMBER_AND_VECTOR,
  type: 'velocity',
  label: 'Velocity',
  help: 'How much its input changes a second. Two in a row give acceleration.',
  keywords: 'derivative rate slope acceleration',
  sample: ({ time }) => rateAt(time),
});

defineTemporal({
  type: 'speed',
  label: 'Speed',
  category: 'Time',
  help: 'How far something moves a second, whatever its direction.',
  watched: { input: channel.vector('A position, or a matrix.', { unit: 'distance' }) },
  outputs: { output: channel.float('In metres a second.') },
  *sample({ time }) {
    const [x, y, z] = yield* rateAt(time);
    return [Math.sqrt(x * x + y * y + z * z)];
  },
});

defineTemporal({
  ...NUMBER_AND_VECTOR,
  type: 'smooth',
  label: 'Smooth',
  help: 'The mean of its input over a while around now, so it does not lag.',
  keywords: 'average blur filter',
  inputs: {
    window: channel.time('How long that while is.', {
      default: 0.25,
      range: [0, 60],
      softRange: [0, 2],
    }),
  },
  *sample({ time, window }) {
    const from = (time - window / 2) * GRID;
    const to = (time + window / 2) * GRID;
    if (!(to > from) || to > 2 ** 50 || from < -(2 ** 50)) return yield time;
    let left = yield Math.floor(from) / GRID;
    const sums = left.map(() => 0);
    for (let cell = Math.floor(from); cell < to; cell++) {
      const right = yield (cell + 1) / GRID;
      const low = Math.max(from - cell, 0);
      const high = Math.min(to - cell, 1);
      right.forEach(
        (x, part) =>
          (sums[part] += (high - low) * (left[part] + ((x - left[part]) * (low + high)) / 2)),
      );
      left = right;
    }
    return sums.map((sum) => sum / (to - from));
  },
});
