// Two tangents for each vertex, as weighted sums of the points around it: the Green–Gauss gradient over its ring.
// Skins and morphs are linear in the points, so those sums can be taken once, ahead of time. A shader then gets
// a normal for the price of one point, where walking the ring costs ten. It is exact wherever the ring moves
// as one, and else true to first order.

import * as TSL from 'three/tsl';
import { Vector3, type Node } from 'three/webgpu';
import { concatenate } from '../../core/arrays.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { vertexCount, type GeometryPart } from '../../geometry/part.ts';
import { ringTableOf } from '../../geometry/rings.ts';
import { createTexels, type ReadTexel } from './table.ts';

type Triple = Node<'vec3'>;

/** Vertices are counted through all the parts of a mesh. */
export interface Stencils {
  /** By vertex: its point. */
  readonly owners: Uint32Array;
  /** By vertex, and one more: its first neighbour. */
  readonly starts: Uint32Array;
  readonly neighbours: Uint32Array;
  /** Four numbers for each neighbour: its weight in the two tangents, and how far it lies along each. */
  readonly terms: Float32Array;
  /**
   * Two texels for each vertex: each tangent, with the normal's length along their cross product and along
   * the first of them.
   */
  readonly frames: Float32Array;
}

/** A vertex with two tangents, on its way through the stages. */
export type TangentFrame = Record<'position' | 'u' | 'v', Triple>;

/** The mesh must have normals. */
export function stencilsOf(geometry: Geometry, parts: readonly GeometryPart[]): Stencils {
  const owners = concatenate(
    Uint32Array,
    parts.map(({ points }) => points as Uint32Array),
  );
  const tables = parts.map((part) => ringTableOf(geometry, part));
  const steps = parts.reduce((sum, part, at) => sum + stepsIn(tables[at], vertexCount(part)), 0);
  const stencils: Stencils = {
    owners,
    starts: new Uint32Array(owners.length + 1),
    neighbours: new Uint32Array(steps),
    terms: new Float32Array(4 * steps),
    frames: createTexels(2 * owners.length),
  };
  let vertex = 0;
  for (let at = 0; at < parts.length; at++) {
    const count = vertexCount(parts[at]);
    for (let own = 0; own < count; own++)
      writeStencil(stencils, vertex++, geometry.points, tables[at], 4 * own);
  }
  return stencils;
}

function stepsIn(rings: Float32Array, vertices: number): number {
  let sum = 0;
  for (let vertex = 0; vertex < vertices; vertex++) sum += rings[4 * vertex + 1];
  return sum;
}

const [area, u, v] = Array.from({ length: 3 }, () => new Vector3());

/** `head` is the place of the vertex's own texel in `rings`. A ring without area gives no neighbours. */
function writeStencil(
  { owners, starts, neighbours, terms, frames }: Stencils,
  vertex: number,
  points: Float32Array,
  rings: Float32Array,
  head: number,
): void {
  const hub = 3 * owners[vertex];
  const ring = 4 * rings[head];
  const length = rings[head + 1];
  const start = starts[vertex];
  measureRing(points, hub, rings, ring, length);
  const size = area.length();
  starts[vertex + 1] = start;
  if (!(size > 1e-30)) return;
  setTangents(size);
  u.toArray(frames, 8 * vertex);
  v.toArray(frames, 8 * vertex + 4);
  frames[8 * vertex + 3] = rings[head + 2];
  frames[8 * vertex + 7] = rings[head + 3];

  const end = start + length;
  for (let step = start; step < end; step++) {
    neighbours[step] = rings[ring + 2 * (step - start)];
    const at = 3 * neighbours[step];
    const x = points[at] - points[hub];
    const y = points[at + 1] - points[hub + 1];
    const z = points[at + 2] - points[hub + 2];
    terms[4 * step + 2] = x * u.x + y * u.y + z * u.z;
    terms[4 * step + 3] = x * v.x + y * v.y + z * v.z;
  }
  for (let step = start; step < end; step++) {
    const after = 4 * (step + 1 < end ? step + 1 : start);
    const before = 4 * (step > start ? step - 1 : end - 1);
    terms[4 * step] = (terms[after + 3] - terms[before + 3]) / size;
    terms[4 * step + 1] = (terms[before + 2] - terms[after + 2]) / size;
  }
  starts[vertex + 1] = end;
}

/** Sets `area` to twice the ring's area vector, and `u` to its direction across. */
function measureRing(
  points: Float32Array,
  hub: number,
  rings: Float32Array,
  ring: number,
  length: number,
): void {
  area.set(0, 0, 0);
  u.set(0, 0, 0);
  for (let step = 0; step < length; step++) {
    const at = 3 * rings[ring + 2 * step];
    const next = 3 * rings[step + 1 < length ? ring + 2 * step + 2 : ring];
    const share = rings[ring + 2 * step + 1];
    const x = points[at] - points[hub];
    const y = points[at + 1] - points[hub + 1];
    const z = points[at + 2] - points[hub + 2];
    const nextX = points[next] - points[hub];
    const nextY = points[next + 1] - points[hub + 1];
    const nextZ = points[next + 2] - points[hub + 2];
    area.x += y * nextZ - z * nextY;
    area.y += z * nextX - x * nextZ;
    area.z += x * nextY - y * nextX;
    u.x += share * x;
    u.y += share * y;
    u.z += share * z;
  }
}

/** Lays `u` in the ring's plane, as near as can be to what it is, and `v` across it. `size` is the length of `area`. */
function setTangents(size: number): void {
  area.divideScalar(size);
  if (u.addScaledVector(area, -u.dot(area)).length() < 1e-6) {
    const isAlongX = Math.abs(area.x) > 0.5;
    u.set(Number(!isAlongX), Number(isAlongX), 0).addScaledVector(area, -u.dot(area));
  }
  v.crossVectors(area, u.normalize());
}

/**
 * Within a TSL function: a vertex and its normal, once `deform` has moved its tangents. Where its faces have
 * no area, the normal stays as it was.
 */
export function deformWithTangents(
  frames: ReadTexel,
  vertex: Node<'int'>,
  deform: (frame: TangentFrame) => TangentFrame,
): { position: Triple; normal: Triple } {
  const first = frames(vertex.mul(2));
  const second = frames(vertex.mul(2).add(1));
  const moved = deform({ position: TSL.positionGeometry, u: first.xyz, v: second.xyz });
  const mean = moved.u.cross(moved.v).toVar();
  const normal = TSL.vec3(TSL.normalGeometry).toVar();
  TSL.If(mean.dot(mean).greaterThan(0), () => {
    normal.assign(mean.normalize().mul(first.w).add(moved.u.normalize().mul(second.w)));
  });
  return { position: moved.position, normal };
}
