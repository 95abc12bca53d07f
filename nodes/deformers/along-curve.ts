import { channel, defineDeformer, vec, type Vec } from 'rigwire/kit';
import { axesOn, curve, index, pathOf, travel, upward } from '../curves/path.ts';
import { AXES } from '../geometry/operation.ts';
import { deformer } from './simple.ts';

/** A mesh with more different heights than this takes its frames from a table of so many. */
const FRAMES = 2048;

defineDeformer({
  ...deformer,
  type: 'curveDeformer',
  label: 'Curve deformer',
  help: "Lays one of the mesh's own axes along a curve.",
  keywords: 'along path spline warp',
  inputs: {
    curve,
    axis: channel.choice('The axis that follows the curve.', AXES, { default: 'Y' }),
    offset: channel.distance("How far along the curve the mesh's lowest point lies."),
    stretch: channel.boolean('Makes the mesh as long as the curve.'),
    roll: channel.angle('A turn about the curve.', { tucked: true }),
    follows: { ...upward, tucked: true },
    index,
  },
  place: ({ curve, axis, offset, stretch, roll, follows, index }, within) =>
    [
      curve?.geometry,
      curve ? within(curve.matrix) : [],
      AXES.indexOf(axis),
      offset,
      stretch,
      roll,
      follows,
      index,
    ] as const,
  displace({ points }, [geometry, matrix, axis, offset, stretch, roll, follows, index]) {
    if (!geometry || !points.length) return points;
    const path = pathOf({ geometry, matrix }, index);
    const heights = new Set<number>();
    let low = Infinity;
    let high = -Infinity;
    for (let at = axis; at < points.length; at += 3) {
      low = Math.min(low, points[at]);
      high = Math.max(high, points[at]);
      if (heights.size <= FRAMES) heights.add(points[at]);
    }
    const scale = stretch && high > low ? path.length / (high - low) : 1;
    const frameAt = (height: number): Vec => {
      const point = travel(path, offset + (height - low) * scale);
      const [side, up] = axesOn(point, follows, roll);
      // The mesh's Y stays up where it can, and the axes stay right-handed.
      return [
        ...point.position,
        ...[
          [up, vec.scale(side, -1)],
          [vec.scale(up, -1), side],
          [side, up],
        ][axis].flat(),
      ];
    };
    const exact =
      heights.size <= FRAMES
        ? new Map([...heights].map((height) => [height, frameAt(height)]))
        : undefined;
    const table = exact
      ? []
      : Array.from({ length: FRAMES + 1 }, (_, at) => frameAt(low + ((high - low) * at) / FRAMES));

    const result = new Float32Array(points.length);
    for (let at = 0; at < points.length; at += 3) {
      const place = exact
        ? 0
        : Math.min(((points[at + axis] - low) / (high - low)) * FRAMES, FRAMES - 1e-9);
      const before = exact?.get(points[at + axis]) ?? table[Math.floor(place)];
      const after = exact ? before : table[Math.floor(place) + 1];
      const first = points[at + ((axis + 1) % 3)],
        second = points[at + ((axis + 2) % 3)];
      for (let part = 0; part < 3; part++) {
        const from = before[part] + first * before[3 + part] + second * before[6 + part];
        const to = after[part] + first * after[3 + part] + second * after[6 + part];
        result[at + part] = from + (place % 1) * (to - from);
      }
    }
    return result;
  },
});
