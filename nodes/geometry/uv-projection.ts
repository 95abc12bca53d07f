import {
  boundsOfGeometry,
  byCorner,
  channel,
  countOf,
  defineNode,
  findMap,
  invertMatrix,
  marksOf,
  polygonNormalsOf,
  vec,
  withMap,
  withoutMaps,
} from 'rigwire/kit';
import type { Geometry, Vec } from 'rigwire/kit';
import { AXES, operation, selection, source, tucked } from './operation.ts';

/** A point as seen from the positive end of an axis: right, down and towards the eye. */
const seenAlong = ([x, y, z]: Vec, axis: number): Vec =>
  [
    [-z, -y, x],
    [x, z, y],
    [x, -y, z],
  ][axis];

/** No U at all on the axis itself. */
const aroundOf = ([right, down]: Vec): number =>
  Math.hypot(right, down) > 1e-6 ? 0.5 + Math.atan2(right, down) / (2 * Math.PI) : NaN;

/** Each takes a point of the box from −0.5 to 0.5. */
const PROJECTIONS: Record<string, (point: Vec, axis: number, normal: Vec) => Vec> = {
  planar: (point, axis) => seenAlong(point, axis).map((x) => x + 0.5),
  cylindrical: (point, axis) => [aroundOf(seenAlong(point, axis)), 0.5 - point[axis]],
  spherical: (point, axis) => [
    aroundOf(seenAlong(point, axis)),
    Math.acos(vec.unit(point)[axis]) / Math.PI,
  ],
  box(point, _, normal) {
    const axis = normal.map(Math.abs).indexOf(Math.max(...normal.map(Math.abs)));
    const [right, down] = seenAlong(point, axis);
    const side = Math.sign(normal[axis]);
    return axis === 1 ? [0.5 + right, 0.5 + side * down] : [0.5 + side * right, 0.5 + down];
  },
};

function fitting(geometry: Geometry): Vec {
  const { min, max } = boundsOfGeometry(geometry);
  const [x, y, z] = vec.sub(max, min).map((size) => size || 1);
  return [x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0, ...vec.scale(vec.add(min, max), 0.5), 1];
}

/** A polygon across the seam goes on past 1, and a corner on the axis takes the mean of the others. */
function unwound(us: readonly number[]): number[] {
  const known = us.filter((u) => u >= 0);
  const isAcross = Math.max(...known) - Math.min(...known) > 0.5;
  const joined = (u: number): number => (isAcross && u < 0.5 ? u + 1 : u);
  const mean = known.reduce((sum, u) => sum + joined(u), 0) / known.length || 0;
  return us.map(
    (u) =>
      (u >= 0 ? joined(u) : mean) - Number(isAcross && Math.min(...known.map(joined)) > 1 - 1e-6),
  );
}

defineNode({
  ...operation,
  type: 'uvProjection',
  label: 'UV projection',
  help: 'Gives polygons UVs, by projecting from a box around the shape.',
  keywords: 'unwrap mapping texture coordinates',
  inputs: {
    source,
    projection: channel.choice('From what.', Object.keys(PROJECTIONS)),
    axis: channel.choice('The axis that it goes along or around.', AXES, {
      default: 'Y',
      usedIf: { projection: ['planar', 'cylindrical', 'spherical'] },
    }),
    repeat: channel.vector2('How often the picture fits.', { default: [1, 1] }),
    box: channel.optional(
      channel.matrix(
        'Places a box of size 1, in the place of the one that fits the shape.',
        tucked,
      ),
    ),
    map: channel.string('The UV map. The first two are drawn.', { ...tucked, default: 'uv' }),
    selection: { ...selection, ...tucked },
  },
  evaluate({ source, projection, axis, repeat, box, map, selection }) {
    if (!source) return { geometry: null };
    const {
      points,
      polygons: { starts, corners },
    } = source;
    const inward = invertMatrix(box[0] ?? fitting(source)) as Vec;
    const old = findMap(source, 'uv', map);
    const values = old
      ? byCorner(source, old).slice()
      : new Float32Array(2 * countOf(source, 'corner'));
    marksOf(source, selection, 'polygon').forEach((isChosen, polygon) => {
      if (!isChosen) return;
      const own = vec.at(polygonNormalsOf(source), polygon);
      const normal = box.length ? vec.normal(inward, own) : own;
      const uvs = Array.from(corners.subarray(starts[polygon], starts[polygon + 1]), (point) =>
        PROJECTIONS[projection](
          vec.point(inward, vec.at(points, point)),
          AXES.indexOf(axis),
          normal,
        ),
      );
      const us = uvs.map(([u]) => u);
      (/ical$/.test(projection) ? unwound(us) : us).forEach((u, at) =>
        values.set([u * repeat[0], uvs[at][1] * repeat[1]], 2 * (starts[polygon] + at)),
      );
    });
    return {
      geometry: withMap(withoutMaps(source, 'tangent'), {
        kind: 'uv',
        name: map,
        domain: 'corner',
        values,
      }),
    };
  },
});
