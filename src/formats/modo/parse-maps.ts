// A mesh layer's vertex maps: VMAP by point, VMAD by corner where there are seams, and VMED by edge.

import { linksOf } from '../../geometry/edges.ts';
import { MAP_SIZES } from '../../geometry/attribute.ts';
import type { AttributeKind, MeshDomain, VertexMap } from '../../geometry/attribute.ts';
import { checkSize, countOf, type Geometry } from '../../geometry/geometry.ts';
import { byCorner } from '../../geometry/maps.ts';
import type { Cursor } from './cursor.ts';

interface Meaning {
  readonly kind: AttributeKind;
  /** Gives our value from the file's numbers and the point's position. */
  readonly convert: (numbers: number[], position: Float32Array) => number[];
  readonly isByEdge?: boolean;
}

const same: Meaning['convert'] = (numbers) => numbers;
const member: Meaning['convert'] = () => [1];
const color: Meaning = { kind: 'color', convert: ([r, g, b, alpha = 1]) => [r, g, b, alpha] };

/** Morphs are mirrored as the points are, and normals are not. */
const MEANINGS: Readonly<Record<string, Meaning | undefined>> = {
  TXUV: { kind: 'uv', convert: ([u, v]) => [u, 1 - v] },
  WGHT: { kind: 'weight', convert: same },
  MORF: { kind: 'morph', convert: ([x, y, z]) => [x, y, 0 - z] },
  SPOT: { kind: 'morph', convert: ([x, y, z], at) => [x - at[0], y - at[1], -z - at[2]] },
  NORM: { kind: 'normal', convert: same },
  'RGB ': color,
  RGBA: color,
  PICK: { kind: 'set', convert: member },
  EPCK: { kind: 'set', convert: member, isByEdge: true },
  SUBV: { kind: 'crease', convert: ([x]) => [Math.min(Math.max(10 * x, 0), 10)], isByEdge: true },
};
const HAVE_SEAMS: readonly AttributeKind[] = ['uv', 'normal', 'color'];
/** An empty one of any other kind is left out. Deformers may name these. */
const NAMED: readonly AttributeKind[] = ['weight', 'morph'];

export class MapReader {
  private readonly maps = new Map<string, VertexMap>();
  private readonly names = new Set<string>();
  private size = 0;

  constructor(
    private readonly geometry: Geometry,
    private readonly leaveOut: (what: string) => void,
  ) {}

  /** Finds or creates a map. Selection sets of one name on two domains get different names. */
  map(kind: AttributeKind, name: string, domain: MeshDomain): VertexMap {
    const key = `${kind} ${domain} ${name}`;
    const known = this.maps.get(key);
    if (known) return known;
    const length = MAP_SIZES[kind] * countOf(this.geometry, domain);
    checkSize(0, (this.size += length));
    const byPoint = domain === 'corner' && this.maps.get(`${kind} point ${name}`);
    const values = byPoint
      ? byCorner(this.geometry, byPoint)
      : new Float32Array(length).fill(Number(kind === 'color'));
    const isTaken = kind === 'set' && this.names.size === this.names.add(name).size;
    const own = kind === 'crease' ? kind : isTaken ? `${name} ${domain}s` : name;
    const map = { kind, name: own, domain, values, ...(kind === 'tag' && { labels: [] }) };
    if (byPoint) this.maps.set(`${kind} point ${name}`, map);
    this.maps.set(key, map);
    return map;
  }

  /** A tag's map, and the number that stands for a text in it. */
  tag(name: string, label: string, blank: string): [VertexMap, number] {
    const map = this.map('tag', name, 'polygon');
    const labels = map.labels as string[];
    if (!labels.length) labels.push(blank);
    return [map, labels.includes(label) ? labels.indexOf(label) : labels.push(label) - 1];
  }

  /** `polygons` gives the mesh's number for each that the chunk can name. */
  read(chunk: Cursor, polygons: readonly number[]): void {
    const type = chunk.id();
    const dimension = chunk.u16();
    const name = chunk.text();
    const meaning = MEANINGS[type];
    // Modo gives every mesh weights for B-splines, whether it has any or not.
    if (type === 'BSPL') return;
    if (!chunk.left && !(meaning && NAMED.includes(meaning.kind))) return;
    if (!meaning || !meaning.isByEdge === (chunk.tag === 'VMED'))
      return this.leaveOut(`${type} maps in ${chunk.tag}`);
    if (chunk.tag === 'VMAD' && !polygons.length) return;

    const { kind, convert, isByEdge } = meaning;
    const { points, polygons: own } = this.geometry;
    const isSeamed = chunk.tag === 'VMAD' && HAVE_SEAMS.includes(kind);
    const map = this.map(kind, name, isByEdge ? 'edge' : isSeamed ? 'corner' : 'point');
    if (map.domain === 'corner' && !isSeamed) chunk.fail('it comes after the seams of its map');
    const count = points.length / 3;
    const size = MAP_SIZES[kind];
    const byEdge = new Map<number, number>();
    while (chunk.left) {
      const point = chunk.indexOf(count, 'point');
      const other = isByEdge ? chunk.indexOf(count, 'point') : 0;
      const polygon =
        chunk.tag === 'VMAD' ? polygons[chunk.indexOf(polygons.length, 'polygon')] : 0;
      const given: number[] = [];
      while (given.length < dimension) given.push(chunk.f32());
      const numbers = convert(given, points.subarray(3 * point, 3 * point + 3));
      if (numbers.length !== size || !numbers.every(Number.isFinite))
        chunk.fail(`point ${point} does not have ${size} finite numbers`);
      if (isByEdge) byEdge.set(this.edgeKey(point, other), numbers[0]);
      else if (!isSeamed) map.values.set(numbers, size * point);
      else if (polygon >= 0) {
        const first = own.starts[polygon];
        const at = own.corners.subarray(first, own.starts[polygon + 1]).indexOf(point);
        if (at >= 0) map.values.set(numbers, size * (first + at));
      }
    }
    if (isByEdge) this.markEdges(map, byEdge);
  }

  done(): VertexMap[] {
    return [...new Set(this.maps.values())];
  }

  private edgeKey(a: number, b: number): number {
    return Math.min(a, b) * this.geometry.points.length + Math.max(a, b);
  }

  private markEdges({ values }: VertexMap, byEdge: ReadonlyMap<number, number>): void {
    const { polygons } = this.geometry;
    const { next } = linksOf(polygons);
    const { corners } = polygons;
    next.forEach((after, corner) => {
      if (after >= 0)
        values[corner] =
          byEdge.get(this.edgeKey(corners[corner], corners[after])) ?? values[corner];
    });
  }
}
