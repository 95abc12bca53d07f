// What travels on a geometry channel. Its arrays are never changed, so nodes can share them.

export const TOPOLOGIES = ['triangles', 'lines', 'points'] as const;

/** The features that a vertex can have, and how many numbers each takes. */
export const FEATURE_SIZES = { position: 3, normal: 3, tangent: 4, uv: 2, uv1: 2, color: 4 };

export type Feature = keyof typeof FEATURE_SIZES;

/** Vertices that share one material. UVs have their origin at the top left, as in glTF. */
export interface GeometryPart {
  readonly topology: (typeof TOPOLOGIES)[number];
  readonly features: { readonly position: Float32Array } & Readonly<
    Partial<Record<Feature, Float32Array>>
  >;
  readonly indices: Uint32Array;
  /** The polygon tag that all of it has, by which a material can be chosen. */
  readonly tag?: string;
}

export interface Geometry {
  readonly parts: readonly GeometryPart[];
}

export function featuresOf(part: GeometryPart): [Feature, Float32Array][] {
  return Object.entries(part.features) as [Feature, Float32Array][];
}

export function vertexCount(part: GeometryPart): number {
  return part.features.position.length / 3;
}

export function summarizeGeometry({ parts }: Geometry): { vertices: number; triangles: number } {
  const summary = { vertices: 0, triangles: 0 };
  for (const part of parts) {
    summary.vertices += vertexCount(part);
    if (part.topology === 'triangles') summary.triangles += part.indices.length / 3;
  }
  return summary;
}

/** Throws unless the arrays agree with each other and hold finite numbers. */
export function checkPart(part: GeometryPart): GeometryPart {
  const count = vertexCount(part);
  for (const [name, array] of featuresOf(part)) {
    if (array.length !== count * FEATURE_SIZES[name]) {
      throw new Error(`${name} does not have one value for each of the ${count} vertices`);
    }
    if (!array.every(Number.isFinite)) throw new Error(`${name} holds a number that is not finite`);
  }
  const stray = part.indices.find((index) => index >= count);
  if (stray !== undefined) throw new Error(`index ${stray} is past the ${count} vertices`);
  return part;
}

/** A part whose vertices are copies of these, in this order. */
export function selectVertices(
  part: GeometryPart,
  sources: ArrayLike<number>,
  indices: Uint32Array,
): GeometryPart {
  const features = featuresOf(part).map(([name, array]) => {
    const size = FEATURE_SIZES[name];
    return [
      name,
      new Float32Array(size * sources.length).map(
        (_, at) => array[size * sources[Math.floor(at / size)] + (at % size)],
      ),
    ];
  });
  return { ...part, features: Object.fromEntries(features), indices };
}
