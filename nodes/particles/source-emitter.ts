import { channel, defineFilter, EVENT_KINDS, eventsOf, random, vectorOf } from 'rigwire/kit';
import { BORN } from '../../src/api/internal.ts';
import type { ParticleEvent, Particles, ScriptStep } from 'rigwire/kit';
import { emitter, emitting, launch, launchInputs, timing, UP } from './emission.ts';

defineFilter({
  ...emitter,
  type: 'sourceEmitter',
  label: 'Source emitter',
  help: 'Emits from other particles: all along their way, or when they die, collide or trigger.',
  keywords: 'trail sparks explosion splash death collision fireworks',
  settings: {
    source: channel.particles('Another simulation, or any other particles.'),
    when: channel.choice('When each of them emits.', ['always', ...EVENT_KINDS]),
    rate: {
      ...timing.rate,
      initial: 10,
      help: 'Particles a second from each, for `always`.',
      usedIf: { when: ['always'] },
    },
    count: channel.integer('Particles for each event.', {
      default: 20,
      range: [0, Infinity],
      usedIf: { when: EVENT_KINDS },
    }),
  },
  inputs: launchInputs(Math.PI),
  passes: [
    {
      ...emitting,
      writes: ['heading', 'color'] as const,
      run({ when, rate, count }, step) {
        const { source } = step.after;
        if (!source || step.isStart) return;
        if (when === 'always') return trail(source, rate, step);
        for (const frame of source.frames(step.start, step.end)) {
          for (const event of eventsOf(frame, when)) emitFrom(event, count, step);
        }
      },
    },
    launch,
  ],
});

/** Each parent has a phase of its own, so that they do not all emit in the same step. */
function trail(source: Particles, rate: number, step: ScriptStep): void {
  const cloud = source.cloud();
  const duration = step.end - step.start;
  const before = step.carry;
  const after = before + rate * duration;
  step.carry = after;
  const pos = vectorOf(cloud, 'pos');
  const vel = vectorOf(cloud, 'vel');
  const color = vectorOf(cloud, 'color', 'RGB');
  const rates = cloud.columns.get('rate');
  const births = cloud.columns.get(BORN);
  for (let parent = 0; parent < cloud.count; parent++) {
    const factor = rates?.[parent] ?? 1;
    const phase = random(cloud.ids[parent]) as number;
    const from = before * factor + phase;
    const to = after * factor + phase;
    for (let due = Math.floor(from) + 1; due <= to; due++) {
      const share = (due - from) / (to - from);
      // How long ago it was due at a steady rate, plus a correction for a rate that varies within the step.
      const ago =
        (duration * (to - due)) / (to - from) + duration * (share - step.timeShare(share));
      if (step.end - ago < (births?.[parent] ?? -Infinity)) continue;
      const velocity = Float32Array.from(UP, (_, axis) => vel?.[axis][parent] ?? 0);
      const event = {
        time: step.end - ago,
        pos: velocity.map((speed, axis) => (pos?.[axis][parent] ?? 0) - speed * ago),
        vel: velocity,
        color: velocity.map((_, part) => color?.[part][parent] ?? 1),
      };
      if (!emitFrom(event, 1, step)) return;
    }
  }
}

/** Children take their parent's colour, and its direction as theirs. Says whether there was room. */
function emitFrom(event: ParticleEvent, count: number, step: ScriptStep): boolean {
  const [first, end] = step.add(count);
  const heading = event.vel.some(Boolean) ? event.vel : UP;
  step.births().fill(Math.max(step.start, Math.min(step.end, event.time)), first, end);
  for (const [feature, value] of [
    ['pos', event.pos],
    ['vel', event.vel],
    ['color', event.color],
    ['heading', heading],
  ] as const) {
    step.columns(feature).forEach((column, part) => column.fill(value[part], first, end));
  }
  return end - first === count;
}
