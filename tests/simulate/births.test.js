// The number born is the integral of the rate, and each particle is born when it falls due.

import { expect, test } from 'vitest';
import {
  filter,
  hashAt,
  item,
  key,
  particlesAt,
  simulation,
  stepsOf,
  WEIGHTLESS,
} from '../support/particles.js';
import { expectClose, valueAt } from '../support/scenes.js';

const pulse = (channel, from, to, height) =>
  [
    key(channel, 0, 0, 'stepped'),
    key(channel, from, height, 'stepped'),
    key(channel, to, 0, 'stepped'),
  ].join('\n');
const emitter = (values) => filter('radialEmitter', 'jet', values);
const formula = (text) =>
  `item.create time clock\nitem.create expression f\nchannel.value {${text}} channel:{f:expression}\nchannel.link add {clock:time} {f:inputA}`;
const WIRED = emitter({ rate: 'f:output' });
const KEYED_WIRE = `item.create constant f\n${pulse('f:input', 0.503, 0.5031, 1e6)}`;

test.each([
  ['a pulse within a step', [emitter(), pulse('jet:rate', 0.5, 0.505, 20000)], 100],
  ['a pulse of one frame', [emitter(), pulse('jet:rate', 1 / 24, 2 / 24, 2400)], 100],
  ['a pulse of ten microseconds', [emitter(), pulse('jet:rate', 0.31, 0.31001, 1e7)], 100],
  [
    'a spike of straight keys',
    [emitter(), key('jet:rate', 0.501, 0), key('jet:rate', 0.502, 1e5), key('jet:rate', 0.503, 0)],
    100,
  ],
  [
    'a spike of smooth keys',
    [
      emitter(),
      ...[0, 1e5, 0].map((value, at) => key('jet:rate', 0.501 + at / 1000, value, 'curve')),
    ],
    100,
  ],
  ['a pulse of `enable`', [emitter({ rate: 50000 }), pulse('jet:enable', 0.501, 0.503, 1)], 100],
  ['a keyed pulse through a wire', [KEYED_WIRE, WIRED], 100],
  [
    'a keyed pulse that is delayed',
    [
      KEYED_WIRE,
      item('timeOffset', 'late', { input: 'f:output', offset: 0.1234 }),
      emitter({ rate: 'late:output' }),
    ],
    100,
  ],
  [
    'a pulse that repeats',
    [
      emitter(),
      pulse('jet:rate', 0.1, 0.1001, 1e5),
      key('jet:rate', 0.2, 0, 'stepped'),
      'curve.ends {jet:rate} after:repeat',
    ],
    50,
  ],
  ['a pulse from a formula', [formula('(A > 0.5021) * (A < 0.5026) * 200000'), WIRED], 100],
  [
    'a pulse of a microsecond from a formula',
    [formula('(abs(A - 0.50213) < 0.0000005) * 100000000'), WIRED],
    100,
  ],
  [
    'the tips of a wave',
    [formula('(sin(A * 2 * pi * 7) > cos(2 * pi * 7 * 0.0002)) * 50000'), WIRED],
    140,
  ],
  [
    'a square wave at the rate of the steps',
    [
      item('oscillator', 'f', { waveform: 'square', frequency: 60, amplitude: 500, offset: 500 }),
      WIRED,
    ],
    500,
  ],
  [
    'a sine faster than the steps',
    [item('oscillator', 'f', { frequency: 240, amplitude: 700, offset: 700, phase: 90 }), WIRED],
    700,
  ],
  [
    'the upper half of a sine',
    [item('oscillator', 'f', { frequency: 37, amplitude: 1000 }), WIRED],
    Math.floor(1000 / Math.PI),
  ],
])('%s', async (_, commands, expected) => {
  const scene = await simulation(WEIGHTLESS, ...commands);
  expect(valueAt(scene, 'sim:count', 1)).toBe(expected);
});

