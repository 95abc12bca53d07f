// The points around each normal of a mesh. With them a vertex shader finds the very normal that `bent-normals.ts` does:
// a closed walk round a group's faces has the sum of their area vectors, by Newell's method.

import { cached } from '../core/arrays.ts';
import type { VertexMap } from './attribute.ts';
import { bindingOf, type Binding } from './bent-normals.ts';
import type { Geometry, Polygons } from './geometry.ts';
import { findMap } from './maps.ts';
import { vertexCount, type GeometryPart } from './part.ts';

/** Places in the table are f32, which holds whole numbers up to 2²⁴. The rest is room for faces that only touch. */
const MOST_TEXELS = 0.75 * 2 ** 24;
/** Each corner walks round its whole face, so faces of thousands of sides are too much for a shader. */
const MOST_STEPS_A_CORNER = 8;
const FREE_STEPS = 2 ** 20;

/** Whether a mesh's rings are short enough to walk in every frame, and fit their table. */
export const hasShortRings = cached(({ starts, corners, kinds }: Polygons): boolean => {
  let steps = 0;
  for (let polygon = 0; polygon + 1 < starts.length; polygon++)
    if (!kinds?.[polygon]) steps += (starts[polygon + 1] - starts[polygon]) ** 2;
  return (
    steps <= MOST_STEPS_A_CORNER * corners.length + FREE_STEPS &&
    corners.length + steps / 2 <= MOST_TEXELS
  );
});

/** For each key, the list of the entries that have it: `firsts` by key, and `nexts` by entry. Each ends with −1. */
function chainsOf(keys: Uint32Array, count: number): { firsts: Int32Array; nexts: Int32Array } {
  const firsts = new Int32Array(count).fill(-1);
  const nexts = new Int32Array(keys.length);
  for (let entry = keys.length - 1; entry >= 0; entry--) {
    nexts[entry] = firsts[keys[entry]];
    firsts[keys[entry]] = entry;
  }
  return { firsts, nexts };
}

/** Walks round the faces at some corners. Where two faces share an edge, it goes on from one to the next. */
class RingWalk {
  /** The latest ring is the first `length` of these. */
  readonly points: number[] = [];
  length = 0;
  private readonly owners: Uint32Array;
  /** By point: the corner of the group whose face goes on to it. What other groups left is stale. */
  private readonly leadingTo: Int32Array;
  private readonly isWalked: Uint8Array;
  private readonly cornersOfGroup: ReturnType<typeof chainsOf>;
  private readonly cornersOfPoint: ReturnType<typeof chainsOf>;

  constructor(private readonly binding: Binding) {
    const { starts, corners } = binding.polygons;
    this.owners = new Uint32Array(corners.length);
    this.isWalked = new Uint8Array(corners.length);
    for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
      for (let corner = starts[polygon]; corner < starts[polygon + 1]; corner++)
        this.owners[corner] = polygon;
    }
    this.leadingTo = new Int32Array(binding.rest.length / 3).fill(-1);
    this.cornersOfGroup = chainsOf(binding.ofCorner, binding.isLoose.length);
    this.cornersOfPoint = chainsOf(corners, binding.rest.length / 3);
  }

  /** The group of a point's corners that have the normal at `at` in `normals`. */
  groupOf(point: number, normals: Float32Array, at: number): number {
    const { ofCorner, given } = this.binding;
    const { firsts, nexts } = this.cornersOfPoint;
    let group = 0;
    for (let corner = firsts[point]; corner >= 0; corner = nexts[corner]) {
      group = ofCorner[corner];
      const isOwn =
        given[3 * group] === normals[at] &&
        given[3 * group + 1] === normals[at + 1] &&
        given[3 * group + 2] === normals[at + 2];
      if (isOwn) break;
    }
    return group;
  }

  /** Sets `points` to a group's ring. */
  around(group: number): void {
    const { points, leadingTo, isWalked } = this;
    const { anchors, isLoose, ofCorner, polygons } = this.binding;
    const { corners, kinds } = polygons;
    const { firsts, nexts } = this.cornersOfGroup;
    const hub = anchors[3 * group];
    this.length = 0;
    if (isLoose[group]) {
      for (let at = 0; at < 3; at++) points[this.length++] = anchors[3 * group + at];
      return;
    }

    for (let corner = firsts[group]; corner >= 0; corner = nexts[corner]) {
      isWalked[corner] = kinds?.[this.owners[corner]] ?? 0;
      leadingTo[corners[this.after(corner)]] = corner;
    }
    // Each fan of faces is reached from the hub and left the same way, so the way there adds no area.
    let fans = 0;
    let isClosed = false;
    for (let first = firsts[group]; first >= 0; first = nexts[first]) {
      if (isWalked[first]) continue;
      const centre = corners[first];
      this.visit(hub);
      this.visit(centre);
      let end = centre;
      for (let corner = first; corner >= 0; corner = leadingTo[end]) {
        if (isWalked[corner] || corners[corner] !== centre || ofCorner[corner] !== group) break;
        isWalked[corner] = 1;
        for (let other = this.after(corner); other !== corner; other = this.after(other)) {
          end = corners[other];
          this.visit(end);
        }
      }
      isClosed = end === corners[this.after(first)];
      this.visit(centre);
      fans++;
    }
    if (this.length && points[this.length - 1] === hub) this.length--;
    // One whole fan, as most are, needs neither its centre nor its first point twice.
    if (fans === 1 && isClosed && this.length > 3) {
      this.length -= 2;
      points[0] = points[this.length];
    }
  }

  private after(corner: number): number {
    const { starts } = this.binding.polygons;
    const polygon = this.owners[corner];
    return corner + 1 < starts[polygon + 1] ? corner + 1 : starts[polygon];
  }

  private visit(point: number): void {
    const { points } = this;
    if (!this.length || points[this.length - 1] !== point) points[this.length++] = point;
  }
}

