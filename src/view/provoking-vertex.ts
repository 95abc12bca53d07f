// A flat varying has the value of one vertex, the provoking one: a triangle's or line's last in WebGL, and its
// first in WebGPU. The last is the rule, so for WebGPU each one's indices are turned round by one place.

import type { Mesh } from 'three';
import { OnBeforeObjectUpdate } from 'three/tsl';
import type { NodeFrame } from 'three/webgpu';

type Indices = ArrayLike<number>;

const turnedOf = new WeakMap<Indices, Uint32Array>();
const originalOf = new WeakMap<Indices, Indices>();

/** The triangle a, b, c becomes c, a, b, which faces the same way. `size` is the vertices of one. */
function turned(indices: Indices, size: number): Uint32Array {
  const known = turnedOf.get(indices);
  if (known) return known;
  const result = new Uint32Array(indices.length);
  for (let at = 0; at < indices.length; at++)
    result[at] = indices[at % size ? at - 1 : at + size - 1];
  turnedOf.set(indices, result);
  originalOf.set(result, indices);
  return result;
}

function putLastVertexFirst({ object, renderer }: NodeFrame): void {
  const { index } = (object as Mesh).geometry;
  if (!index || (object as { isPoints?: boolean }).isPoints) return;
  const original = originalOf.get(index.array) ?? index.array;
  const size = (object as { isLineSegments?: boolean }).isLineSegments ? 2 : 3;
  const isWebGpu = Boolean(renderer?.backend && 'isWebGPUBackend' in renderer.backend);
  const array = isWebGpu ? turned(original, size) : original;
  if (array !== index.array) Object.assign(index, { array, needsUpdate: true });
}

/** Within a TSL function: makes the flat varyings of its material take the last vertex on every back end. */
export function provokeWithLastVertex(): void {
  OnBeforeObjectUpdate(putLastVertexFirst);
}
