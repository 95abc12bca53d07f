// Emitters that fill a surface or a volume.

import { channel, defineFilter, locator, samplerOf } from 'rigwire/kit';
import {
  emitSteadily,
  emitter,
  emitting,
  FIRST_DRAW,
  launch,
  launchInputs,
  meshVolumes,
  timing,
  UP,
} from './emission.ts';

/** Rejection sampling: how often a point is drawn again when it falls outside the volume. */
const ATTEMPTS = 1000;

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
      run(settings, step) {
        const { surface } = settings;
        const sampler = surface && samplerOf(surface);
        if (!surface || !sampler?.area) return;
        const poses = [step.before, settings, step.after].map(
          (moment) => (moment.surface ?? surface).matrix,
        );
        emitSteadily(settings, step, poses, (index) =>
          sampler.pick((draw) => step.random(index, FIRST_DRAW + draw)),
        );
      },
    },
    launch,
  ],
});

const SHAPES: Record<string, (x: number, y: number, z: number) => boolean> = {
  box: () => true,
  sphere: (x, y, z) => x * x + y * y + z * z <= 1,
  cylinder: (x, _, z) => x * x + z * z <= 1,
};

defineFilter({
  ...emitter,
  type: 'volumeEmitter',
  label: 'Volume emitter',
  help: 'Fills a shape with particles, evenly.',
  keywords: 'box cloud rain snow',
  extends: locator,
  load: async () => void (await import('./mesh-volume.ts')),
  needsLoad: ({ links }) => links.has('surface') && !meshVolumes.solidOf,
  outline: { shape: 'shape', size: 'radius' },
  settings: {
    ...timing,
    shape: channel.choice('What it fills.', Object.keys(SHAPES), { replacedBy: 'surface' }),
    radius: channel.distance('From its centre to its sides.', {
      default: 0.5,
      range: [0, Infinity],
      replacedBy: 'surface',
    }),
    surface: channel.surface('A closed mesh to fill in place of the shape.', { tucked: true }),
  },
  inputs: launchInputs(Math.PI, 0),
  passes: [
    {
      ...emitting,
      run(settings, step) {
        const { surface, shape, radius } = settings;
        const solid = surface && meshVolumes.solidOf!(surface);
        const moments = [step.before, settings, step.after];
        const poses = moments.map((moment) => moment.surface?.matrix ?? moment.worldMatrix);
        emitSteadily(settings, step, poses, (index) => {
          for (let draw = FIRST_DRAW; ; draw += 3) {
            const unit = [0, 1, 2].map((axis) => 2 * step.random(index, draw + axis) - 1);
            const point = solid ? solid.within(unit) : unit.map((x) => x * radius);
            if (solid ? solid.contains(point) : SHAPES[shape](unit[0], unit[1], unit[2]))
              return { point, normal: UP };
            if (draw > 3 * ATTEMPTS)
              throw new Error('a volume emitter finds no inside in its mesh');
          }
        });
      },
    },
    launch,
  ],
});
