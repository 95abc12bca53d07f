// A mesh layer's points, polygons and tags, as geometry. The file mirrors Z, and so the winding.

import { Growing } from '../../core/arrays.ts';
import { checkSize, CLOSED, createGeometry, KIND } from '../../geometry/geometry.ts';
import type { VertexMap } from '../../geometry/attribute.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { MATERIAL } from '../../geometry/maps.ts';
import type { Cursor } from './cursor.ts';
import type { MeshLayer } from './item.ts';
import { MapReader } from './parse-maps.ts';

export interface Mesh {
  readonly geometry: Geometry;
  /** A 1 for each polygon that is subdivided, and the kinds of those: SUBD or PSUB. */
  readonly subdivided: Uint8Array;
  readonly schemes: ReadonlySet<string>;
}

const KINDS: Readonly<Record<string, number | undefined>> = {
  ...{ FACE: KIND.face, SUBD: KIND.face, PSUB: KIND.face, LINE: KIND.polyline },
  ...{ CURV: KIND.spline, HCRV: KIND.spline, BEZR: KIND.bezier, BCRV: KIND.bezier },
};
const TAG_NAMES: Readonly<Record<string, string>> = { MATR: MATERIAL, PART: 'part' };
/** The tag of a polygon that has none. */
export const DEFAULT_TAG = 'Default';

/** `leaveOut` is told what has no counterpart. */
export function parseMesh(
  { chunks }: MeshLayer,
  labels: readonly string[],
  leaveOut: (what: string) => void,
): Mesh {
  const lists = chunks.filter(({ tag }) => tag === 'PNTS');
  lists[1]?.fail('the layer has its points already');
  const points = lists.length ? readPoints(lists[0]) : new Float32Array();
  const polygons = new PolygonReader(points.length / 3, leaveOut);
  // Tags and maps count the polygons of the POLS before them.
  let numbers: readonly number[] = [];
  const later = chunks.flatMap((chunk) => {
    if (chunk.tag === 'POLS') numbers = polygons.read(chunk);
    return chunk.tag === 'POLS' || chunk.tag === 'PNTS' ? [] : { chunk, numbers };
  });

  const bare = polygons.done(points);
  const maps = new MapReader(bare, leaveOut);
  for (const { chunk, numbers } of later) {
    if (chunk.tag === 'PTAG') readTags(chunk, numbers, labels, maps);
    else maps.read(chunk, numbers);
  }
  const { subdivided, schemes } = polygons;
  return { geometry: { ...bare, maps: maps.done() }, subdivided: subdivided.done(), schemes };
}

function readPoints(chunk: Cursor): Float32Array {
  if (chunk.left % 12) chunk.fail('it ends in the middle of a point');
  checkSize(chunk.left / 12);
  const points = new Float32Array(chunk.left / 4);
  for (let at = 0; at < points.length; at++) {
    points[at] = at % 3 === 2 ? 0 - chunk.f32() : chunk.f32();
    if (!Number.isFinite(points[at])) chunk.fail(`point ${Math.floor(at / 3)} is not finite`);
  }
  return points;
}

class PolygonReader {
  readonly subdivided = new Growing(Uint8Array);
  readonly schemes = new Set<string>();
  private readonly corners = new Growing(Uint32Array);
  private readonly ends = new Growing(Uint32Array);
  private readonly kinds = new Growing(Uint8Array);

  constructor(
    private readonly pointCount: number,
    private readonly leaveOut: (what: string) => void,
  ) {}

  /** Gives each polygon's number in the mesh, or −1. A kind that is not known gives none. */
  read(chunk: Cursor): number[] {
    const type = chunk.id();
    const kind = KINDS[type];
    if (kind === undefined) {
      this.leaveOut(`polygons of the kind ${type}`);
      return [];
    }
    const isLong = /LINE|HCRV|BCRV/.test(type);
    const isSmooth = /SUBD|PSUB/.test(type);
    const numbers: number[] = [];
    while (chunk.left) {
      const word = chunk.u16();
      const count = isLong ? word : (word & 0x3ff) + (type === 'CURV' ? (word >> 12) << 10 : 0);
      if (isLong) chunk.skip(4);
      let own: number[] = [];
      while (own.length < count) own.push(chunk.indexOf(this.pointCount, 'point'));
      // An old curve's first and last point may only steer its ends.
      if (type === 'CURV') own = own.slice((word >> 10) & 1, count - ((word >> 11) & 1));
      numbers.push(own.length ? this.kinds.length : -1);
      if (!own.length) continue;
      const isSubdivided = isSmooth && count > 2;
      if (isSubdivided) this.schemes.add(type);
      this.add(kind, own, isSubdivided);
    }
    return numbers;
  }

  /** Points without any polygon are drawn as dots. */
  done(points: Float32Array): Geometry {
    if (!this.kinds.length)
      for (let point = 0; point < this.pointCount; point++) this.add(KIND.dots, [point], false);
    const starts = new Uint32Array(this.ends.length + 1);
    starts.set(this.ends.done(), 1);
    return createGeometry({
      points,
      starts,
      corners: this.corners.done(),
      kinds: this.kinds.done(),
    });
  }

  private add(given: number, own: number[], isSubdivided: boolean): void {
    const { corners } = this;
    const isFace = given === KIND.face && own.length > 2;
    const isClosed = !isFace && own.length > 3 && own[0] === own.at(-1);
    const count = own.length - Number(isClosed);
    checkSize(corners.length + count);
    for (let at = 0; at < count; at++) corners.push(own[isFace && at ? count - at : at]);
    const isShort = count < (given === KIND.bezier && !isClosed ? 4 : 3);
    const kind = count === 1 ? KIND.dots : isShort ? KIND.polyline : given;
    this.kinds.push(kind + (isClosed ? CLOSED : 0));
    this.ends.push(corners.length);
    this.subdivided.push(Number(isSubdivided));
  }
}

function readTags(
  chunk: Cursor,
  numbers: readonly number[],
  labels: readonly string[],
  maps: MapReader,
): void {
  const type = chunk.id();
  const name = TAG_NAMES[type] ?? type.trim().toLowerCase();
  const marks = new Map<string, [VertexMap, number][]>();
  const marksFor = (label: string): [VertexMap, number][] => {
    if (type !== 'PICK') return [maps.tag(name, label, type === 'MATR' ? DEFAULT_TAG : '')];
    return label.split(';').flatMap((set) => (set ? [[maps.map('set', set, 'polygon'), 1]] : []));
  };
  while (chunk.left && numbers.length) {
    const polygon = numbers[chunk.indexOf(numbers.length, 'polygon')];
    const index = chunk.u16();
    const label =
      labels[index] ?? chunk.fail(`it names tag ${index}, and there are ${labels.length}`);
    const own = marks.get(label) ?? marksFor(label);
    marks.set(label, own);
    if (polygon >= 0) for (const [{ values }, value] of own) values[polygon] = value;
  }
}