const walkOf = cached((binding: Binding) => new RingWalk(binding));

/**
 * The rings of a part that has normals, four numbers to a texel. A vertex's own texel holds its ring's first texel,
 * the ring's length, and the normal's length along the faces' mean normal and across it. A ring's texels hold two
 * steps each: a point, and that point's share in the direction across.
 */
export function ringTableOf(geometry: Geometry, part: GeometryPart): Float32Array {
  const { points, polygons, rest, isReversed } = geometry;
  const binding = bindingOf(findMap(geometry, 'normal') as VertexMap, rest ?? points, polygons);
  const { shares, isLoose } = binding;
  const walk = walkOf(binding);
  const count = vertexCount(part);
  const normals = (part.features.restNormal ?? part.features.normal) as Float32Array;
  const side = rest && isReversed ? -1 : 1;
  // It starts with room for rings of eight, as quads have.
  let table = new Float32Array(20 * count);
  let end = 4 * count;
  /** By group: the vertex that its ring was written for. */
  const written = new Int32Array(isLoose.length).fill(-1);
  for (let vertex = 0, at = 0; vertex < count; vertex++, at += 4) {
    const group = walk.groupOf((part.points as Uint32Array)[vertex], normals, 3 * vertex);
    if (written[group] >= 0) {
      table.copyWithin(at, 4 * written[group], 4 * written[group] + 4);
      continue;
    }
    written[group] = vertex;
    walk.around(group);
    const start = end;
    end += 4 * Math.ceil(walk.length / 2);
    if (end > table.length) {
      const larger = new Float32Array(2 * end);
      larger.set(table);
      table = larger;
    }
    table[at] = start / 4;
    table[at + 1] = walk.length;
    table[at + 2] = side * shares[4 * group];
    table[at + 3] = shares[4 * group + 1];
    writeRing(binding, group, walk, table, start);
  }
  return table.slice(0, end);
}

function writeRing(
  { anchors, shares }: Binding,
  group: number,
  { points, length }: RingWalk,
  table: Float32Array,
  start: number,
): void {
  // A point may come twice, and has its share only once.
  let ofFirst = shares[4 * group + 2];
  let ofSecond = shares[4 * group + 3];
  let ofHub = -ofFirst - ofSecond;
  for (let step = 0, at = start; step < length; step++, at += 2) {
    const point = points[step];
    table[at] = point;
    if (point === anchors[3 * group]) {
      table[at + 1] = ofHub;
      ofHub = 0;
    } else if (point === anchors[3 * group + 1]) {
      table[at + 1] = ofFirst;
      ofFirst = 0;
    } else if (point === anchors[3 * group + 2]) {
      table[at + 1] = ofSecond;
      ofSecond = 0;
    }
  }
}
