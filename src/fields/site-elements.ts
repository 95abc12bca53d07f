// The attributes of a geometry, as its points, edges, polygons or the spots on its surface see them.

import type { Geometry, VertexMap } from '../geometry/geometry.ts';
import { findMap } from '../geometry/maps.ts';
import { pointNormalsOf } from '../geometry/normals.ts';
import { vectors, type Sites } from '../geometry/sites.ts';
import type { StandardAttribute } from './binding.ts';
import { boundElements, ID_MASK, type Column, type Computed, type Elements } from './elements.ts';

const restShapes = new WeakMap<Float32Array, Geometry>();

/** It is the same object in every frame, so its normals are worked out once. */
function atRest({ polygons, maps }: Geometry, points: Float32Array): Geometry {
  const last = restShapes.get(points);
  const shape =
    last?.polygons === polygons && last.maps === maps ? last : { points, polygons, maps };
  restShapes.set(points, shape);
  return shape;
}

const indexes: Computed = (into, first) => {
  for (let at = 0; at < into.length; at++) into[at] = (first + at) & ID_MASK;
};

/** They are in the geometry's own space. `extra` holds further samples, by name. */
export function siteElements(sites: Sites, extra?: ReadonlyMap<string, Column>): Elements {
  const { geometry, count } = sites;
  const { rest, maps } = geometry;
  const valuesOf = (map?: VertexMap): Float32Array | undefined => map && sites.valuesOf(map);
  const ofKind = (kind: string, at: number): Float32Array | undefined =>
    valuesOf(maps.filter((map) => map.kind === kind)[at]);
  const standard: Partial<Record<StandardAttribute, () => Float32Array | undefined>> = {
    position: () => sites.positions(),
    restPosition: () => valuesOf(rest && vectors(rest)),
    normal: () => sites.normals(),
    restNormal: () => valuesOf(rest && vectors(pointNormalsOf(atRest(geometry, rest)))),
    uv: () => ofKind('uv', 0),
    uv1: () => ofKind('uv', 1),
    color: () => ofKind('color', 0),
  };

  const arrays = new Map<string, Float32Array | undefined>();
  const columnOf = (
    key: string,
    component: number,
    read?: () => Float32Array | undefined,
  ): Column | undefined => {
    if (!arrays.has(key)) arrays.set(key, read?.());
    const values = arrays.get(key);
    const stride = (values?.length ?? 0) / count;
    return stride === 1 ? values : values && { values, stride, offset: component % stride };
  };
  return boundElements(count, {
    standard: (attribute, component, isInWorld) =>
      isInWorld ? undefined : columnOf(`:${attribute}`, component, standard[attribute]),
    named: (name, component, sample) =>
      sample === 'id'
        ? indexes
        : (extra?.get(sample) ??
          columnOf(name, component, () =>
            valuesOf(findMap(geometry, 'weight', name) ?? findMap(geometry, 'morph', name)),
          )),
  });
}
