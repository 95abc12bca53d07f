// Curves are polygons of a mesh, so whatever moves, copies or deforms a mesh serves them too.

import {
  channel,
  checkGeometry,
  CLOSED,
  createGeometry,
  defineNode,
  KIND,
  sequence,
  vec,
} from 'rigwire/kit';
import type { Geometry, Vec } from 'rigwire/kit';
import { positive, primitive, tucked } from '../geometry/operation.ts';

const curve = {
  ...primitive,
  category: 'Curves',
  outputs: { geometry: channel.geometry('The curve.') },
};
const closed = channel.boolean('Whether it comes back to its start.');
const place = { unit: 'distance' } as const;
/** With this many spans to a turn, a circle is round to a ten-millionth. */
const SPANS = 16;

function curveOf(
  controls: readonly Vec[],
  kind: number,
  isClosed: boolean,
): { geometry: Geometry | null } {
  if (controls.length < 2) return { geometry: null };
  const points = Float32Array.from(controls.flat());
  const { length } = controls;
  return {
    geometry: checkGeometry(
      createGeometry({
        points,
        corners: sequence(length),
        starts: length,
        kinds: kind + (isClosed ? CLOSED : 0),
      }),
    ),
  };
}

function parsePoints(text: string): Vec[] {
  return text.split(/[,;\n]/).flatMap((entry, at) => {
    const numbers = entry.split(/\s+/).filter(Boolean).map(Number);
    if (numbers.length && (numbers.length !== 3 || !numbers.every(Number.isFinite)))
      throw new Error(
        `point ${at + 1} is ${JSON.stringify(entry.trim().slice(0, 40))}, and should be three numbers`,
      );
    return numbers.length ? [numbers] : [];
  });
}

defineNode({
  ...curve,
  type: 'polyline',
  label: 'Polyline',
  pairLabel: 'Polyline',
  help: 'A line through points: straight from one to the next, or smooth.',
  keywords: 'curve path spline catmull rom',
  inputs: {
    points: channel.string('Three numbers each, with commas between them.', {
      default: '-1 0 0, 0 0 -1, 1 0 0',
    }),
    through: channel.ordered(channel.matrix("Items' world matrices, in the place of `points`.")),
    smooth: channel.boolean('Makes it a Catmull-Rom spline.'),
    closed,
  },
  evaluate: ({ points, through, smooth, closed }) =>
    curveOf(
      through.length ? through.map((matrix) => matrix.slice(12, 15)) : parsePoints(points),
      smooth ? KIND.spline : KIND.polyline,
      closed,
    ),
});

defineNode({
  ...curve,
  type: 'bezier',
  label: 'Bézier',
  pairLabel: 'Bézier curve',
  help: 'A Bézier curve: one span from its four points, or any number through items.',
  keywords: 'bezier curve path spline',
  inputs: {
    start: channel.vector('Where it starts.', { ...place, default: [-1, 0, 0] }),
    startHandle: channel.vector('What it sets off toward.', { ...place, default: [-1, 0, -1] }),
    endHandle: channel.vector('What it arrives from.', { ...place, default: [1, 0, 1] }),
    end: channel.vector('Where it ends.', { ...place, default: [1, 0, 0] }),
    through: channel.ordered(
      channel.matrix(
        "Items' world matrices, in the place of those four. Each Z axis is a handle.",
        tucked,
      ),
    ),
    closed: { ...closed, ...tucked },
  },
  evaluate({ start, startHandle, endHandle, end, through, closed }) {
    // Each knot is a handle, a point and a handle.
    const knots = through.length
      ? through.flatMap((matrix) => [-1, 0, 1].map((side) => vec.point(matrix, [0, 0, side])))
      : [
          vec.sub(vec.scale(start, 2), startHandle),
          start,
          startHandle,
          endHandle,
          end,
          vec.sub(vec.scale(end, 2), endHandle),
        ];
    return curveOf(
      closed ? [...knots.slice(1), knots[0]] : knots.slice(1, -1),
      KIND.bezier,
      closed,
    );
  },
});

/** It starts on X, and goes counterclockwise as seen from above. */
function winding(radius: number, turns: number, height: number): Vec[] {
  const spans = Math.max(1, Math.ceil(Math.abs(turns) * SPANS));
  const step = (2 * Math.PI * turns) / spans;
  const reach = (4 / 3) * Math.tan(step / 4);
  return Array.from({ length: spans + 1 }, (_, knot) => {
    const cosine = Math.cos(knot * step);
    const sine = Math.sin(knot * step);
    const point = [radius * cosine, (height * knot) / spans, -radius * sine];
    const handle = [
      -radius * sine * reach,
      (height / spans) * (step ? reach / step : 1 / 3),
      -radius * cosine * reach,
    ];
    return [vec.sub(point, handle), point, vec.add(point, handle)];
  })
    .flat()
    .slice(1, -1);
}

const radius = channel.distance('From the axis to the curve.', { ...positive, default: 1 });

defineNode({
  ...curve,
  type: 'circle',
  label: 'Circle',
  pairLabel: 'Circle',
  help: 'A circle about Y, or an arc of one. It starts on X, and goes counterclockwise as seen from above.',
  keywords: 'curve ring arc profile',
  inputs: {
    radius,
    arc: channel.angle('Less than a whole turn leaves it open.', {
      default: 2 * Math.PI,
      range: [0, 2 * Math.PI],
    }),
  },
  evaluate({ radius, arc }) {
    const controls = winding(radius, arc / (2 * Math.PI), 0);
    const isWhole = arc >= 2 * Math.PI;
    return curveOf(isWhole ? controls.slice(0, -1) : controls, KIND.bezier, isWhole);
  },
});

defineNode({
  ...curve,
  type: 'helix',
  label: 'Helix',
  pairLabel: 'Helix',
  help: 'A curve that winds up around Y.',
  keywords: 'curve spiral spring coil screw',
  inputs: {
    radius: { ...radius, initial: 0.5 },
    height: channel.distance('How far it rises.', { default: 1 }),
    turns: channel.float('Negative ones make it left-handed.', {
      default: 3,
      range: [-5000, 5000],
      softRange: [-12, 12],
    }),
  },
  evaluate: ({ radius, height, turns }) =>
    curveOf(winding(radius, turns, height), KIND.bezier, false),
});