test.each([7, 24, 1000])(
  'at %d steps a second, a ramp bears its integral by each step',
  async (stepsPerSecond) => {
    const scene = await simulation(
      { stepsPerSecond },
      emitter(),
      key('jet:rate', 0, 0),
      key('jet:rate', 0.9, 900),
    );
    for (const step of [2, 3, 5]) {
      const time = Math.round((step / 7) * stepsPerSecond) / stepsPerSecond;
      expect(Math.abs(valueAt(scene, 'sim:count', time) - 500 * time ** 2)).toBeLessThan(1);
    }
  },
);

test.each([
  ['radialEmitter', {}],
  ['volumeEmitter', {}],
  ['surfaceEmitter', { surface: 'box:geometry' }],
  ['curveEmitter', { curve: 'ring:geometry' }],
  ['sourceEmitter', { source: 'dot:particles' }],
])('a %s bears its particles evenly within a pulse', async (type, values) => {
  const scene = await simulation(
    WEIGHTLESS,
    'item.create cube box\nitem.create circle ring',
    item('pointGrid', 'dot', { countX: 1, countZ: 1 }),
    filter(type, 'jet', values),
    pulse('jet:rate', 0.502, 0.507, 20000),
  );
  const births = particlesAt(scene, 1).map(({ born }) => born);
  expectClose(
    births,
    Array.from({ length: 100 }, (_, at) => 0.502 + (at + 0.5) / 20000),
    0.51 / 20000,
  );
});

test('particles that a pulse of `enable` lets out are sent on their way', async () => {
  const scene = await simulation(
    WEIGHTLESS,
    emitter({ rate: 5000, speed: 3 }),
    pulse('jet:enable', 0.501, 0.503, 1),
  );
  expectClose(
    particlesAt(scene, 1).map(({ vel }) => Math.hypot(...vel)),
    new Array(10).fill(3),
    1e-6,
  );
});

test('S4 S5: a pulse between the samples of a step changes its key, and no earlier one', async () => {
  const scene = await simulation(WEIGHTLESS, emitter(), key('jet:rate', 0, 60, 'stepped'));
  const [early, late] = [0.5, 1].map((time) => hashAt(scene, time));
  const steps = stepsOf(scene);
  await scene.run(
    [key('jet:rate', 0.502, 10060, 'stepped'), key('jet:rate', 0.504, 60, 'stepped')].join('\n'),
  );
  expect([hashAt(scene, 0.5), stepsOf(scene)]).toEqual([early, steps]);
  expect(hashAt(scene, 1)).not.toBe(late);
  expect(valueAt(scene, 'sim:count', 1)).toBe(80);
});

test.each([
  [
    'a keyed burst',
    [emitter({ rate: 0 }), pulse('jet:burst', 0.5, 0.6, 50)],
    'jet:burst',
    /key a short pulse of rate/,
  ],
  [
    'a burst whose emitter comes on later',
    [emitter({ rate: 0, burst: 50 }), pulse('jet:enable', 0.5, 0.6, 1)],
    'jet:burst',
    /off at the start/,
  ],
  ['a keyed seed', [pulse('sim:seed', 0.5, 0.6, 1)], 'sim:seed', /only at time 0/],
  [
    'a rate that was negative earlier',
    [item('oscillator', 'f', { phase: 170 }), WIRED],
    'jet:rate',
    /at least 0/,
  ],
  [
    'a rate that is too fast to follow',
    [
      item('oscillator', 'f', {
        waveform: 'square',
        frequency: 314159,
        amplitude: 5000,
        offset: 5000,
      }),
      WIRED,
    ],
    'jet:rate',
    /too fast to follow/,
  ],
])('%s is reported', async (_, commands, address, message) => {
  const scene = await simulation({}, ...commands);
  scene.setTime(0.6);
  const found = scene
    .diagnostics()
    .map((entry) => [`${entry.item}:${entry.channel}`, entry.severity, entry.message]);
  expect(found).toEqual([[address, 'warning', expect.stringMatching(message)]]);
});
