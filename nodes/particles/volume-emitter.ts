import { channel, defineFilter, locator } from 'rigwire/kit';
import type { ThreadedStep } from '../../src/api/internal.ts';
import { emitter, emitting, launch, launchInputs, timing } from './emission.ts';
import { defineEmission, emitSteadily } from './steady-emission.ts';
import { meshVolumes, volumeFinder } from './volumes.ts';

const SHAPES = ['box', 'sphere', 'cylinder'];

const fromShape = defineEmission(
  2048,
  volumeFinder(({ shape, radius }: { shape: string; radius: number }, point: Float64Array) => {
    const x = point[0];
    const y = shape === 'sphere' ? point[1] : 0;
    const z = point[2];
    for (let axis = 0; axis < 3; axis++) point[axis] *= radius;
    return shape === 'box' || x * x + y * y + z * z <= 1;
  }),
);

defineFilter({
  ...emitter,
  type: 'volumeEmitter',
  label: 'Volume emitter',
  help: 'Fills a shape with particles, evenly.',
  keywords: 'box cloud rain snow',
  extends: locator,
  load: async () => void (await import('./mesh-volume.ts')),
  needsLoad: ({ links }) => links.has('surface') && !meshVolumes.emission,
  outline: { shape: 'shape', size: 'radius' },
  settings: {
    ...timing,
    shape: channel.choice('What it fills.', SHAPES, { replacedBy: 'surface' }),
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
      run(settings, step: ThreadedStep<typeof settings>) {
        const { surface, shape, radius } = settings;
        const moments = [step.before, settings, step.after];
        const poses = moments.map((moment) => moment.surface?.matrix ?? moment.worldMatrix);
        const tree = surface && meshVolumes.treeOf!(surface);
        const hasInside = tree
          ? emitSteadily(settings, step, {
              emission: meshVolumes.emission!,
              shape: step.workspace.keep(tree),
              poses,
            })
          : emitSteadily(settings, step, { emission: fromShape, shape: { shape, radius }, poses });
        if (!hasInside) throw new Error('a volume emitter finds no inside in its mesh');
      },
    },
    launch,
  ],
});
