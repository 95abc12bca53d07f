// New polygons from old ones, with the maps carried over.

import { gather, Growing, sequence } from '../core/arrays.ts';
import { countOf, createGeometry, MAP_SIZES, type Geometry } from './geometry.ts';
import { settled } from './normals.ts';

/** Each new point, corner and polygon names the old one whose values it takes. */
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

  point(like: number, position?: ArrayLike<number>): number {
    for (let axis = 0; axis < 3; axis++)
      this.points.push(position?.[axis] ?? this.source.points[3 * like + axis]);
    this.from.point.push(like);
    return this.from.point.length - 1;
  }

  /** An `edge` of −1 is a new one. */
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

  done(): Geometry {
    const { polygons, maps, problems } = this.source;
    const from = Object.fromEntries(
      Object.entries(this.from).map(([domain, list]) => [domain, list.done()]),
    );
    const geometry = createGeometry({
      points: this.points.done(),
      corners: this.corners.done(),
      starts: this.starts.done(),
      kinds: polygons.kinds && gather(polygons.kinds, 1, from.polygon),
      maps: maps.map((map) => ({
        ...map,
        values: gather(map.values, MAP_SIZES[map.kind], from[map.domain]),
      })),
    });
    return { ...geometry, problems };
  }
}

/** The marked polygons, and only the points that they use. */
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
