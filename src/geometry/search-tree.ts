// The tree that finds triangles by a ray or a point.

import { BufferAttribute, BufferGeometry } from 'three';
import { MeshBVH } from 'three-mesh-bvh';
import { cached } from '../core/arrays.ts';
import type { Surface } from './surface.ts';
import type { FlatTriangles } from './triangle-normal.ts';
import { trianglesOf, type Triangles } from './triangles.ts';

/** There must be at least one triangle. It numbers them as `Triangles.at` does. */
export const searchTreeOf = cached(({ position, indices }: Triangles) => {
  const geometry = new BufferGeometry()
    .setAttribute('position', position)
    .setIndex(new BufferAttribute(indices, 1));
  return new MeshBVH(geometry, { indirect: true } as object);
});

/** The same tree as arrays alone, which threads can share. */
export interface FlatTree extends FlatTriangles {
  /** Eight numbers for each node, in three-mesh-bvh's layout. The first six are its box. */
  readonly boxes: Float32Array;
  /**
   * The same bytes, for the other two. A leaf has its start in `order`, and its count below 16 bits that are
   * set. Any other node has the distance to its second child, and its axis. Its first child follows it.
   */
  readonly nodes: Uint32Array;
  readonly order: Uint32Array;
}

const flatTreeOf = cached((triangles: Triangles): FlatTree => {
  const { roots, indirectBuffer } = MeshBVH.serialize(searchTreeOf(triangles), {
    cloneBuffers: false,
  });
  return {
    boxes: new Float32Array(roots[0]),
    nodes: new Uint32Array(roots[0]),
    order: new Uint32Array(indirectBuffer as Uint32Array),
    indices: triangles.indices,
    points: triangles.position.array as Float32Array,
  };
});

/** Nothing, if the mesh has no triangles. */
export function treeOfSurface({ geometry }: Surface): FlatTree | undefined {
  const triangles = trianglesOf(geometry);
  return triangles.count ? flatTreeOf(triangles) : undefined;
}
