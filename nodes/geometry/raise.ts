// What extruding and insetting share: chosen faces get points of their own, and walls join those to the old ones.

import {
  byCorner,
  checkSize,
  countOf,
  edgesOf,
  polygonNormalsOf,
  Rebuilder,
  settled,
  vec,
  withSet,
  withoutMaps,
} from 'rigwire/kit';
import type { Geometry, Vec, VertexMap } from 'rigwire/kit';

/** A point of the chosen faces, as they see it. */
export interface Meeting {
  readonly polygons: number[];
  readonly normals: Vec[];
  /** For each edge of the border that meets it: the way into its face. */
  readonly inwards: Vec[];
}

export interface Raised {
  readonly geometry: Geometry;
  /** By corner: the one of the source that it came from. The source's own come first, in their places. */
  readonly origins: readonly number[];
}

/** The move that goes one unit along each of these directions, as nearly as one can. */
export function mitre(directions: readonly Vec[]): Vec {
  const own =
    directions.length > 64
      ? directions
      : directions.filter(
          (way, at) => !directions.slice(0, at).some((other) => vec.dot(way, other) > 1 - 1e-6),
        );
  const mean = vec.unit(own.reduce((sum, way) => vec.add(sum, way), [0, 0, 0]));
  const reach = own.reduce((sum, way) => sum + vec.dot(way, mean), 0) / own.length;
  return own.length ? vec.scale(mean, 1 / Math.max(reach, 0.2)) : mean;
}

/**
 * By corner: whether the edge that leaves it needs a wall, because no other chosen face lies across it.
 * Where more than two faces meet, only one that runs the other way along the edge counts as that.
 */
function rimOf({ polygons }: Geometry, isChosen: (polygon: number) => boolean): Uint8Array {
  const { owner, next, leaving, count, faceCounts } = edgesOf(polygons);
  const wayOf = (corner: number): number =>
    polygons.corners[next[corner]] > polygons.corners[corner] ? 1 : -1;
  const sides = new Uint32Array(count);
  const surplus = new Int32Array(count);
  owner.forEach((polygon, corner) => {
    if (!isChosen(polygon)) return;
    sides[leaving[corner]]++;
    surplus[leaving[corner]] += wayOf(corner);
  });
  const rim = new Uint8Array(owner.length);
  owner.forEach((polygon, corner) => {
    const edge = leaving[corner];
    if (!isChosen(polygon) || (sides[edge] === 2 && faceCounts[edge] === 2)) return;
    if (Math.sign(surplus[edge]) !== wayOf(corner)) return;
    surplus[edge] -= wayOf(corner);
    rim[corner] = 1;
  });
  return rim;
}

export function raise(
  given: Geometry,
  marks: Uint8Array,
  { individual, set, back }: { individual: boolean; set: string; back?: boolean },
  moveOf: (meeting: Meeting) => Vec,
): Raised {
  const rested = withoutMaps(settled(given), 'tangent');
  const seamed = (map: VertexMap): VertexMap =>
    map.kind === 'uv' || map.kind === 'normal'
      ? { ...map, domain: 'corner', values: byCorner(rested, map) }
      : map;
  const source = { ...rested, maps: rested.maps.map(seamed) };
  const {
    points,
    polygons: { starts, corners, kinds },
  } = source;
  const { owner, next } = edgesOf(source.polygons);
  const isChosen = (polygon: number): boolean => marks[polygon] === 1 && !kinds?.[polygon];
  const rim = individual ? undefined : rimOf(source, isChosen);
  const isBorder = (corner: number): boolean => (rim ? rim[corner] === 1 : isChosen(owner[corner]));
  checkSize(owner.reduce((sum, _, corner) => sum + 1 + 4 * Number(isBorder(corner)), 0));

  const keyOf = (corner: number): number => (individual ? corner : corners[corner]);
  const meetings = new Map<number, Meeting>();
  const meetingOf = (corner: number): Meeting => {
    if (!meetings.has(keyOf(corner)))
      meetings.set(keyOf(corner), { polygons: [], normals: [], inwards: [] });
    return meetings.get(keyOf(corner)) as Meeting;
  };
  /** The points that something else stays on. */
  const isHeld = new Uint8Array(countOf(source, 'point'));
  owner.forEach((polygon, corner) => {
    if (!isChosen(polygon) || isBorder(corner) || back) isHeld[corners[corner]] = 1;
    if (!isChosen(polygon)) return;
    const normal = vec.at(polygonNormalsOf(source), polygon);
    meetingOf(corner).polygons.push(polygon);
    meetingOf(corner).normals.push(normal);
    if (!isBorder(corner)) return;
    const inward = vec.unit(
      vec.cross(
        normal,
        vec.sub(vec.at(points, corners[next[corner]]), vec.at(points, corners[corner])),
      ),
    );
    for (const end of [corner, next[corner]]) meetingOf(end).inwards.push(inward);
  });

  const raised = points.slice();
  const copies = new Map<number, Vec>();
  for (const [key, meeting] of meetings) {
    const point = individual ? corners[key] : key;
    const position = vec.add(vec.at(points, point), moveOf(meeting));
    if (isHeld[point]) copies.set(key, position);
    else raised.set(position, 3 * point);
  }
  const builder = new Rebuilder({ ...source, points: raised }, true);
  const numbers = new Map(
    [...copies].map(([key, position]) => [
      key,
      builder.point(individual ? corners[key] : key, position),
    ]),
  );
  const upper = (corner: number): number => numbers.get(keyOf(corner)) ?? corners[corner];

  for (let polygon = 0; polygon + 1 < starts.length; polygon++)
    builder.copy(polygon, isChosen(polygon) ? upper : undefined);
  const origins = Array.from(corners.keys());
  const addCorner = (point: number, like: number, edge = -1): void => {
    builder.corner(point, like, edge);
    origins.push(like);
  };
  owner.forEach((polygon, corner) => {
    if (!isBorder(corner)) return;
    const after = next[corner];
    addCorner(corners[corner], corner, corner);
    addCorner(corners[after], after);
    addCorner(upper(after), after);
    addCorner(upper(corner), corner);
    builder.close(polygon);
  });
  for (let polygon = 0; back && polygon + 1 < starts.length; polygon++) {
    if (!isChosen(polygon)) continue;
    for (let corner = starts[polygon + 1] - 1; corner >= starts[polygon]; corner--)
      addCorner(corners[corner], corner);
    builder.close(polygon);
  }

  const geometry = builder.done();
  const fronts = new Uint8Array(countOf(geometry, 'polygon')).map((_, polygon) =>
    Number(isChosen(polygon)),
  );
  return { geometry: set ? withSet(geometry, set, 'polygon', fronts) : geometry, origins };
}
