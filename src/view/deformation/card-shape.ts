// The shape under the card's deformers, as the card draws it.

import { cached, sequence } from '../../core/arrays.ts';
import { partsOf } from '../../geometry/bins.ts';
import { countOf, type Geometry } from '../../geometry/geometry.ts';
import { findMap } from '../../geometry/maps.ts';
import { boundsOfGeometry } from '../../geometry/measure.ts';
import type { GeometryPart } from '../../geometry/part.ts';
import { hasShortRings, ringTableOf } from '../../geometry/rings.ts';
import { reversed } from '../../geometry/transform.ts';
import { createTexels } from './table.ts';

type Texels = Record<string, Float32Array>;

/** A texel for each entry of `size` numbers. */
function texelsOf(values: ArrayLike<number>, size: number): Float32Array {
  const count = values.length / size;
  const texels = createTexels(count);
  for (let entry = 0; entry < count; entry++)
    for (let part = 0; part < size; part++) texels[4 * entry + part] = values[size * entry + part];
  return texels;
}

export class CardShape {
  /** It counts as deformed, so its parts have their positions and normals at rest, and no tangents. */
  readonly geometry: Geometry;
  readonly parts: readonly GeometryPart[];
  /** The least and then the greatest corner of the box around it. */
  readonly box: Float64Array;
  /** By part. */
  readonly texels: readonly Texels[];
  private wires?: Texels;

  /** Throws if the card cannot deform it. */
  constructor(base: Geometry, isMirrored: boolean) {
    const deformed = base.rest ? base : { ...base, rest: base.points, isReversed: undefined };
    const geometry = isMirrored
      ? { ...reversed(deformed), isReversed: !deformed.isReversed }
      : deformed;
    this.geometry = geometry;
    this.parts = partsOf(geometry);
    if (!this.parts.length || this.parts.some(({ points }) => !points))
      throw new RangeError('a smooth curve is traced after its points have moved');
    const hasNormals = findMap(geometry, 'normal');
    if (hasNormals && !hasShortRings(geometry.polygons))
      throw new RangeError('its faces have too many sides');
    const { min, max } = boundsOfGeometry(base);
    this.box = Float64Array.of(...min, ...max);
    const points = hasNormals && texelsOf(base.points, 3);
    this.texels = this.parts.map((part) => ({
      vertices: texelsOf(part.points as Uint32Array, 1),
      ...(points && { points, rings: ringTableOf(geometry, part) }),
    }));
  }

  /** For an object whose vertices are the mesh's points. */
  get texelsOfPoints(): Texels {
    return (this.wires ??= { vertices: texelsOf(sequence(countOf(this.geometry, 'point')), 1) });
  }
}

const plain = cached((base: Geometry) => new CardShape(base, false));
const mirrored = cached((base: Geometry) => new CardShape(base, true));

/** A mirrored one has its faces reversed. */
export const cardShapeOf = (base: Geometry, isMirrored: boolean): CardShape =>
  isMirrored ? mirrored(base) : plain(base);
