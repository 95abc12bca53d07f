// WebGPU binds at most eight vertex buffers, so a mesh with many arrays puts those that seldom change into one.

import { InterleavedBuffer, InterleavedBufferAttribute, type BufferGeometry } from 'three';

export type VertexArray = readonly [name: string, array: Float32Array, size: number];

/** It leaves two for an instance's matrix and colour. */
const MAX_BUFFERS = 6;
const DEFORMED = ['position', 'normal', 'tangent'];

/** Which arrays have a buffer each, and which share one. */
export function splitArrays(arrays: VertexArray[]): Record<'apart' | 'together', VertexArray[]> {
  if (arrays.length <= MAX_BUFFERS) return { apart: arrays, together: [] };
  return {
    apart: arrays.filter(([name]) => DEFORMED.includes(name)),
    together: arrays.filter(([name]) => !DEFORMED.includes(name)),
  };
}

export class InterleavedArrays {
  private readonly buffer: InterleavedBuffer;
  private readonly written: Float32Array[] = [];

  /** Adds them to the geometry as attributes. */
  constructor(geometry: BufferGeometry, arrays: readonly VertexArray[]) {
    const length = arrays.reduce((sum, [, array]) => sum + array.length, 0);
    const stride = arrays.reduce((sum, [, , size]) => sum + size, 0);
    this.buffer = new InterleavedBuffer(new Float32Array(length), stride);
    let offset = 0;
    for (const [name, , size] of arrays) {
      geometry.setAttribute(name, new InterleavedBufferAttribute(this.buffer, size, offset));
      offset += size;
    }
    this.write(arrays);
  }

  /** Takes arrays of the same names and sizes, and copies those that are other objects than before. */
  write(arrays: readonly VertexArray[]): void {
    const { buffer, written } = this;
    const { array: numbers, stride, count } = buffer;
    let offset = 0;
    arrays.forEach(([, array, size], index) => {
      const first = offset;
      offset += size;
      if (written[index] === array) return;
      written[index] = array;
      buffer.needsUpdate = true;
      for (let part = 0; part < size; part++) {
        for (let vertex = 0; vertex < count; vertex++)
          numbers[stride * vertex + first + part] = array[size * vertex + part];
      }
    });
  }
}
