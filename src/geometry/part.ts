// What is drawn of a mesh: lists of triangles, lines or points, with one value of each feature a vertex.

import { cached, gather } from '../core/arrays.ts';
import { gatherAttribute, type Attribute } from './attribute.ts';

export const TOPOLOGIES = ['triangles', 'lines', 'points'] as const;

/** The features that a vertex can have, and how many numbers each takes. Only a deformed mesh has those at rest. */
export const FEATURE_SIZES = {
  position: 3,
  normal: 3,
  tangent: 4,
  uv: 2,
  uv1: 2,
  color: 4,
  restPosition: 3,
  restNormal: 3,
};

export type Feature = keyof typeof FEATURE_SIZES;

/** It is a symbol, so that a spread keeps it and a message to another thread leaves it behind. */
export const MESH_ATTRIBUTE = Symbol('mesh attribute');

/** Vertices that share one material. */
export interface GeometryPart {
  readonly topology: (typeof TOPOLOGIES)[number];
  readonly features: { readonly position: Float32Array } & Readonly<
    Partial<Record<Feature, Float32Array>>
  >;
  readonly indices: Uint32Array;
  /** The material tag that all of it has, and that tag's place among the mesh's. */
  readonly tag: string;
  readonly slot: number;
  /** By vertex: the mesh's point. The vertices along a smooth curve have none. */
  readonly points?: Uint32Array;
  /** By vertex: that of the part which this one was first selected from. */
  readonly sources?: Uint32Array;
  /** Finds an attribute of the mesh, by vertex of the part which this one was first selected from. */
  readonly [MESH_ATTRIBUTE]?: (name: string) => Attribute<'point'> | undefined;
}

const selections = cached((sources: Uint32Array) =>
  cached((attribute: Attribute) => gatherAttribute(attribute, 'point', sources)),
);

/**
 * An attribute from any domain of the part's mesh, with an entry for each vertex. It is the same object while
 * only the points move. It is in the mesh's own space, wherever the part has been moved.
 */
export function vertexAttribute(part: GeometryPart, name: string): Attribute<'point'> | undefined {
  const found = part[MESH_ATTRIBUTE]?.(name);
  return found && part.sources ? selections(part.sources)(found) : found;
}

export function featuresOf(part: GeometryPart): [Feature, Float32Array][] {
  return Object.entries(part.features) as [Feature, Float32Array][];
}

export function vertexCount(part: GeometryPart): number {
  return part.features.position.length / 3;
}

/** A part whose vertices are copies of these, in this order. */
export function selectVertices(
  part: GeometryPart,
  sources: ArrayLike<number>,
  indices: Uint32Array,
): GeometryPart {
  const features = featuresOf(part).map(([name, array]) => [
    name,
    gather(array, FEATURE_SIZES[name], sources),
  ]);
  return {
    ...part,
    features: Object.fromEntries(features),
    indices,
    points: part.points && gather(part.points, 1, sources),
    sources: part.sources ? gather(part.sources, 1, sources) : Uint32Array.from(sources),
  };
}
