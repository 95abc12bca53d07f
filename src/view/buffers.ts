// A part's vertex buffers on the graphics card. Another shape of the same part reuses them, and uploads
// only the arrays that differ.

import { BufferAttribute, BufferGeometry } from 'three';
import { FEATURE_SIZES, featuresOf } from '../geometry/part.ts';
import { packedName, type PackedPart } from './vertex-attributes.ts';

type VertexArray = readonly [name: string, array: Float32Array, size: number];

const arraysOf = (part: PackedPart): VertexArray[] => [
  ...featuresOf(part).map(([name, array]): VertexArray => [name, array, FEATURE_SIZES[name]]),
  ...(part.packed ?? []).map((array, index): VertexArray => [packedName(index), array, 4]),
];

const sizesOf = (part: PackedPart): string =>
  String([part.indices.length, arraysOf(part).map(([name, { length }]) => [name, length])]);

export class Buffers {
  private geometry = new BufferGeometry();
  private part?: PackedPart;

  holding(part: PackedPart): BufferGeometry {
    if (part === this.part) return this.geometry;
    if (this.part && sizesOf(this.part) === sizesOf(part)) this.rewrite(part);
    else {
      this.dispose();
      this.geometry = new BufferGeometry().setIndex(new BufferAttribute(part.indices, 1));
      for (const [name, array, size] of arraysOf(part))
        this.geometry.setAttribute(name, new BufferAttribute(array, size));
    }
    this.part = part;
    return this.geometry;
  }

  dispose(): void {
    this.geometry.dispose();
  }

  private rewrite(part: PackedPart): void {
    const { geometry } = this;
    for (const [name, array] of [...arraysOf(part), ['index', part.indices] as const]) {
      const attribute = name === 'index' ? geometry.index : geometry.attributes[name];
      if (attribute && attribute.array !== array)
        Object.assign(attribute, { array, needsUpdate: true });
    }
    geometry.boundingBox = null;
    geometry.boundingSphere = null;
  }
}
