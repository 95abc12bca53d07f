// Two tangents for each vertex, as weighted sums of the points around it: the Green–Gauss gradient over its ring.
// Skins and morphs are linear in the points, so those sums can be taken once, ahead of time. A shader then gets
// a normal for the price of one point, where walking the ring costs ten. It is exact wherever the ring moves
// as one, and else true to first order.

import * as TSL from 'three/tsl';
import { Vector3, type Node } from 'three/webgpu';
import { Growing } from '../../core/arrays.ts';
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

const [origin, area, u, v] = Array.from({ length: 4 }, () => new Vector3());

/** The mesh must have normals. */
export function stencilsOf(geometry: Geometry, parts: readonly GeometryPart[]): Stencils {
  const { points } = geometry;
  const count = parts.reduce((sum, part) => sum + vertexCount(part), 0);
  const owners = new Uint32Array(count);
  const starts = new Uint32Array(count + 1);
  const frames = createTexels(2 * count);
  const neighbours = new Growing(Uint32Array);
  const terms = new Growing(Float32Array);
  const offsets: Vector3[] = [];
  let vertex = 0;
  for (const part of parts) {
    const rings = ringTableOf(geometry, part);
    (part.points as Uint32Array).forEach((point, own) => {
      const first = 4 * rings[4 * own];
      const length = rings[4 * own + 1];
      origin.fromArray(points, 3 * point);
      u.set(0, 0, 0);
      for (let step = 0; step < length; step++) {
        offsets[step] ??= new Vector3();
        offsets[step].fromArray(points, 3 * rings[first + 2 * step]).sub(origin);
        u.addScaledVector(offsets[step], rings[first + 2 * step + 1]);
      }
      const size = setTangents(offsets, length);
      for (let step = 0; size && step < length; step++) {
        const after = offsets[(step + 1) % length];
        const before = offsets[(step + length - 1) % length];
        neighbours.push(rings[first + 2 * step]);
        terms.push((after.dot(v) - before.dot(v)) / size);
        terms.push((before.dot(u) - after.dot(u)) / size);
        terms.push(offsets[step].dot(u));
        terms.push(offsets[step].dot(v));
      }
      if (size) {
        u.toArray(frames, 8 * vertex);
        v.toArray(frames, 8 * vertex + 4);
        frames[8 * vertex + 3] = rings[4 * own + 2];
        frames[8 * vertex + 7] = rings[4 * own + 3];
      }
      owners[vertex] = point;
      starts[++vertex] = neighbours.length;
    });
  }
  return { owners, starts, neighbours: neighbours.done(), terms: terms.done(), frames };
}

const term = new Vector3();

/** Lays `u` in the ring's plane, as near as can be to what it is, and `v` across it. Gives twice the ring's area. */
function setTangents(ring: readonly Vector3[], length: number): number {
  area.set(0, 0, 0);
  for (let step = 0; step < length; step++)
    area.add(term.crossVectors(ring[step], ring[(step + 1) % length]));
  const size = area.length();
  if (!(size > 1e-30)) return 0;
  area.divideScalar(size);
  if (u.projectOnPlane(area).length() < 1e-6) {
    const isAlongX = Math.abs(area.x) > 0.5;
    u.set(Number(!isAlongX), Number(isAlongX), 0).projectOnPlane(area);
  }
  v.crossVectors(area, u.normalize());
  return size;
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
