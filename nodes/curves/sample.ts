// Curves as lines and as points.

import {
  channel,
  checkSize,
  createCloud,
  curvesOf,
  defineNode,
  defineSource,
  polylinesOf,
  quaternionFromAxes,
  vectorOf,
  type Curve,
} from 'rigwire/kit';
import { alongCurves, interpolated, particlesOn, type CurveSite } from '../../src/api/internal.ts';
import { positive } from '../geometry/operation.ts';
import { axesOn, curve, upward } from './path.ts';

export const sampling = {
  angle: channel.angle('The most that the curve turns from one point to the next.', {
    default: Math.PI / 18,
    range: [Math.PI / 1800, Math.PI],
  }),
  spacing: channel.distance('The most that it runs between them. 0 is no limit.', {
    ...positive,
    tucked: true,
  }),
};

defineNode({
  type: 'sampleCurve',
  label: 'Sample curve',
  category: 'Curves',
  help: 'Turns curves into polylines, with more points where they bend more. A closed one can become a face.',
  keywords: 'resample tessellate freeze fill',
  inputs: {
    source: channel.geometry('The curves.'),
    ...sampling,
    fill: channel.boolean('Makes a face of each closed curve.'),
  },
  outputs: { geometry: channel.geometry('The polylines.') },
  evaluate: ({ source, angle, spacing, fill }) => ({
    geometry: source && polylinesOf(source, angle, spacing, fill),
  }),
});

defineSource({
  type: 'curvePoints',
  label: 'Curve points',
  category: 'Particles',
  help: 'Particles at even distances along curves, each with its Z along the curve.',
  keywords: 'points source path along',
  inputs: {
    curve,
    amount: channel.integer('How many on each curve.', {
      default: 20,
      range: [0, 1_000_000],
      softRange: [0, 200],
    }),
    follows: upward,
  },
  particles({ curve, amount, follows }) {
    if (!curve) return null;
    const paths = curvesOf(curve);
    checkSize(paths.length * amount);
    const cloud = createCloud(paths.length * amount, { orient: 'XYZW' });
    const columns = [
      ...(vectorOf(cloud, 'pos') ?? []),
      ...(vectorOf(cloud, 'orient', 'XYZW') ?? []),
    ];
    const pathOf = (index: number): Curve => paths[Math.floor(index / amount)];
    const parameters = new Float64Array(cloud.count);
    for (let index = 0; index < cloud.count; index++) {
      const path = pathOf(index);
      const fraction = (index % amount) / (amount - Number(!path.isClosed) || 1);
      parameters[index] = path.parameterAt(fraction);
      const point = path.at(parameters[index]);
      const numbers = [...point.position, ...quaternionFromAxes(axesOn(point, follows))];
      columns.forEach((column, at) => (column[index] = numbers[at] as number));
    }
    const { geometry } = curve;
    const siteOf = (parameter: number, index: number): CurveSite => ({
      polygon: pathOf(index).polygon,
      parameter,
    });
    return particlesOn(curve, cloud, (map) => {
      const stencil = alongCurves(geometry.polygons, Array.from(parameters, siteOf));
      return interpolated(geometry, map, cloud.count, stencil);
    });
  },
});
