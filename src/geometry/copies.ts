// Many copies of one mesh as a single mesh. It gives what merging transformed copies would, but makes
// no geometry for each.

import { exactValuesOf, MAP_SIZES, withValues } from './attribute.ts';
import { checkSize, countOf, createGeometry, type Geometry } from './geometry.ts';
import { settled } from './normals.ts';
import { DirectionTransform, reversed, transformPoints } from './transform.ts';

/** `matrixAt` may give the same array each time. */
export function copiesOf(
  source: Geometry,
  count: number,
  matrixAt: (copy: number) => readonly number[],
): Geometry {
  const rested = settled(source);
  const mesh = { ...rested, maps: rested.maps.filter(({ kind }) => kind !== 'morphNormal') };
  const { maps, polygons, problems } = mesh;
  const pointsEach = countOf(mesh, 'point');
  const cornersEach = countOf(mesh, 'corner');
  const polygonsEach = countOf(mesh, 'polygon');
  const lengths = maps.map(({ kind, domain }) => count * MAP_SIZES[kind] * countOf(mesh, domain));
  checkSize(
    count * Math.max(cornersEach, pointsEach),
    lengths.reduce((sum, length) => sum + length, 0),
  );

  const [plain, mirrored] = [mesh, reversed(mesh)].map((side) => ({
    corners: side.polygons.corners,
    values: side.maps.map(exactValuesOf),
  }));
  const points = new Float32Array(3 * count * pointsEach);
  const corners = new Uint32Array(count * cornersEach);
  const starts = new Uint32Array(count * polygonsEach + 1);
  const kinds = polygons.kinds && new Uint8Array(count * polygonsEach);
  const values = maps.map(
    ({ kind }, at) => new (kind === 'integer' ? Int32Array : Float32Array)(lengths[at]),
  );
  for (let copy = 0; copy < count; copy++) {
    const matrix = matrixAt(copy);
    const directions = new DirectionTransform(matrix);
    const side = directions.isMirror ? mirrored : plain;
    points.set(transformPoints(mesh.points, matrix), 3 * copy * pointsEach);
    for (let at = 0; at < cornersEach; at++)
      corners[copy * cornersEach + at] = copy * pointsEach + side.corners[at];
    for (let at = 1; at <= polygonsEach; at++)
      starts[copy * polygonsEach + at] = copy * cornersEach + polygons.starts[at];
    if (polygons.kinds) kinds?.set(polygons.kinds, copy * polygonsEach);
    side.values.forEach((own, at) => {
      const moved = own instanceof Int32Array ? own : directions.apply(maps[at].kind, own);
      values[at].set(moved, copy * own.length);
    });
  }
  const copied = maps.map((map, at) => withValues(map, map.domain, values[at]));
  return { ...createGeometry({ points, corners, starts, kinds, maps: copied }), problems };
}
