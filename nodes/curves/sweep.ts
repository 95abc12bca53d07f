import {
  channel,
  checkGeometry,
  checkSize,
  createGeometry,
  curvesOf,
  defineNode,
  mergeGeometry,
  sampleByAngle,
  smoothed,
  vec,
} from 'rigwire/kit';
import type { Curve, Geometry, Vec } from 'rigwire/kit';
import { withCurveData, type CurveSite } from '../../src/api/internal.ts';
import { positive, tucked } from '../geometry/operation.ts';
import { axesOn, upward } from './path.ts';
import { sampling } from './sample.ts';

/** Across and up, counterclockwise if it is closed. */
interface Outline {
  readonly points: readonly Vec[];
  readonly isClosed: boolean;
  /** Where each point lies on the profile, if one is linked. */
  readonly sites: readonly CurveSite[];
}

/** One outline, swept along one path. It has a ring of points at each site. */
interface Tube {
  readonly mesh: Geometry;
  readonly outline: Outline;
  readonly sites: readonly CurveSite[];
}

interface Settings extends Record<'angle' | 'spacing' | 'twist' | 'taper', number> {
  readonly caps: boolean;
  readonly follows: string;
}

/** A profile is seen along the axis that it is flattest on. Seen from above, −Z is up. */
function outlinesOf(geometry: Geometry, angle: number): Outline[] {
  const paths = curvesOf({ geometry });
  const extents = [0, 1, 2].map((axis) => {
    const all = paths.flatMap(({ controls }) => controls.map((point) => point[axis]));
    return (
      all.reduce((a, b) => Math.max(a, b), -Infinity) -
      all.reduce((a, b) => Math.min(a, b), Infinity)
    );
  });
  const flattest = extents.lastIndexOf(Math.min(...extents));
  return paths.map((path) => {
    const parameters = sampleByAngle(path, angle).slice(0, path.isClosed ? -1 : undefined);
    const points = parameters
      .map((parameter) => path.positionAt(parameter))
      .map(
        ([x, y, z]) =>
          [
            [-z, y],
            [x, -z],
            [x, y],
          ][flattest],
      );
    const area = points.reduce(
      (sum, [x, y], at) =>
        sum + x * points[(at + 1) % points.length][1] - y * points[(at + 1) % points.length][0],
      0,
    );
    const sites = parameters.map((parameter) => ({ polygon: path.polygon, parameter }));
    if (path.isClosed && area < 0) {
      points.reverse();
      sites.reverse();
    }
    return { points, sites, isClosed: path.isClosed };
  });
}

function sweep(
  path: Curve,
  outline: Outline,
  { angle, spacing, twist, taper, caps, follows }: Settings,
): Tube {
  const limits = [spacing, twist && (path.length * angle) / Math.abs(twist)].filter(Boolean);
  const parameters = sampleByAngle(path, angle, limits.length && Math.min(...limits));
  const size = outline.points.length;
  const rings = parameters.length - Number(path.isClosed);
  const columns = size - Number(!outline.isClosed);
  checkSize(4 * columns * parameters.length);

  const fractions = parameters.map((parameter) => path.fractionAt(parameter));
  const points = parameters.slice(0, rings).flatMap((parameter, ring) => {
    const here = path.at(parameter);
    const [across, up, ahead] = axesOn(here, follows, twist * fractions[ring]);
    // At a corner the ring lies in the plane that halves it, so the walls keep their thickness.
    const behind = parameter || path.isClosed ? path.tangentAt((parameter || 1) - 1e-9) : ahead;
    const halfway = vec.unit(vec.add(ahead, behind), ahead);
    const scale = 1 + (taper - 1) * fractions[ring];
    return outline.points.flatMap(([x, y]) => {
      const offset = vec.add(vec.scale(across, x * scale), up, y * scale);
      return vec.add(
        vec.add(here.position, offset),
        ahead,
        -vec.dot(offset, halfway) / Math.max(vec.dot(ahead, halfway), 0.2),
      );
    });
  });

  const corners: number[] = [];
  const starts = [0];
  const uvs: number[] = [];
  const addCorner = (ring: number, side: number): void => {
    corners.push((ring % rings) * size + (side % size));
    uvs.push(side / columns, 1 - fractions[ring]);
  };
  for (let ring = 0; ring + 1 < parameters.length; ring++) {
    for (let side = 0; side < columns; side++) {
      for (const [ahead, around] of [
        [0, 0],
        [0, 1],
        [1, 1],
        [1, 0],
      ])
        addCorner(ring + ahead, side + around);
      starts.push(corners.length);
    }
  }
  for (const ring of caps && outline.isClosed && !path.isClosed ? [0, rings - 1] : []) {
    for (let side = 0; side < size; side++) addCorner(ring, ring ? side : size - 1 - side);
    starts.push(corners.length);
  }
  const mesh = createGeometry({
    points: Float32Array.from(points),
    corners: Uint32Array.from(corners),
    starts: Uint32Array.from(starts),
    maps: [{ kind: 'uv', name: 'uv', domain: 'corner', values: Float32Array.from(uvs) }],
  });
  const sites = parameters
    .slice(0, rings)
    .map((parameter) => ({ polygon: path.polygon, parameter }));
  return { mesh, outline, sites };
}

defineNode({
  type: 'sweep',
  label: 'Sweep',
  category: 'Curves',
  help: 'Draws a profile along curves: a tube, unless another is linked.',
  keywords: 'extrude along curve tube pipe loft rail',
  inputs: {
    path: channel.geometry('The curves to go along.'),
    profile: channel.geometry('A flat curve or face, in any of the three main planes.'),
    radius: channel.distance('Of the tube.', {
      ...positive,
      default: 0.1,
      softRange: [0, 1],
      replacedBy: 'profile',
    }),
    sides: channel.integer('Of the tube.', {
      default: 16,
      range: [3, 1024],
      softRange: [3, 64],
      replacedBy: 'profile',
    }),
    taper: channel.percent('Its size at the end.', { ...positive, default: 1, softRange: [0, 2] }),
    twist: channel.angle('Over the whole length. A closed path needs whole turns.', tucked),
    caps: channel.boolean('Whether its ends are closed.', { ...tucked, default: true }),
    follows: { ...upward, ...tucked },
    ...sampling,
    angle: { ...sampling.angle, ...tucked },
  },
  outputs: { geometry: channel.geometry('The swept shape.') },
  evaluate({ path, profile, radius, sides, ...settings }) {
    if (!path) return { geometry: null };
    const round = Array.from({ length: sides }, (_, side) =>
      [Math.cos, Math.sin].map((wave) => radius * wave((2 * Math.PI * side) / sides)),
    );
    const outlines = profile
      ? outlinesOf(profile, settings.angle)
      : [{ points: round, isClosed: true, sites: [] }];
    let corners = 0;
    const tubes = curvesOf({ geometry: path }).flatMap((curve) =>
      outlines.map((outline) => {
        const tube = sweep(curve, outline, settings);
        corners += tube.mesh.polygons.corners.length;
        checkSize(corners);
        return tube;
      }),
    );
    const bare = checkGeometry(mergeGeometry(tubes.map(({ mesh }) => mesh)));
    let geometry = withCurveData(bare, path, () =>
      tubes.flatMap(({ sites, outline }) =>
        sites.flatMap((site) => outline.points.map(() => site)),
      ),
    );
    if (profile)
      geometry = withCurveData(geometry, profile, () =>
        tubes.flatMap(({ sites, outline }) => sites.flatMap(() => outline.sites)),
      );
    return { geometry: smoothed(geometry, Math.max(0.7, 1.5 * settings.angle)) };
  },
});
