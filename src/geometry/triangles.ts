// All the triangles of some geometry, in its own space. Each answer is worked out when first needed.

import { BufferAttribute, BufferGeometry, type Triangle } from 'three';
import { MeshBVH } from 'three-mesh-bvh';
import { cached, gather } from './arrays.ts';
import { Digest } from './digest.ts';
import type { Geometry, Polygons } from './geometry.ts';
import { triangulationOf } from './triangulate.ts';

/** Three points for each triangle. */
export const indicesOf = cached((polygons: Polygons) =>
  gather(polygons.corners, 1, triangulationOf(polygons).corners),
);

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

/** The same key means the same polygons, cut into the same triangles. */
export const keyOfPolygons = cached((polygons: Polygons): string => {
  const { starts, corners, kinds = [] } = polygons;
  return new Digest()
    .array(starts)
    .array(corners)
    .array(Uint32Array.from(kinds))
    .array(indicesOf(polygons))
    .hex();
});

/** The same key means the same shape. Maps do not count. */
export const keyOfShape = cached(({ points, polygons }: Geometry): string =>
  new Digest().array(points).text(keyOfPolygons(polygons)).hex(),
);
