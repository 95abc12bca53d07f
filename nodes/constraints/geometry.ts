// Constraints to curves and surfaces.

import {
  channel,
  closestSite,
  defineNode,
  findMap,
  hitAt,
  quaternionBetween,
  requireMap,
  rotateVector,
  siteAtUv,
  sitesOf,
  translationOf,
  vec,
} from 'rigwire/kit';
import type { Hit, Vec } from 'rigwire/kit';
import { axesOn, curve, index, pathOf, travel, upward } from '../curves/path.ts';
import { axesAt, surface } from '../geometry/queries.ts';
import {
  blendFrames,
  CONSTRAINT,
  frameOf,
  matrixInput,
  tucked,
  turned,
  weight,
  withPosition,
} from './constraint.ts';

/** Part of the way to a position, and to a frame if there is one. The scale stays. */
function placed(matrix: Vec, share: number, position: Vec, axes?: Vec[]): { matrixOutput: Vec } {
  const [own, from] = [frameOf(matrix), translationOf(matrix) as Vec];
  const facing = axes ? turned(matrix, own, blendFrames(own, axes, share)) : matrix;
  return {
    matrixOutput: withPosition(facing, vec.add(from, vec.sub(position, from), share)) as Vec,
  };
}

defineNode({
  ...CONSTRAINT,
  type: 'pathConstraint',
  label: 'Path constraint',
  help: 'Moves an item along a curve, with its Z pointing the way.',
  keywords: 'follow curve track rail motion',
  inputs: {
    matrixInput,
    curve,
    percent: channel.percent('How far along, as a share of the length.', { softRange: [0, 1] }),
    offset: channel.distance('A further distance along it.'),
    weight,
    wrap: channel.boolean(
      'Whether an open curve starts again after its end. A closed one always does.',
      tucked,
    ),
    align: channel.boolean('Whether the item turns with the curve.', { ...tucked, default: true }),
    follows: { ...upward, ...tucked, initial: 'up' },
    roll: channel.angle('A turn about the curve.', tucked),
    index,
  },
  outputs: { ...CONSTRAINT.outputs, length: channel.distance("The curve's length.", tucked) },
  evaluate({ matrixInput, curve, percent, offset, weight, wrap, align, follows, roll, index }) {
    if (!curve) return { matrixOutput: matrixInput, length: 0 };
    const path = pathOf(curve, index);
    const { length } = path;
    const wanted = percent * length + offset;
    const within =
      wrap || path.isClosed
        ? wanted - length * Math.floor(wanted / length)
        : Math.min(Math.max(wanted, 0), length);
    const point = travel(path, within || 0);
    return {
      ...placed(
        matrixInput,
        weight,
        point.position,
        align ? axesOn(point, follows, roll) : undefined,
      ),
      length,
    };
  },
});

const onSurface = {
  weight,
  lift: channel.distance('How far off the surface it stays.'),
  align: channel.boolean("Whether the item's Y turns to the normal.", { default: true }),
};

defineNode({
  ...CONSTRAINT,
  type: 'geometryConstraint',
  label: 'Geometry constraint',
  help: 'Holds an item on a surface: where that is nearest, or at one of its points.',
  keywords: 'surface stick snap shrinkwrap rivet vertex',
  inputs: {
    matrixInput,
    surface,
    ...onSurface,
    point: channel.integer('The number of a point to ride on. At −1 it is the nearest place.', {
      default: -1,
      range: [-1, Infinity],
    }),
  },
  evaluate({ matrixInput, surface, weight, lift, align, point }) {
    if (!surface) return { matrixOutput: matrixInput };
    const { geometry, matrix } = surface;
    if (3 * point >= geometry.points.length)
      throw new Error(
        `there is no point ${point}: the mesh has ${geometry.points.length / 3}, from 0`,
      );
    const site = point < 0 ? closestSite(surface, translationOf(matrixInput) as Vec) : undefined;
    if (point < 0 && !site) return { matrixOutput: matrixInput };
    const { position, normal }: Pick<Hit, 'position' | 'normal'> = site
      ? hitAt(surface, site)
      : {
          position: vec.point(matrix, vec.at(geometry.points, point)),
          normal: vec.normal(matrix, vec.at(sitesOf(geometry, 'point').normals(), point)),
        };
    // The shortest turn keeps its heading.
    const own = frameOf(matrixInput);
    const axes = own.map((axis) => rotateVector(quaternionBetween(own[1], normal), axis) as Vec);
    return placed(matrixInput, weight, vec.add(position, normal, lift), align ? axes : undefined);
  },
});

defineNode({
  ...CONSTRAINT,
  type: 'uvConstraint',
  label: 'UV constraint',
  help: 'Pins an item to the place of a surface that has given UVs, with its X along U.',
  keywords: 'surface rivet follicle pin',
  inputs: {
    matrixInput,
    surface,
    uv: channel.vector2('From the top left. Off the map, it is the nearest place on it.', {
      label: 'UV',
      default: [0.5, 0.5],
    }),
    ...onSurface,
    map: channel.string('The UV map. Empty, it is the first.', tucked),
  },
  evaluate({ matrixInput, surface, uv, weight, lift, align, map }) {
    if (!surface) return { matrixOutput: matrixInput };
    const { geometry } = surface;
    const site = siteAtUv(
      geometry,
      (!map && findMap(geometry, 'uv')) || requireMap(geometry, 'uv', map || 'uv'),
      uv,
    );
    if (!site) return { matrixOutput: matrixInput };
    const hit = hitAt(surface, site);
    return placed(
      matrixInput,
      weight,
      vec.add(hit.position, hit.normal, lift),
      align ? axesAt(hit) : undefined,
    );
  },
});
