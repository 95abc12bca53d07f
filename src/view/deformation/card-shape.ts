// The shape under the card's deformers, as the card draws it.

import { cached, sequence } from '../../core/arrays.ts';
import { partsOf } from '../../geometry/bins.ts';
import { countOf, type Geometry } from '../../geometry/geometry.ts';
import { findMap } from '../../geometry/maps.ts';
import { boundsOfGeometry } from '../../geometry/measure.ts';
import { vertexCount, type GeometryPart } from '../../geometry/part.ts';
import { hasShortRings, ringTableOf } from '../../geometry/rings.ts';
import { reversed } from '../../geometry/transform.ts';
import { stencilsOf, type Stencils } from './stencils.ts';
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
  readonly hasNormals: boolean;
  private readonly texels = new Map<boolean, readonly Texels[]>();
  private ownStencils?: Stencils;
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
    this.hasNormals = Boolean(findMap(geometry, 'normal'));
    if (this.hasNormals && !hasShortRings(geometry.polygons))
      throw new RangeError('its faces have too many sides');
    const { min, max } = boundsOfGeometry(base);
    this.box = Float64Array.of(...min, ...max);
  }

  get stencils(): Stencils {
    return (this.ownStencils ??= stencilsOf(this.geometry, this.parts));
  }

  /**
   * By part. `vertices` has each vertex's point, and its number among those of all parts. Normals need the
   * stencils' `frames`; or else `rings`, and each point's position in `points`.
   */
  texelsOfParts(usesTangents: boolean): readonly Texels[] {
    const { geometry, parts, hasNormals } = this;
    const known = this.texels.get(usesTangents);
    if (known) return known;
    const points = hasNormals && !usesTangents && texelsOf(geometry.points, 3);
    let count = 0;
    const texels = parts.map((part): Texels => {
      const vertices = texelsOf(part.points as Uint32Array, 1);
      for (let at = 0; at < vertexCount(part); at++) vertices[4 * at + 1] = count++;
      if (usesTangents) return { vertices, frames: this.stencils.frames };
      return points ? { vertices, points, rings: ringTableOf(geometry, part) } : { vertices };
    });
    this.texels.set(usesTangents, texels);
    return texels;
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
