// The tree that finds triangles by a ray or a point.

import { BufferAttribute, BufferGeometry } from 'three';
import { MeshBVH } from 'three-mesh-bvh';
import { cached } from '../core/arrays.ts';
import type { Triangles } from './triangles.ts';

/** There must be at least one triangle. It numbers them as `Triangles.at` does. */
export const searchTreeOf = cached(({ position, indices }: Triangles) => {
  const geometry = new BufferGeometry()
    .setAttribute('position', position)
    .setIndex(new BufferAttribute(indices, 1));
  return new MeshBVH(geometry, { indirect: true } as object);
});
