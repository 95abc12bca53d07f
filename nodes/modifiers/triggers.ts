// Outputs that remember what a switch has done.

import { channel, defineStateful } from 'rigwire/kit';

defineStateful({
  type: 'latch',
  label: 'Latch',
  category: 'Time',
  help: 'Changes each time its trigger comes on, and stays so until it is reset.',
  keywords: 'sample hold toggle counter flip flop',
  watched: { input: channel.float('What it takes, switches to, or adds.', { default: 1 }) },
  inputs: {
    trigger: channel.boolean('It acts as this comes on.'),
    reset: channel.boolean('While this is on, the output is 0.'),
    mode: channel.choice('Take the input, switch between it and 0, or add it.', [
      'hold',
      'toggle',
      'count',
    ]),
  },
  outputs: { output: channel.float('0 until it is first triggered.') },
  begin: () => [0, 0],
  advance: (state, from, to) =>
    [from, to].reduce(([held, wasOn], { value, trigger, reset, mode }) => {
      const acted = { hold: value, toggle: held ? 0 : value, count: held + value }[mode] ?? held;
      return [reset ? 0 : trigger && !wasOn ? acted : held, Number(trigger)];
    }, state),
});

const span = { range: [0, Infinity], softRange: [0, 2] } as const;
const RELEASING = 0;
const ATTACKING = 1;
const DECAYING = 2;

defineStateful({
  type: 'adsr',
  label: 'ADSR envelope',
  category: 'Time',
  help: 'While its gate is on it rises to 1, and sinks to a level. Then it fades to 0.',
  keywords: 'attack decay sustain release',
  watched: { gate: channel.boolean('Whether the note is held.') },
  inputs: {
    attack: channel.time('From 0 to 1.', { ...span, default: 0.1 }),
    decay: channel.time('From 1 to the sustained level.', { ...span, default: 0.2 }),
    sustain: channel.percent('The level while the gate stays on.', { default: 0.5, range: [0, 1] }),
    release: channel.time('From wherever it is to 0.', { ...span, default: 0.5 }),
  },
  outputs: { output: channel.percent('From 0 to 1.') },
  begin: () => [0, RELEASING, 0],
  advance([level, stage, letGoAt], { value: isOn, attack, decay, sustain, release }, _, duration) {
    if (!isOn)
      return [
        release ? Math.max(0, level - (letGoAt * duration) / release) : 0,
        RELEASING,
        letGoAt,
      ];
    const climb = stage === DECAYING ? 0 : (1 - level) * attack;
    if (duration < climb) {
      const risen = level + duration / attack;
      return [risen, ATTACKING, risen];
    }
    const top = stage === DECAYING ? level : 1;
    const sunk = decay
      ? Math.max(sustain, top - ((1 - sustain) * (duration - climb)) / decay)
      : sustain;
    return [sunk, DECAYING, sunk];
  },
});
