// Automatic UV unwrapping for bakes. Neighbours that face the same axis form a chart, which is projected
// along that axis, and the charts are placed by shelf packing. The libraries for this build code from
// text at run time, which the editor's pages do not allow.

import { InputError } from '../core/errors.ts';
import { DisjointSets } from '../core/arrays.ts';
import { vec } from '../core/vec.ts';
import { selectVertices, type GeometryPart } from '../geometry/part.ts';
import { rasterize, type Raster } from './raster.ts';

/** Texels between two charts. A mesh with very many gets less. */
const GAPS = [8, 4, 2];

export interface Atlas {
  /** The same triangles. Vertices are repeated where charts meet. */
  readonly part: GeometryPart;
  readonly uv: Float32Array;
  readonly raster: Raster;
}

interface Chart {
  readonly low: number[];
  readonly high: number[];
  /** Where it lies, in texels. */
  corner: number[];
}

/** The part's own UVs serve, if they lie in the square, fill some of it, and do not overlap. */
export function atlasOf(part: GeometryPart, size: number): Atlas {
  const { uv } = part.features;
  const sides = sidesOf(part);
  if (uv && liesInSquare(part)) {
    const raster = rasterize(uv, part.indices, size);
    const covered = raster.owners.reduce((sum, owner) => sum + Number(owner >= 0), 0);
    const isSound =
      !raster.overlapping.size && raster.flat.every((triangle) => sides[triangle] < 0);
    if (isSound && covered > size ** 2 / 8) return { part, uv, raster };
  }
  // A spiral ramp faces one way and still covers itself. Each round sets apart what overlaps.
  const rounds = new Uint8Array(sides.length);
  for (let round = 1; ; round++) {
    const atlas = unwrap(part, sides, rounds, size);
    if (!atlas.raster.overlapping.size || round > 32) return atlas;
    for (const triangle of atlas.raster.overlapping) rounds[triangle] = round;
  }
}

export function liesInSquare({ features: { uv }, indices }: GeometryPart): boolean {
  const isIn = (x: number): boolean => x > -1e-4 && x < 1 + 1e-4;
  return !uv || indices.every((vertex) => isIn(uv[2 * vertex]) && isIn(uv[2 * vertex + 1]));
}

/** For each triangle: twice the axis that it faces, plus 1 if it faces backwards; or −1 if it has no area. */
function sidesOf({ indices, features }: GeometryPart): Int8Array {
  return new Int8Array(indices.length / 3).map((_, index) => {
    const [a, b, c] = [0, 1, 2].map((corner) =>
      vec.at(features.position, indices[3 * index + corner]),
    );
    const edge = vec.sub(a, b);
    const normal = vec.cross(vec.sub(c, b), edge);
    if (vec.length(normal) / 2 <= 1e-7 * vec.dot(edge, edge)) return -1;
    const sizes = vec.unit(normal).map(Math.abs);
    const axis = sizes.indexOf(Math.max(...sizes));
    return 2 * axis + Number(normal[axis] < 0);
  });
}

function unwrap(part: GeometryPart, sides: Int8Array, rounds: Uint8Array, size: number): Atlas {
  const { position } = part.features;
  const chartOf = groupTriangles(part, (triangle) => sides[triangle] + 8 * rounds[triangle]);
  const charts = new Map<number, Chart>();
  const known = new Map<number, number>();
  const vertices: { source: number; chart: Chart; place: number[] }[] = [];

  const indices = part.indices.map((source, at) => {
    const triangle = Math.floor(at / 3);
    const id = chartOf(triangle);
    const chart = charts.get(id) ?? {
      low: [Infinity, Infinity],
      high: [-Infinity, -Infinity],
      corner: [],
    };
    charts.set(id, chart);
    const key = id * position.length + source;
    if (!known.has(key)) {
      const place = [1, 2].map(
        (step) => position[3 * source + ((Math.max(sides[triangle] >> 1, 0) + step) % 3)],
      );
      place.forEach((x, axis) => {
        chart.low[axis] = Math.min(chart.low[axis], x);
        chart.high[axis] = Math.max(chart.high[axis], x);
      });
      known.set(key, vertices.push({ source, chart, place }) - 1);
    }
    return known.get(key) as number;
  });

  const scale = pack([...charts.values()], size);
  const uv = Float32Array.from(
    vertices.flatMap(({ chart, place }) =>
      place.map((x, axis) => (chart.corner[axis] + (x - chart.low[axis]) * scale) / size),
    ),
  );
  return {
    part: selectVertices(
      part,
      vertices.map(({ source }) => source),
      indices,
    ),
    uv,
    raster: rasterize(uv, indices, size),
  };
}

/** Triangles of one kind that share a vertex are one group. Gives the function that names a triangle's. */
function groupTriangles(
  { indices }: GeometryPart,
  kindOf: (triangle: number) => number,
): (triangle: number) => number {
  const groups = new DisjointSets(indices.length / 3);
  const firsts = new Map<number, number>();
  indices.forEach((vertex, at) => {
    const triangle = Math.floor(at / 3);
    const key = 512 * vertex + kindOf(triangle) + 1;
    groups.join(triangle, firsts.get(key) ?? triangle);
    firsts.set(key, triangle);
  });
  return (triangle) => groups.find(triangle);
}

/** Places the charts as large as they fit, and gives the texels to a metre. */
function pack(charts: Chart[], size: number): number {
  const extent = ({ low, high }: Chart, axis: number): number => high[axis] - low[axis];
  charts.sort((a, b) => extent(b, 1) - extent(a, 1));
  const gap = GAPS.find((gap) => charts.length * (gap + 1) ** 2 < size ** 2 / 3);
  if (!gap)
    throw new InputError(
      `its ${charts.length} pieces do not fit in ${size} × ${size} pixels; raise its material's bakeSize`,
    );

  const fits = (scale: number): boolean => {
    let x = 0;
    let y = 0;
    let height = 0;
    for (const chart of charts) {
      const [across, down] = [0, 1].map((axis) => Math.ceil(extent(chart, axis) * scale) + gap);
      if (x + across > size) {
        x = 0;
        y += height;
        height = 0;
      }
      chart.corner = [x + gap / 2, y + gap / 2];
      x += across;
      height = Math.max(height, down);
      if (x > size || y + height > size) return false;
    }
    return true;
  };
  let low = 0;
  let high =
    size /
    (charts.reduce((most, chart) => Math.max(most, extent(chart, 0), extent(chart, 1)), 0) || 1);
  for (let round = 0; round < 16; round++) {
    const middle = (low + high) / 2;
    if (fits(middle)) low = middle;
    else high = middle;
  }
  fits(low);
  return low;
}
