// New polygons from old ones, with the attributes carried over.

import { gather, Growing, sequence } from '../core/arrays.ts';
import { gatherAttribute, isData, type MeshDomain } from './attribute.ts';
import { edgesOf } from './edges.ts';
import { countOf, createGeometry, type Geometry, type Polygons } from './geometry.ts';
import { settled } from './normals.ts';

/** Builds a mesh from another. Each new point, corner and polygon names the old one whose attributes it takes. Instances stay. */
export class Rebuilder {
  readonly source: Geometry;
  private readonly points = new Growing(Float32Array);
  private readonly corners = new Growing(Uint32Array);
  private readonly starts = new Growing(Uint32Array);
  private readonly from = {
    point: new Growing(Int32Array),
    corner: new Growing(Int32Array),
    edge: new Growing(Int32Array),
    polygon: new Growing(Int32Array),
  };

  constructor(source: Geometry, keepsPoints: boolean) {
    this.source = settled(source);
    this.starts.push(0);
    if (!keepsPoints) return;
    this.points.pushAll(source.points);
    this.from.point.pushAll(sequence(countOf(source, 'point')));
  }

  get cornerCount(): number {
    return this.corners.length;
  }

  /** Adds a point with the attributes of the old point `like`, and gives its number. */
  point(like: number, position?: ArrayLike<number>): number {
    for (let axis = 0; axis < 3; axis++)
      this.points.push(position?.[axis] ?? this.source.points[3 * like + axis]);
    this.from.point.push(like);
    return this.from.point.length - 1;
  }

  /** Adds a corner at a new point, like an old corner. `edge` is the old corner whose edge leaves it, or −1 for a new edge. */
  corner(point: number, like: number, edge = like): void {
    this.corners.push(point);
    this.from.corner.push(like);
    this.from.edge.push(edge);
  }

  /** Makes a polygon of the corners since the last one. */
  close(like: number): void {
    this.starts.push(this.corners.length);
    this.from.polygon.push(like);
  }

  /** A polygon as it was, on other points. */
  copy(polygon: number, pointOf?: (corner: number) => number): void {
    const { starts, corners } = this.source.polygons;
    for (let corner = starts[polygon]; corner < starts[polygon + 1]; corner++)
      this.corner(pointOf ? pointOf(corner) : corners[corner], corner);
    this.close(polygon);
  }

  /** Gives the new geometry. */
  done(): Geometry {
    const { polygons, maps, problems, instances } = this.source;
    const from = (domain: MeshDomain): Int32Array => {
      const { array, length } = this.from[domain];
      return array.subarray(0, length);
    };
    const geometry = createGeometry({
      points: this.points.done(),
      corners: this.corners.done(),
      starts: this.starts.done(),
      kinds: polygons.kinds && gather(polygons.kinds, 1, from('polygon')),
    });
    const carried = maps.map((map) => {
      const { domain } = map;
      const isEdgeData = domain === 'edge' && isData(map);
      const sources = isEdgeData ? oneForEachEdge(geometry.polygons, from(domain)) : from(domain);
      return gatherAttribute(map, domain, sources);
    });
    return { ...geometry, maps: carried, problems, ...(instances && { instances }) };
  }
}

/** By corner: the source of its edge, which is the first that any face along that edge has named. */
export function oneForEachEdge(polygons: Polygons, sources: Int32Array): Int32Array {
  const { count, leaving } = edgesOf(polygons);
  const firsts = new Int32Array(count).fill(-1);
  for (let corner = leaving.length - 1; corner >= 0; corner--)
    if (sources[corner] >= 0) firsts[leaving[corner]] = sources[corner];
  return leaving.map((edge) => firsts[edge] ?? -1);
}

/** The marked polygons of a mesh, and only the points that they use. */
export function keepPolygons(geometry: Geometry, marks?: Uint8Array): Geometry {
  const { corners } = geometry.polygons;
  const builder = new Rebuilder(geometry, false);
  const renumbered = new Int32Array(countOf(geometry, 'point')).fill(-1);
  const pointOf = (corner: number): number => {
    const point = corners[corner];
    return renumbered[point] < 0 ? (renumbered[point] = builder.point(point)) : renumbered[point];
  };
  for (let polygon = 0; polygon < countOf(geometry, 'polygon'); polygon++)
    if (!marks || marks[polygon]) builder.copy(polygon, pointOf);
  return builder.done();
}
