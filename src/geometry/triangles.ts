// All the triangles of some geometry, in its own space. Each answer is worked out when first needed.

import { BufferAttribute, BufferGeometry, type Triangle } from 'three';
import { MeshBVH } from 'three-mesh-bvh';
import { Digest } from './digest.ts';
import type { Geometry } from './geometry.ts';

export class Triangles {
  readonly count: number;
  /** Nine numbers for each triangle. */
  private readonly corners: BufferAttribute;
  private tree?: MeshBVH;
  private digest?: string;

  constructor({ parts }: Geometry) {
    const solid = parts.filter(({ topology }) => topology === 'triangles');
    this.count = solid.reduce((sum, { indices }) => sum + Math.floor(indices.length / 3), 0);
    const corners = new Float32Array(9 * this.count);
    let at = 0;
    for (const { indices, features } of solid) {
      for (const vertex of indices.subarray(0, indices.length - (indices.length % 3))) {
        for (let axis = 0; axis < 3; axis++) corners[at++] = features.position[3 * vertex + axis];
      }
    }
    this.corners = new BufferAttribute(corners, 3);
  }

  get key(): string {
    return (this.digest ??= new Digest().array(this.corners.array as Float32Array).hex());
  }

  /** There must be at least one triangle. */
  get bvh(): MeshBVH {
    return (this.tree ??= new MeshBVH(new BufferGeometry().setAttribute('position', this.corners)));
  }

  at(index: number, target: Triangle): Triangle {
    return target.setFromAttributeAndIndices(this.corners, 3 * index, 3 * index + 1, 3 * index + 2);
  }
}

const known = new WeakMap<Geometry, Triangles>();

export function trianglesOf(geometry: Geometry): Triangles {
  const triangles = known.get(geometry) ?? new Triangles(geometry);
  known.set(geometry, triangles);
  return triangles;
}
