// An input as it is at another time.

import { channel, defineTemporal } from 'rigwire/kit';
import { WITH_MATRIX } from './lanes.ts';

defineTemporal({
  ...WITH_MATRIX,
  type: 'timeOffset',
  label: 'Time offset',
  help: 'Its input as it is a while earlier or later.',
  keywords: 'delay lag echo',
  inputs: {
    offset: channel.time('Added to the time, so a delay is negative.', { softRange: [-2, 2] }),
  },
  *sample({ time, offset }) {
    return yield time + offset;
  },
});

defineTemporal({
  ...WITH_MATRIX,
  type: 'timeWarp',
  label: 'Time warp',
  help: 'Plays its input at another speed. Key or wire `time` to play it by any curve.',
  keywords: 'retime slow fast reverse remap',
  inputs: {
    speed: channel.percent('A negative one plays backwards.', { default: 1 }),
    pivot: channel.time('The time that stays where it is.', { tucked: true }),
  },
  *sample({ time, speed, pivot }) {
    return yield pivot + (time - pivot) * speed;
  },
});

defineTemporal({
  ...WITH_MATRIX,
  type: 'cycler',
  label: 'Cycler',
  help: 'Plays one span of its input over and over.',
  keywords: 'loop repeat pingpong',
  inputs: {
    start: channel.time('Where the span starts.'),
    end: channel.time('Where it ends.', {
      default: 1,
      warning: (end, read) =>
        end > (read('start') as number)
          ? undefined
          : 'it must come after start, or else the input is held there',
    }),
    mode: channel.choice('`offsetRepeat` starts each cycle where the last one ended.', [
      'repeat',
      'oscillate',
      'offsetRepeat',
    ]),
  },
  *sample({ time, start, end, mode }) {
    const length = end - start;
    if (length <= 0) return yield start;
    // A frame that rounding has put just before the start of a cycle belongs to that cycle.
    const cycles = Math.floor((time - start) / length + 1e-12);
    const phase = Math.max(0, time - start - cycles * length);
    const now = yield mode === 'oscillate' && cycles % 2 ? end - phase : start + phase;
    if (mode !== 'offsetRepeat') return now;
    const first = yield start;
    const last = yield end;
    return now.map((x, part) => x + cycles * (last[part] - first[part]));
  },
});
