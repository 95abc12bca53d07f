// The attributes of a geometry, as its points, edges, polygons or the spots on its surface see them.

import { MAP_SIZES, type AttributeKind } from '../geometry/attribute.ts';
import { findAttribute } from '../geometry/find-attribute.ts';
import type { Geometry } from '../geometry/geometry.ts';
import { pointNormalsOf } from '../geometry/normals.ts';
import { vectors, type Sites } from '../geometry/sites.ts';
import type { StandardAttribute } from './binding.ts';
import { boundElements, componentsOf, ID_MASK } from './elements.ts';
import type { Column, Computed, Elements, Strided } from './elements.ts';

/** The kinds of attribute that a user's channel of the same name reads. */
const FOLLOWED = /^(weight|morph|float|integer|vector\d?)$/;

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
  const known = new Map<string, Strided[]>();
  const once = (key: string, size: number, read: () => Strided['values']): Strided[] => {
    if (!known.has(key)) known.set(key, componentsOf(read(), size));
    return known.get(key) as Strided[];
  };
  const columnsOf = (map?: (typeof maps)[number]): Strided[] | undefined =>
    map && once(`${map.kind} ${map.name}`, MAP_SIZES[map.kind], () => sites.valuesOf(map));
  const ofKind = (kind: AttributeKind, at: number): Strided[] | undefined =>
    columnsOf(maps.filter((map) => map.kind === kind)[at]);
  const standard: Partial<Record<StandardAttribute, () => Strided[] | undefined>> = {
    position: () => once('position', 3, () => sites.positions()),
    restPosition: () => rest && once('restPosition', 3, () => sites.valuesOf(vectors(rest))),
    normal: () => once('normal', 3, () => sites.normals()),
    restNormal: () =>
      rest &&
      once('restNormal', 3, () => sites.valuesOf(vectors(pointNormalsOf(atRest(geometry, rest))))),
    uv: () => ofKind('uv', 0),
    uv1: () => ofKind('uv', 1),
    color: () => ofKind('color', 0),
  };
  // A vector that reads a single number gets it in every component.
  const pick = (columns: Strided[] | undefined, component: number): Strided | undefined =>
    columns?.[component % columns.length];

  return boundElements(count, {
    standard: (attribute, component, isInWorld) =>
      isInWorld ? undefined : pick(standard[attribute]?.(), component),
    attribute: (name) => columnsOf(findAttribute(geometry, name)),
    other({ sample, attribute, component }) {
      if (sample === 'id') return indexes;
      if (extra?.has(sample)) return extra.get(sample);
      const map = findAttribute(geometry, attribute);
      return map && FOLLOWED.test(map.kind) ? pick(columnsOf(map), component) : undefined;
    },
  });
}
