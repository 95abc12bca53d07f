// All the triangles of some geometry, in its own space. Each answer is worked out when first needed.

import { BufferAttribute, BufferGeometry, type Triangle } from 'three';
import { MeshBVH } from 'three-mesh-bvh';
import { cached } from './arrays.ts';
import type { Geometry } from './geometry.ts';
import { indicesOf } from './triangulate.ts';

export class Triangles {
  readonly count: number;
  readonly indices: Uint32Array;
  private readonly position: BufferAttribute;
  private tree?: MeshBVH;

  constructor({ points, polygons }: Pick<Geometry, 'points' | 'polygons'>) {
    this.indices = indicesOf(polygons);
    this.count = this.indices.length / 3;
    this.position = new BufferAttribute(points, 3);
  }

  /** There must be at least one triangle. It numbers them as `at` does. */
  get bvh(): MeshBVH {
    const geometry = (): BufferGeometry =>
      new BufferGeometry()
        .setAttribute('position', this.position)
        .setIndex(new BufferAttribute(this.indices, 1));
    return (this.tree ??= new MeshBVH(geometry(), { indirect: true } as object));
  }

  at(index: number, target: Triangle): Triangle {
    const { indices } = this;
    return target.setFromAttributeAndIndices(
      this.position,
      indices[3 * index],
      indices[3 * index + 1],
      indices[3 * index + 2],
    );
  }
}

export const trianglesOf = cached((geometry: Geometry) => new Triangles(geometry));
