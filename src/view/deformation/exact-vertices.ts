// three.js reads a geometry's vertices through its attributes' methods when it casts a ray or measures a box.
// Those of a mesh that the card deforms give the deformed vertices, which are computed when first read.

import type { BufferAttribute } from 'three';

/** The attribute's array stays what the card draws from. `values` gives an array of the same layout. */
export function readFrom(attribute: BufferAttribute, values: () => Float32Array): void {
  attribute.getComponent = (vertex, axis) => values()[3 * vertex + axis];
  attribute.getX = (vertex) => values()[3 * vertex];
  attribute.getY = (vertex) => values()[3 * vertex + 1];
  attribute.getZ = (vertex) => values()[3 * vertex + 2];
}
