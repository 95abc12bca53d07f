// One level of Catmull-Clark subdivision, with DeRose's semi-sharp creases as OpenSubdiv applies them.
// The old points come first, then one for each edge, and then one for each face.

import {
  byEdge,
  countOf,
  createGeometry,
  edgesOf,
  exactValuesOf,
  findMap,
  gatherAttribute,
  MAP_SIZES,
  withValues,
} from 'rigwire/kit';
import type { Geometry, VertexMap } from 'rigwire/kit';

/** A crease this sharp never softens. */
export const INFINITE = 10;
const softened = (sharpness: number): number =>
  sharpness >= INFINITE ? sharpness : Math.max(sharpness - 1, 0);

/** The geometry has faces alone. The points that `pinned` marks do not move. */
export function subdivideOnce(
  geometry: Geometry,
  keepsCorners: boolean,
  pinned?: Uint8Array,
): Geometry {
  const { starts, corners } = geometry.polygons;
  const { count: edgeCount, owner, next, leaving, faceCounts } = edgesOf(geometry.polygons);
  const pointCount = countOf(geometry, 'point');
  const creases = findMap(geometry, 'crease');
  const given = creases ? byEdge(geometry.polygons, creases.values) : new Float32Array(edgeCount);
  const smooth = smoother(
    geometry,
    given.map((own, edge) => (faceCounts[edge] === 2 ? own : INFINITE)),
    keepsCorners,
    pinned,
  );

  // Each corner becomes a quad: itself, the edge that leaves it, the face, and the edge that arrives.
  const quads = new Uint32Array(4 * corners.length);
  const previous = new Uint32Array(corners.length);
  for (let corner = 0; corner < corners.length; corner++) previous[next[corner]] = corner;
  for (let corner = 0; corner < corners.length; corner++) {
    quads[4 * corner] = corners[corner];
    quads[4 * corner + 1] = pointCount + leaving[corner];
    quads[4 * corner + 2] = pointCount + edgeCount + owner[corner];
    quads[4 * corner + 3] = pointCount + leaving[previous[corner]];
  }

  /** By new corner: the old one that it takes an integer from, or whose edge its own is a half of. */
  const cornerSources = (domain: 'corner' | 'edge'): Int32Array => {
    const sources = new Int32Array(quads.length).fill(-1);
    for (let corner = 0; corner < corners.length; corner++) {
      sources[4 * corner] = corner;
      if (domain === 'edge') sources[4 * corner + 3] = previous[corner];
      else for (let side = 1; side < 4; side++) sources[4 * corner + side] = corner;
    }
    return sources;
  };
  const split = (map: VertexMap): VertexMap => {
    const { kind, domain } = map;
    if (domain === 'polygon') return gatherAttribute(map, domain, owner);
    if (domain === 'edge') {
      const kept = kind === 'crease' ? { ...map, values: map.values.map(softened) } : map;
      return gatherAttribute(kept, domain, cornerSources(domain));
    }
    const values = exactValuesOf(map);
    if (values instanceof Int32Array) {
      const sources = domain === 'point' ? pointSources(geometry) : cornerSources(domain);
      return gatherAttribute(map, domain, sources);
    }
    if (domain === 'corner') return withValues(map, domain, bilinear(values, MAP_SIZES[kind]));
    const mixed = kind === 'set' ? between(geometry, values) : smooth(values, MAP_SIZES[kind]);
    return withValues(map, domain, mixed);
  };
  const bilinear = (values: Float32Array, size: number): Float32Array => {
    const result = new Float32Array(4 * values.length);
    for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
      const first = starts[polygon];
      const end = starts[polygon + 1];
      for (let part = 0; part < size; part++) {
        let mean = 0;
        for (let corner = first; corner < end; corner++)
          mean += values[size * corner + part] / (end - first);
        for (let corner = first; corner < end; corner++) {
          const at = 4 * size * corner + part;
          const own = values[size * corner + part];
          result[at] = own;
          result[at + size] = (own + values[size * next[corner] + part]) / 2;
          result[at + 2 * size] = mean;
          result[at + 3 * size] = (own + values[size * previous[corner] + part]) / 2;
        }
      }
    }
    return result;
  };
  const maps = geometry.maps.map(split);
  return createGeometry({ points: smooth(geometry.points, 3), corners: quads, starts: 4, maps });
}

