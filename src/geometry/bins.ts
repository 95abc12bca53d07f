// A mesh sorted into parts, one for each material tag and way of drawing. The sorting serves every
// shape of the same polygons and maps, so a frame of a deformation only picks positions and normals.

import { areAlike, cached, gather, Growing, sequence } from '../core/arrays.ts';
import {
  createAttribute,
  exactValuesOf,
  gatherAttribute,
  headerOf,
  MAP_SIZES,
} from './attribute.ts';
import type { Attribute, VertexMap } from './attribute.ts';
import { controlsOf, pointOn } from './cubics.ts';
import { onDomain } from './domains.ts';
import { findAttribute } from './find-attribute.ts';
import { CLOSED, countOf, KIND, type Geometry, type Polygons } from './geometry.ts';
import { alongCurves, interpolated, spanCountOf } from './interpolate.ts';
import { findMap, MATERIAL } from './maps.ts';
import { settled } from './normals.ts';
import { MESH_ATTRIBUTE, TOPOLOGIES, type Feature, type GeometryPart } from './part.ts';
import { triangulationOf } from './triangulate.ts';

/** The lines that one span of a smooth curve is drawn with. */
const CURVE_STEPS = 12;
/** A point with more seams than this gets a vertex for each further corner. */
const MOST_COMPARED = 12;
const CURVES = 3;

interface Bin extends Omit<GeometryPart, 'features'> {
  /** By vertex: a corner that it stands for. Left out, the vertices are the mesh's points. */
  readonly corners?: Uint32Array;
  readonly curves?: Uint32Array;
  readonly features: Partial<Record<Feature, Float32Array>>;
}

function drawnMaps(geometry: Geometry): [Feature, VertexMap][] {
  const [uv, uv1] = geometry.maps.filter(({ kind }) => kind === 'uv');
  const [normal, tangent, color] = (['normal', 'tangent', 'color'] as const).map((kind) =>
    findMap(geometry, kind),
  );
  return Object.entries({ normal, tangent, uv, uv1, color }).filter(
    (entry): entry is [Feature, VertexMap] => !!entry[1],
  );
}

function pick(
  { corners, points }: Pick<Bin, 'corners' | 'points'>,
  { kind, domain, values }: VertexMap,
): Float32Array {
  return corners && points
    ? gather(values, MAP_SIZES[kind], domain === 'point' ? points : corners)
    : values;
}

/** By tag and way of drawing: the corners in the order that they are drawn, or the smooth curves. */
function sortCorners(geometry: Geometry): [key: number, list: Uint32Array][] {
  const { starts, kinds } = geometry.polygons;
  const tag = findMap(geometry, 'tag', MATERIAL);
  const { corners: triangles, owners } = triangulationOf(geometry.polygons);
  if (!kinds && (tag?.labels?.length ?? 1) === 1) return triangles.length ? [[0, triangles]] : [];
  const lists = new Map<number, Growing<Uint32Array>>();
  const listOf = (polygon: number, way: number): Growing<Uint32Array> => {
    const key = 4 * (tag?.values[polygon] ?? 0) + way;
    return (
      lists.get(key) ?? (lists.set(key, new Growing(Uint32Array)).get(key) as Growing<Uint32Array>)
    );
  };
  owners.forEach((polygon, at) => {
    const list = listOf(polygon, 0);
    for (let side = 0; side < 3; side++) list.push(triangles[3 * at + side]);
  });
  kinds?.forEach((kind, polygon) => {
    const first = starts[polygon];
    const end = starts[polygon + 1];
    if (kind === KIND.dots) listOf(polygon, 2).pushAll(sequence(end - first, first));
    else if (kind % CLOSED > KIND.polyline) listOf(polygon, CURVES).push(polygon);
    else if (kind) {
      for (let corner = first + 1; corner < end + Number(kind > CLOSED); corner++)
        listOf(polygon, 1).pushAll([corner - 1, corner < end ? corner : first]);
    }
  });
  return [...lists].sort(([a], [b]) => a - b).map(([key, list]) => [key, list.done()]);
}

function sort(geometry: Geometry): Bin[] {
  const { corners } = geometry.polygons;
  const maps = drawnMaps(geometry);
  const materials = findMap(geometry, 'tag', MATERIAL);
  // A material may read any attribute by name, so each gets its seams. A bin has one material tag.
  const seamed = geometry.maps
    .filter((map) => map !== materials && (map.domain === 'corner' || map.domain === 'polygon'))
    .map((map) => ({
      size: MAP_SIZES[map.kind],
      values: exactValuesOf(onDomain(geometry, map, 'corner')),
    }));
  const labels = materials?.labels ?? [''];
  const latest = new Int32Array(countOf(geometry, 'point')).fill(-1);
  const isSame = (a: number, b: number): boolean => {
    for (const { size, values } of seamed) if (!areAlike(values, size, a, b)) return false;
    return true;
  };

  const bins = sortCorners(geometry).map(([key, list], _, all): Bin => {
    const slot = key >> 2;
    const way = key & 3;
    const labelled = { slot, tag: labels[slot], topology: TOPOLOGIES[way === CURVES ? 1 : way] };
    if (way === CURVES) return { ...labelled, curves: list, indices: list, features: {} };

    const places =
      all.length === 1 && !seamed.length
        ? { indices: gather(corners, 1, list), points: sequence(latest.length) }
        : splitVertices(corners, list, latest, isSame);
    return {
      ...labelled,
      ...places,
      features: Object.fromEntries(maps.map(([name, map]) => [name, pick(places, map)])),
    };
  });
  return bins.map((bin) => ({ ...bin, [MESH_ATTRIBUTE]: attributeFinder(geometry, bin) }));
}

