import { channel, combine, defineFilter, locator } from 'rigwire/kit';
import {
  emitSteadily,
  emitter,
  emitting,
  launch,
  launchInputs,
  posesOf,
  timing,
  UP,
} from './emission.ts';

const ORIGIN = { point: [0, 0, 0], normal: UP };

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
      run: (settings, step) => emitSteadily(settings, step, posesOf(settings, step), () => ORIGIN),
    },
    launch,
    {
      kind: 'newParticle',
      isOwn: true,
      compute: ({ radius }, { pos, heading }) => ({ pos: combine([pos, heading], [1, radius]) }),
    },
  ],
});
