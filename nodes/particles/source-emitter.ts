import { channel, defineFilter, EVENT_KINDS } from 'rigwire/kit';
import type { ThreadedStep } from '../../src/api/internal.ts';
import { emitter, emitting, launch, launchInputs, timing } from './emission.ts';
import { emitFromEvents, emitTrails } from './offspring.ts';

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
      run(settings, step: ThreadedStep<typeof settings>) {
        const { when, rate, count } = settings;
        const { source } = step.after;
        if (!source || step.isStart) return;
        if (when === 'always') emitTrails(source, rate, step);
        else emitFromEvents(source, when, count, step);
      },
    },
    launch,
  ],
});