/** By new point: the old one that it takes an integer from. That is the first of its edge or its face. */
function pointSources(geometry: Geometry): Uint32Array {
  const { starts, corners } = geometry.polygons;
  const { count, ends } = edgesOf(geometry.polygons);
  const pointCount = countOf(geometry, 'point');
  return new Uint32Array(pointCount + count + starts.length - 1).map((_, point) => {
    const edge = point - pointCount;
    if (edge < 0) return point;
    return edge < count ? ends[2 * edge] : corners[starts[edge - count]];
  });
}

/** A new point is in a set if all that it lies between are. */
function between(geometry: Geometry, marks: Float32Array): Float32Array {
  const { count, ends, owner } = edgesOf(geometry.polygons);
  const result = new Float32Array(marks.length + count + countOf(geometry, 'polygon')).fill(1);
  result.set(marks);
  ends.forEach((point, at) => (result[marks.length + (at >> 1)] *= marks[point]));
  geometry.polygons.corners.forEach(
    (point, corner) => (result[marks.length + count + owner[corner]] *= marks[point]),
  );
  return result;
}

/** Gives the function that subdivides any values of the points. */
function smoother(
  geometry: Geometry,
  sharpness: Float32Array,
  keepsCorners: boolean,
  pinned?: Uint8Array,
): (values: Float32Array, size: number) => Float32Array {
  const { starts, corners } = geometry.polygons;
  const { count, ends, leaving } = edgesOf(geometry.polygons);
  const pointCount = countOf(geometry, 'point');
  // For each point: its edges and faces, its sharp edges now and at the next level, and the sharpness that runs out.
  const [valence, faces, sharpNow, sharpNext, fading] = [0, 1, 2, 3, 4].map(
    () => new Float32Array(pointCount),
  );
  for (let at = 0; at < ends.length; at++) {
    const point = ends[at];
    const own = sharpness[at >> 1];
    valence[point]++;
    if (own > 0) sharpNow[point]++;
    if (own > 1) sharpNext[point]++;
    else fading[point] += own;
  }
  for (const point of corners) faces[point]++;

  return (values, size) => {
    const result = new Float32Array(size * (pointCount + count + starts.length - 1));
    const [ofFaces, ofEdges, ofSharp, ofLasting] = [0, 1, 2, 3].map(
      () => new Float64Array(pointCount),
    );
    const beside = new Float64Array(count);
    for (let part = 0; part < size; part++) {
      for (const sums of [ofFaces, ofEdges, ofSharp, ofLasting, beside]) sums.fill(0);
      for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
        const first = starts[polygon];
        const end = starts[polygon + 1];
        let mean = 0;
        for (let corner = first; corner < end; corner++)
          mean += values[size * corners[corner] + part];
        result[size * (pointCount + count + polygon) + part] = mean /= end - first;
        for (let corner = first; corner < end; corner++) {
          ofFaces[corners[corner]] += mean;
          beside[leaving[corner]] += mean;
        }
      }
      for (let edge = 0; edge < count; edge++) {
        const middle =
          (values[size * ends[2 * edge] + part] + values[size * ends[2 * edge + 1] + part]) / 2;
        const own = sharpness[edge];
        result[size * (pointCount + edge) + part] =
          own >= 1 ? middle : middle + (1 - own) * (beside[edge] / 4 - middle / 2);
        for (let end = 0; end < 2; end++) {
          const point = ends[2 * edge + end];
          const other = values[size * ends[2 * edge + 1 - end] + part];
          ofEdges[point] += other;
          if (own > 0) ofSharp[point] += other;
          if (own > 1) ofLasting[point] += other;
        }
      }
      for (let point = 0; point < pointCount; point++) {
        const own = values[size * point + part];
        const n = valence[point];
        const now = sharpNow[point];
        const later = sharpNext[point];
        const soft = (own * (n - 2) + ofEdges[point] / n + ofFaces[point] / faces[point]) / n;
        const before = now < 2 ? soft : now === 2 ? 0.75 * own + ofSharp[point] / 8 : own;
        const after = later < 2 ? soft : later === 2 ? 0.75 * own + ofLasting[point] / 8 : own;
        const share = now === later ? 1 : Math.min(fading[point] / (now - later), 1);
        const stays = !n || pinned?.[point] || (keepsCorners && faces[point] === 1);
        result[size * point + part] = stays ? own : after + share * (before - after);
      }
    }
    return result;
  };
}
