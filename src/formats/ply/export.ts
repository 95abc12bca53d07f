// The scene's meshes as one binary PLY. Polygons stay whole, and points are split along seams.

import type { Warn } from '../../core/errors.ts';
import { concatenate, distinct, gather } from '../../core/arrays.ts';
import { onDomain } from '../../geometry/domains.ts';
import { linksOf } from '../../geometry/edges.ts';
import { exactValuesOf, isData, MAP_SIZES, type VertexMap } from '../../geometry/attribute.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { findMap } from '../../geometry/maps.ts';
import { mergeGeometry } from '../../geometry/merge.ts';
import type { OpenScene } from '../../commands/scene/scene.ts';
import { componentNames, toSrgb } from '../common/model.ts';
import { omitMaterials, writeSnapshot, type Holds, type WorldMesh } from '../common/snapshot.ts';
import { propertyNamer, writeVertices, type Property } from './write.ts';

const NAMES = {
  normal: ['nx', 'ny', 'nz'],
  uv: ['s', 't'],
  color: ['red', 'green', 'blue', 'alpha'],
};

/** The vertex of each corner, and a corner of each vertex. */
function verticesOf(
  { polygons: { corners } }: Geometry,
  maps: readonly VertexMap[],
): ReturnType<typeof distinct> {
  const seamed = maps
    .filter(({ domain }) => domain === 'corner')
    .map((map) => ({ size: MAP_SIZES[map.kind], values: exactValuesOf(map) }));
  // An f32 holds only 24 bits, so an integer takes two.
  const width = seamed.reduce(
    (sum, { size, values }) => sum + (values instanceof Int32Array ? 2 : size),
    2,
  );
  const keys = new Float32Array(width * corners.length);
  let at = 0;
  const addInteger = (value: number): void => {
    keys[at++] = value >>> 16;
    keys[at++] = value & 0xffff;
  };
  corners.forEach((point, corner) => {
    addInteger(point);
    for (const { size, values } of seamed) {
      if (values instanceof Int32Array) addInteger(values[corner]);
      else for (let part = 0; part < size; part++) keys[at++] = values[size * corner + part];
    }
  });
  return distinct(keys, width);
}

function columnsOf(
  { polygons }: Geometry,
  points: Float32Array | Float64Array,
  maps: readonly VertexMap[],
  firsts: Uint32Array,
): Property[] {
  const places = gather(polygons.corners, 1, firsts);
  const freeName = propertyNamer(['x', 'y', 'z', ...Object.values(NAMES).flat()]);
  const own = maps.flatMap((map) => {
    const { kind, name, domain } = map;
    const size = MAP_SIZES[kind];
    const values = exactValuesOf(map);
    const elements = domain === 'point' ? places : firsts;
    const names = isData(map) ? componentNames(name, size).map(freeName) : NAMES[kind as 'uv'];
    return names.map((column, part): Property => ({
      name: column,
      type: kind === 'color' ? 'uchar' : kind === 'integer' ? 'int' : 'float',
      valueAt(vertex) {
        const value = values[size * elements[vertex] + part];
        if (kind === 'color')
          return Math.round(255 * (part < 3 ? toSrgb(value) : Math.min(Math.max(value, 0), 1)));
        return column === 't' ? 1 - value : value;
      },
    }));
  });
  return [
    ...[...'xyz'].map((name, axis): Property => ({
      name,
      type: points instanceof Float64Array ? 'double' : 'float',
      valueAt: (vertex: number) => points[3 * places[vertex] + axis],
    })),
    ...own,
  ];
}

/** All the points as doubles, if any lie too far away for floats. */
function farPointsOf(meshes: readonly WorldMesh[]): Float64Array | undefined {
  if (!meshes.some(({ origin }) => origin)) return undefined;
  const parts = meshes.map(({ geometry, origin = [0, 0, 0] }) =>
    Float64Array.from(geometry.points, (part, at) => part + origin[at % 3]),
  );
  return concatenate(Float64Array, parts);
}

export function exportPly(scene: OpenScene, warn: Warn): Uint8Array {
  const holds: Holds = (map) =>
    isData(map) || /^(uv uv|color color)$/.test(`${map.kind} ${map.name}`);
  return writeSnapshot(scene, holds, warn, (meshes, omissions) => {
    omitMaterials(meshes, omissions);
    const geometry = mergeGeometry(meshes.map((mesh) => mesh.geometry));
    const { starts, kinds } = geometry.polygons;
    const drawn = (['normal', 'uv', 'color'] as const).flatMap(
      (kind) => findMap(geometry, kind) ?? [],
    );
    const data = geometry.maps
      .filter(isData)
      .map((map) => (map.domain === 'point' ? map : onDomain(geometry, map, 'corner')));
    const maps = [...drawn, ...data];
    const { numbers, firsts } = verticesOf(geometry, maps);
    const columns = columnsOf(geometry, farPointsOf(meshes) ?? geometry.points, maps, firsts);

    const { owner, next } = linksOf(geometry.polygons);
    const faces = [...starts.keys()].slice(0, -1).filter((polygon) => !kinds?.[polygon]);
    const edges = kinds
      ? [...owner.keys()].filter((corner) => kinds[owner[corner]] && next[corner] >= 0)
      : [];
    const sizeOf = (polygon: number): number => starts[polygon + 1] - starts[polygon];
    const isLarge = faces.some((polygon) => sizeOf(polygon) > 255);
    const faceLines = [
      `element face ${faces.length}`,
      `property list ${isLarge ? 'uint' : 'uchar'} uint vertex_indices`,
    ];
    const edgeLines = [
      `element edge ${edges.length}`,
      'property int vertex1',
      'property int vertex2',
    ];
    const elements = [...(faces.length ? faceLines : []), ...(edges.length ? edgeLines : [])];
    const faceBytes = faces.reduce(
      (sum, polygon) => sum + (isLarge ? 4 : 1) + 4 * sizeOf(polygon),
      0,
    );
    const room = faceBytes + 8 * edges.length;
    const bytes = writeVertices(firsts.length, columns, { elements, room });

    const view = new DataView(bytes.buffer);
    let at = bytes.length - room;
    const word = (value: number): void => {
      view.setUint32(at, value, true);
      at += 4;
    };
    for (const polygon of faces) {
      if (isLarge) word(sizeOf(polygon));
      else bytes[at++] = sizeOf(polygon);
      for (let corner = starts[polygon]; corner < starts[polygon + 1]; corner++)
        word(numbers[corner]);
    }
    for (const corner of edges) [numbers[corner], numbers[next[corner]]].forEach(word);
    return bytes;
  });
}
