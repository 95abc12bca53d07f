// Curves in simulations.

import { channel, closestOn, curvesOf, defineFilter, scaleVector, vec } from 'rigwire/kit';
import { findCurveSpot, packCurves, type ThreadedStep } from '../../src/api/internal.ts';
import { emitter, emitting, launch, launchInputs, timing } from '../particles/emission.ts';
import { defineEmission, emitSteadily } from '../particles/steady-emission.ts';
import { curve } from './path.ts';

const emission = defineEmission(256, findCurveSpot);

defineFilter({
  ...emitter,
  type: 'curveEmitter',
  label: 'Curve emitter',
  help: 'Sends particles off curves, evenly over their length. With no spread they leave along the curve.',
  keywords: 'path line',
  settings: { curve, ...timing },
  inputs: launchInputs(Math.PI),
  passes: [
    {
      ...emitting,
      run(settings, step: ThreadedStep<typeof settings>) {
        const { curve } = settings;
        const curves = curve && packCurves(curvesOf({ geometry: curve.geometry }));
        if (!curve || !curves?.ends.at(-1)) return;
        const poses = [step.before, settings, step.after].map(
          (moment) => (moment.curve ?? curve).matrix,
        );
        const shape = step.workspace.keep(curves);
        emitSteadily(settings, step, { emission, shape, poses, isTangent: true });
      },
    },
    launch,
  ],
});

const newtons = { softRange: [-50, 50] } as const;

defineFilter({
  type: 'curveForce',
  label: 'Curve force',
  category: 'Forces',
  help: 'Pushes particles along the nearest curve, and holds them to it.',
  keywords: 'force path guide follow flow',
  settings: {
    curve,
    strength: channel.float('Along the curve, in newtons.', { ...newtons, default: 5 }),
    pull: channel.float('Towards it, in newtons for each metre away.', { ...newtons, default: 10 }),
    swirl: channel.float('Around it, in newtons.', newtons),
    radius: channel.distance('It fades to nothing at this distance. 0 is no limit.', {
      range: [0, Infinity],
    }),
  },
  inputs: {
    falloff: channel.percent('Scales it. Link a falloff to limit it to a region.', {
      default: 1,
      softRange: [0, 1],
    }),
  },
  passes: [
    {
      // The search is no kernel, so it hands its force to one, which the falloff can vary.
      kind: 'run',
      stage: 'derivative',
      writes: ['heading'],
      run({ curve, strength, pull, swirl, radius }, step, first, end) {
        const paths = curve ? curvesOf(curve) : [];
        const pos = step.columns('pos');
        const heading = step.columns('heading');
        for (let index = first; index < end; index++) {
          const point = pos.map((column) => column[index]);
          let force = [0, 0, 0] as readonly number[];
          let least = radius || Infinity;
          for (const path of paths) {
            const parameter = closestOn(path, point);
            const gap = vec.sub(path.positionAt(parameter), point);
            if (vec.length(gap) >= least) continue;
            least = vec.length(gap);
            const tangent = path.tangentAt(parameter);
            const whole = vec.add(
              vec.add(vec.scale(tangent, strength), gap, pull),
              vec.unit(vec.cross(gap, tangent)),
              swirl,
            );
            force = vec.scale(whole, radius ? 1 - least / radius : 1);
          }
          heading.forEach((column, axis) => (column[index] = force[axis]));
        }
      },
    },
    {
      kind: 'particle',
      stage: 'derivative',
      compute: ({ falloff }, { heading }) => ({ force: scaleVector(heading, falloff) }),
    },
  ],
});
