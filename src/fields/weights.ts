// How much each point of a mesh takes part in something.

import type { Geometry } from '../geometry/geometry.ts';
import { findMap, requireMap } from '../geometry/maps.ts';
import { marksOf } from '../geometry/marks.ts';

/** By a weight map, a selection set or a tag. Throws if the mesh has none of that name. */
export function weightsOf(geometry: Geometry, name: string): Float32Array {
  try {
    return (
      findMap(geometry, 'weight', name)?.values ??
      Float32Array.from(marksOf(geometry, name, 'point'))
    );
  } catch {
    return requireMap(geometry, 'weight', name).values;
  }
}
