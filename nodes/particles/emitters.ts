import { channel, combine, defineFilter, locator } from 'rigwire/kit';
import type { ThreadedStep } from '../../src/api/internal.ts';
import { emitter, emitting, launch, launchInputs, timing } from './emission.ts';
import { defineEmission, emitSteadily } from './steady-emission.ts';

/** All are born at its origin. */
const emission = defineEmission(4096, () => {});

defineFilter({
  ...emitter,
  type: 'radialEmitter',
  label: 'Radial emitter',
  help: 'Sends particles out from a point, all around or in a cone about its Y axis.',
  keywords: 'fountain spray particles',
  shownBy: 'particleSim',
  pairLabel: 'Particles',
  extends: locator,
  outline: { shape: 'arrow' },
  settings: timing,
  inputs: {
    ...launchInputs(Math.PI),
    radius: channel.distance('How far from its centre they start.', { tucked: true }),
  },
  passes: [
    {
      ...emitting,
      run(settings, step: ThreadedStep<typeof settings>) {
        const poses = [step.before, settings, step.after].map(({ worldMatrix }) => worldMatrix);
        emitSteadily(settings, step, { emission, shape: null, poses });
      },
    },
    launch,
    {
      kind: 'newParticle',
      isOwn: true,
      compute: ({ radius }, { pos, heading }) => ({ pos: combine([pos, heading], [1, radius]) }),
    },
  ],
});
