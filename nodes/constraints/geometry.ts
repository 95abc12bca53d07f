// Constraints to surfaces.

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
import { surface } from '../geometry/queries.ts';
import { CONSTRAINT, basisOn, matrixInput, placed, tucked, weight, X, Y } from './constraint.ts';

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
    const from = basisOn(matrixInput, Y, X);
    const to = from.map((axis) => rotateVector(quaternionBetween(from[0], normal), axis));
    return placed(
      matrixInput,
      weight,
      vec.add(position, normal, lift),
      align ? { from, to } : undefined,
    );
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
    const { position, normal, tangent } = hitAt(surface, site);
    const turn = {
      from: basisOn(matrixInput, Y, X),
      to: [normal, tangent, vec.cross(normal, tangent)],
    };
    return placed(matrixInput, weight, vec.add(position, normal, lift), align ? turn : undefined);
  },
});
