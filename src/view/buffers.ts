// A part on the graphics card. Another shape of the same part reuses the buffers, and sends only the
// arrays that differ.

import { BufferAttribute, BufferGeometry } from 'three';
import { FEATURE_SIZES, featuresOf, type GeometryPart } from '../geometry/part.ts';

export class Buffers {
  private geometry = new BufferGeometry();
  private part?: GeometryPart;

  holding(part: GeometryPart): BufferGeometry {
    if (part === this.part) return this.geometry;
    const layoutOf = (own: GeometryPart): string =>
      String([own.indices.length, featuresOf(own).map(([name, { length }]) => [name, length])]);
    if (this.part && layoutOf(this.part) === layoutOf(part)) this.rewrite(part);
    else {
      this.dispose();
      this.geometry = new BufferGeometry().setIndex(new BufferAttribute(part.indices, 1));
      for (const [name, array] of featuresOf(part))
        this.geometry.setAttribute(name, new BufferAttribute(array, FEATURE_SIZES[name]));
    }
    this.part = part;
    return this.geometry;
  }

  dispose(): void {
    this.geometry.dispose();
  }

  private rewrite(part: GeometryPart): void {
    const { geometry } = this;
    for (const [name, array] of [...featuresOf(part), ['index', part.indices] as const]) {
      const attribute = name === 'index' ? geometry.index : geometry.attributes[name];
      if (attribute && attribute.array !== array)
        Object.assign(attribute, { array, needsUpdate: true });
    }
    geometry.boundingBox = geometry.boundingSphere = null;
  }
}
