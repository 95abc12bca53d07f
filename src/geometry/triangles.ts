// All the triangles of some geometry, in its own space.

import { BufferAttribute, type Triangle } from 'three';
import { cached } from '../core/arrays.ts';
import type { Geometry } from './geometry.ts';
import { indicesOf } from './triangulate.ts';

export class Triangles {
  readonly count: number;
  readonly indices: Uint32Array;
  readonly position: BufferAttribute;

  constructor({ points, polygons }: Pick<Geometry, 'points' | 'polygons'>) {
    this.indices = indicesOf(polygons);
    this.count = this.indices.length / 3;
    this.position = new BufferAttribute(points, 3);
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
