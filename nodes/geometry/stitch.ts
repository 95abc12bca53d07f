// Joins a subdivided part of a mesh to the faces around it. Its border stays where it is, and those
// faces gain a corner for each new point on it, so they keep their shape and no crack opens.

import {
  byCorner,
  countOf,
  edgesOf,
  exactValuesOf,
  gather,
  keepPolygons,
  MAP_SIZES,
  marksOf,
  mergeGeometry,
  Rebuilder,
  welded,
  withSet,
  withValues,
} from 'rigwire/kit';
import type { Geometry, VertexMap } from 'rigwire/kit';

/** The name of a set that carries the chosen faces through a weld. */
const CHOSEN = ':chosen';

/** A mesh, some of whose faces are chosen. */
export interface Patch {
  readonly whole: Geometry;
  /** By polygon. */
  readonly chosen: Uint8Array;
  /** By point: whether both a chosen face and another face use it. */
  readonly border: Uint8Array;
}

/** Nothing, if the chosen faces touch no others. With `weld`, faces touch across seams too. */
export function patchOf(source: Geometry, marks: Uint8Array, weld: boolean): Patch | undefined {
  const { whole, chosen } = weld
    ? withSeamsWelded(source, marks)
    : { whole: source, chosen: marks };
  const { corners, kinds } = whole.polygons;
  const { owner } = edgesOf(whole.polygons);
  const inside = new Uint8Array(countOf(whole, 'point'));
  const outside = new Uint8Array(inside.length);
  corners.forEach((point, corner) => {
    if (!kinds?.[owner[corner]]) (chosen[owner[corner]] ? inside : outside)[point] = 1;
  });
  const border = inside.map((mark, point) => mark & outside[point]);
  return border.includes(1) ? { whole, chosen, border } : undefined;
}

/** Only points on open edges are welded, so solids that touch stay apart. */
function withSeamsWelded(source: Geometry, chosen: Uint8Array): Omit<Patch, 'border'> {
  const { ends, faceCounts } = edgesOf(source.polygons);
  const open = new Uint8Array(countOf(source, 'point'));
  ends.forEach((point, at) => (open[point] |= faceCounts[at >> 1] % 2));
  if (!open.includes(1)) return { whole: source, chosen };
  const joined = welded(withSet(source, CHOSEN, 'polygon', chosen), 0, open);
  return {
    whole: { ...joined, maps: joined.maps.filter(({ name }) => name !== CHOSEN) },
    chosen: marksOf(joined, CHOSEN, 'polygon'),
  };
}

/** The corners of a subdivided mesh that run along what was the edge leaving a corner, in order. */
function cornersAlong(corner: number, after: number, levels: number): number[] {
  if (!levels) return [corner];
  return [
    ...cornersAlong(4 * corner, 4 * corner + 1, levels - 1),
    ...cornersAlong(4 * after + 3, 4 * after, levels - 1),
  ];
}

/**
 * The subdivided faces come first, and then the other polygons. `subdivide` is given the chosen faces
 * and the points that must not move. It keeps the points' numbers, and makes a quad of each corner.
 */
export function stitched(
  { whole, chosen, border }: Patch,
  levels: number,
  subdivide: (faces: Geometry, pinned: Uint8Array) => Geometry,
): Geometry {
  const { corners } = whole.polygons;
  const { owner, next, leaving } = edgesOf(whole.polygons);
  const all = [...corners.keys()];
  const innerCorners = all.filter((corner) => chosen[owner[corner]]);
  const outerCorners = all.filter((corner) => !chosen[owner[corner]]);
  const coarse = keepPolygons(whole, chosen);
  const rest = keepPolygons(
    whole,
    chosen.map((mark) => 1 - mark),
  );

  const pinned = new Uint8Array(countOf(coarse, 'point'));
  /** By point of the whole: its number in the result, or −1. */
  const numbers = new Int32Array(border.length).fill(-1);
  /** By edge of the whole: a corner of `coarse` that it leaves. */
  const sides = new Map<number, number>();
  innerCorners.forEach((corner, at) => {
    if (!border[corners[corner]]) return;
    pinned[coarse.polygons.corners[at]] = 1;
    numbers[corners[corner]] = coarse.polygons.corners[at];
    sides.set(leaving[corner], at);
  });
  const fine = subdivide(coarse, pinned);

  /** The new points on the edge that leaves a corner of the whole, from that corner on. */
  function pointsAfter(corner: number): number[] {
    const side = sides.get(leaving[corner]);
    if (side === undefined || whole.polygons.kinds?.[owner[corner]]) return [];
    const along = cornersAlong(side, edgesOf(coarse.polygons).next[side], levels);
    const points = along.slice(1).map((own) => fine.polygons.corners[own]);
    return corners[innerCorners[side]] === corners[corner] ? points : points.reverse();
  }

  const both = withSeams(mergeGeometry([fine, rest]));
  const builder = new Rebuilder(both, false);
  for (let point = 0; point < countOf(fine, 'point'); point++) builder.point(point);
  for (let polygon = 0; polygon < countOf(fine, 'polygon'); polygon++) builder.copy(polygon);
  const inserted: Inserted[] = [];
  const { starts, corners: merged } = both.polygons;
  const first = countOf(fine, 'corner');
  for (let polygon = countOf(fine, 'polygon'); polygon + 1 < starts.length; polygon++) {
    for (let from = starts[polygon]; from < starts[polygon + 1]; from++) {
      const corner = outerCorners[from - first];
      if (numbers[corners[corner]] < 0) numbers[corners[corner]] = builder.point(merged[from]);
      builder.corner(numbers[corners[corner]], from);
      const to = from + next[corner] - corner;
      pointsAfter(corner).forEach((point, at) => {
        inserted.push({ corner: builder.cornerCount, from, to, share: (at + 1) / 2 ** levels });
        builder.corner(point, from);
      });
    }
    builder.close(polygon);
  }
  const result = builder.done();
  const maps = result.maps.map((map, at) => interpolated(map, both.maps[at], inserted));
  return { ...result, maps };
}

/** A new corner, a share of the way between two old ones. */
type Inserted = Record<'corner' | 'from' | 'to' | 'share', number>;

/** Normals go by corner, so that the faces on each side of the border keep their own. */
function withSeams(geometry: Geometry): Geometry {
  const maps = geometry.maps.map((map): VertexMap =>
    map.kind === 'normal' ? { ...map, domain: 'corner', values: byCorner(geometry, map) } : map,
  );
  return { ...geometry, maps };
}

/** The map with values mixed for the new corners. An integer stays that of the corner before. */
function interpolated(map: VertexMap, old: VertexMap, inserted: readonly Inserted[]): VertexMap {
  if (map.domain !== 'corner' || map.kind === 'integer') return map;
  const size = MAP_SIZES[map.kind];
  const values = exactValuesOf(map);
  const before = exactValuesOf(old);
  for (const { corner, from, to, share } of inserted) {
    const ends = gather(before, size, Uint32Array.of(from, to));
    const value = ends.slice(0, size).map((x, part) => x + share * (ends[size + part] - x));
    const length = map.kind === 'normal' ? Math.hypot(...value) || 1 : 1;
    values.set(
      value.map((x) => x / length),
      size * corner,
    );
  }
  return withValues(map, 'corner', values);
}
