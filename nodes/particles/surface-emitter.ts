import { channel, defineFilter, samplerOf } from 'rigwire/kit';
import { findSurfaceSpot, portable } from '../../src/api/internal.ts';
import type { AreaTable, ThreadedStep } from '../../src/api/internal.ts';
import { emitter, emitting, launch, launchInputs, timing } from './emission.ts';
import { defineEmission, emitSteadily, type SpotFinder } from './steady-emission.ts';

const fromSurface = defineEmission(
  1024,
  portable((findSpot): SpotFinder<AreaTable> => {
    const draws = new Float64Array(3);
    return (table, random, point, normal) => {
      for (let draw = 0; draw < 3; draw++) draws[draw] = random(draw);
      findSpot(table, draws, point, normal);
    };
  }, findSurfaceSpot),
);

defineFilter({
  ...emitter,
  type: 'surfaceEmitter',
  label: 'Surface emitter',
  help: 'Sends particles off a mesh along its normals, evenly over its area.',
  settings: { surface: channel.surface("A mesh's surface."), ...timing },
  inputs: launchInputs(0),
  passes: [
    {
      ...emitting,
      run(settings, step: ThreadedStep<typeof settings>) {
        const { surface } = settings;
        const sampler = surface && samplerOf(surface);
        if (!surface || !sampler?.area) return;
        const poses = [step.before, settings, step.after].map(
          (moment) => (moment.surface ?? surface).matrix,
        );
        const shape = step.workspace.keep(sampler.table);
        emitSteadily(settings, step, { emission: fromSurface, shape, poses });
      },
    },
    launch,
  ],
});
