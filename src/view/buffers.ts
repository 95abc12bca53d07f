// A part's vertex buffers on the graphics card. Another shape of the same part reuses them, and uploads
// only the arrays that differ.

import { BufferAttribute, BufferGeometry } from 'three';
import { FEATURE_SIZES, featuresOf } from '../geometry/part.ts';
import { InterleavedArrays, splitArrays, type VertexArray } from './interleaved-arrays.ts';
import { packedName, type PackedPart } from './vertex-attributes.ts';

const arraysOf = (part: PackedPart): VertexArray[] => [
  ...featuresOf(part).map(([name, array]): VertexArray => [name, array, FEATURE_SIZES[name]]),
  ...(part.packed ?? []).map((array, index): VertexArray => [packedName(index), array, 4]),
];

const sizesOf = (part: PackedPart): string =>
  String([part.indices.length, arraysOf(part).map(([name, { length }]) => [name, length])]);

export class Buffers {
  private geometry = new BufferGeometry();
  private part?: PackedPart;
  private interleaved?: InterleavedArrays;

  holding(part: PackedPart): BufferGeometry {
    if (part === this.part) return this.geometry;
    if (this.part && sizesOf(this.part) === sizesOf(part)) this.rewrite(part);
    else {
      const { apart, together } = splitArrays(arraysOf(part));
      this.dispose();
      this.geometry = new BufferGeometry().setIndex(new BufferAttribute(part.indices, 1));
      for (const [name, array, size] of apart)
        this.geometry.setAttribute(name, new BufferAttribute(array, size));
      this.interleaved = together.length
        ? new InterleavedArrays(this.geometry, together)
        : undefined;
    }
    this.part = part;
    return this.geometry;
  }

  dispose(): void {
    this.geometry.dispose();
  }

  private rewrite(part: PackedPart): void {
    const { geometry } = this;
    const { apart, together } = splitArrays(arraysOf(part));
    this.interleaved?.write(together);
    for (const [name, array] of [...apart, ['index', part.indices] as const]) {
      const attribute = name === 'index' ? geometry.index : geometry.attributes[name];
      if (attribute && attribute.array !== array)
        Object.assign(attribute, { array, needsUpdate: true });
    }
    geometry.boundingBox = null;
    geometry.boundingSphere = null;
  }
}
