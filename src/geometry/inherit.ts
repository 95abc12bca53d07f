// What is made from a mesh takes over its attributes: particles that stand on it, and meshes built along its curves.

import { gather } from '../core/arrays.ts';
import {
  gatherAttribute,
  headerOf,
  isData,
  lazyAttribute,
  MAP_SIZES,
  withValues,
} from './attribute.ts';
import type { ExactValues, VertexMap } from './attribute.ts';
import { stillParticles, type Cloud, type Particles } from './cloud.ts';
import { findAttribute } from './find-attribute.ts';
import type { Geometry } from './geometry.ts';
import { alongCurves, interpolated, type CurveSite } from './interpolate.ts';
import { findMap } from './maps.ts';
import { normalized, settled } from './normals.ts';
import type { Surface } from './surface.ts';
import { DirectionTransform } from './transform.ts';

/**
 * Particles that stand on a surface and have all its attributes, with directions turned into the world.
 * `valuesOf` reads one at each site, and is called only on demand. A particle's id is the number of its site.
 */
export function particlesOn(
  { geometry, matrix }: Surface,
  bare: Cloud,
  valuesOf: (map: VertexMap) => ExactValues,
): Particles {
  const attributes = geometry.maps
    .filter(({ kind }) => kind !== 'morphNormal' && !(kind === 'tangent' && geometry.rest))
    .filter((map) => findAttribute(geometry, map.name) === map)
    .map((map) =>
      lazyAttribute({ ...headerOf(map), domain: 'point' }, () => {
        const { kind, name } = map;
        const current = kind === 'normal' ? findMap(settled(geometry), kind, name) : undefined;
        const values = gather(valuesOf(current ?? map), MAP_SIZES[kind], bare.ids);
        if (values instanceof Int32Array) return values;
        return new DirectionTransform(matrix).apply(
          kind,
          kind === 'normal' ? normalized(values) : values,
        );
      }),
    );
  const cloud = { ...bare, attributes, attributeIds: bare.ids };
  return { ...stillParticles(cloud), sourceAttributes: geometry.maps };
}

/**
 * Gives a mesh that was built along the curves of `source` their data, unless it has data of that name. What belongs
 * to a whole curve goes to polygons, and the rest to points. `sitesOfPoints` says where each point came from.
 */
export function withCurveData(
  mesh: Geometry,
  source: Geometry,
  sitesOfPoints: () => readonly CurveSite[],
): Geometry {
  const taken = mesh.maps.filter(isData).map(({ name }) => name);
  const data = source.maps.filter((map) => isData(map) && !taken.includes(map.name));
  if (!data.length) return mesh;
  const sites = sitesOfPoints();
  const { starts, corners } = mesh.polygons;
  const curves = starts.slice(0, -1).map((first) => sites[corners[first]].polygon);
  const stencil = alongCurves(source.polygons, sites);
  const inherited = data.map((map) =>
    map.domain === 'polygon'
      ? gatherAttribute(map, 'polygon', curves)
      : withValues(map, 'point', interpolated(source, map, sites.length, stencil)),
  );
  return { ...mesh, maps: [...mesh.maps, ...inherited] };
}