/** It finds no `pos`, which changes from frame to frame and is a feature of the part. */
function attributeFinder(geometry: Geometry, bin: Bin): GeometryPart[typeof MESH_ATTRIBUTE] {
  const found = new Map<string, Attribute<'point'> | undefined>();
  return (name) => {
    if (!found.has(name)) {
      const map = findAttribute(geometry, name);
      const isPosition = name === 'pos' && map && !geometry.maps.includes(map);
      found.set(name, map && !isPosition ? byVertex(geometry, bin, map) : undefined);
    }
    return found.get(name);
  };
}

function byVertex(geometry: Geometry, bin: Bin, map: VertexMap): Attribute<'point'> {
  const { corners, points = [], curves } = bin;
  if (curves) {
    const sites = Array.from(curves).flatMap((polygon) => {
      const steps = CURVE_STEPS * spanCountOf(geometry.polygons, polygon);
      const length = steps && steps + 1;
      return Array.from({ length }, (_, step) => ({ polygon, parameter: step / steps }));
    });
    const values = interpolated(geometry, map, sites.length, alongCurves(geometry.polygons, sites));
    return createAttribute({ ...headerOf(map), domain: 'point' }, values);
  }
  if (corners && (map.domain === 'corner' || map.domain === 'polygon'))
    return gatherAttribute(onDomain(geometry, map, 'corner'), 'point', corners);
  return gatherAttribute(onDomain(geometry, map, 'point'), 'point', points);
}

/** A vertex for each point, and another wherever its corners differ. `latest` is all −1, and is left so. */
function splitVertices(
  corners: Uint32Array,
  list: Uint32Array,
  latest: Int32Array,
  isSame: (a: number, b: number) => boolean,
): Pick<Bin, 'indices' | 'points' | 'corners'> {
  // Each point has a chain of its vertices.
  const firsts = new Growing(Uint32Array);
  const earlier = new Growing(Int32Array);
  const indices = new Uint32Array(list.length);
  for (let at = 0; at < list.length; at++) {
    const corner = list[at];
    let vertex = latest[corners[corner]];
    for (let tries = 0; vertex >= 0 && !isSame(corner, firsts.array[vertex]); tries++)
      vertex = tries < MOST_COMPARED ? earlier.array[vertex] : -1;
    if (vertex < 0) {
      earlier.push(latest[corners[corner]]);
      vertex = latest[corners[corner]] = firsts.length;
      firsts.push(corner);
    }
    indices[at] = vertex;
  }
  const points = gather(corners, 1, firsts.done());
  for (const point of points) latest[point] = -1;
  return { indices, points, corners: firsts.done() };
}

const sortings = cached<Polygons, WeakMap<Geometry['maps'], Bin[]>>(() => new WeakMap());

function tracedCurves(
  geometry: Geometry,
  curves: Uint32Array,
): Pick<GeometryPart, 'features' | 'indices'> {
  const position = new Growing(Float32Array);
  const indices = new Growing(Uint32Array);
  for (const polygon of curves) {
    const controls = controlsOf(geometry, polygon);
    const spans = (controls.length - 1) / 3;
    for (let step = 0; spans && step <= CURVE_STEPS * spans; step++) {
      const span = Math.min(Math.floor(step / CURVE_STEPS), spans - 1);
      if (step) indices.pushAll([position.length / 3 - 1, position.length / 3]);
      position.pushAll(pointOn(controls, span, step / CURVE_STEPS - span));
    }
  }
  return { features: { position: position.done() }, indices: indices.done() };
}

/** By bin: its vertices among the points at rest, which every frame of a deformation shares. */
const restPositions = cached((rest: Float32Array) => cached((bin: Bin) => positionsIn(bin, rest)));

function positionsIn({ corners, points }: Bin, all: Float32Array): Float32Array {
  return corners && points ? gather(all, 3, points) : all;
}

export const partsOf = cached((geometry: Geometry): GeometryPart[] => {
  const known = sortings(geometry.polygons);
  const bins = known.get(geometry.maps) ?? sort(geometry);
  known.set(geometry.maps, bins);
  const { rest } = geometry;
  const bentNormals = rest && findMap(settled(geometry), 'normal');
  const parts = bins.map((whole) => {
    const { corners, curves, ...bin } = whole;
    if (curves) return { ...bin, ...tracedCurves(geometry, curves) };
    const { points } = bin;
    const features = { position: positionsIn(whole, geometry.points), ...bin.features };
    if (rest) {
      delete features.tangent;
      features.restPosition = restPositions(rest)(whole);
    }
    if (bentNormals) {
      features.restNormal = features.normal;
      features.normal = pick({ corners, points }, bentNormals);
    }
    return { ...bin, features };
  });
  return parts.filter(({ indices }) => indices.length);
});
