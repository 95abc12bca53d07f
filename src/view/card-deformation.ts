// What the view knows of deformers that run on the graphics card. The code that does the work is in
// `deformation/`, which the player fetches only for a scene that deforms.

import type { Box3, BufferGeometry, Object3D } from 'three';
import type { Node } from 'three/webgpu';
import type { Geometry } from '../geometry/geometry.ts';
import type { GeometryPart } from '../geometry/part.ts';
import type { DrawnItem } from '../scene/drawables/drawn-item.ts';

/** A vertex in its mesh's own space. */
export interface Vertex {
  readonly position: Node<'vec3'>;
  readonly normal: Node<'vec3'>;
}

/** The code of some deformers, for a vertex shader. Meshes that have the same one can share a material. */
export interface DeformationShader {
  /** No mesh will use it again. */
  readonly isDisposed: boolean;
  /** Within a TSL function: where the vertex goes. */
  position(): Node<'vec3'>;
  /** The same with its normal, which costs more. */
  vertex(): Vertex;
}

/** The top of one mesh's stack of deformers, on the card. */
export interface CardDeformation {
  /** The shape under these deformers, and its parts. */
  readonly geometry: Geometry;
  readonly parts: readonly GeometryPart[];
  readonly shader: DeformationShader;
  /** About the box around the deformed shape, as a shadow needs it. It is the same object in each frame. */
  readonly box: Box3;
  /** It rises whenever `parts` or `shader` are others. */
  readonly version: number;
  /** Takes the item's pose at its evaluator's time. False leaves the mesh to the processor for now. */
  update(item: DrawnItem): boolean;
  /**
   * Makes an object draw one of the parts. Its geometry must be its own, and from now on gives the deformed
   * vertices to whatever asks for them, such as a ray or a box.
   */
  attach(object: Object3D & { geometry: BufferGeometry }, part: number): void;
  /** Undoes `attach`, except that the object needs another geometry. */
  detach(object: Object3D): void;
  /** Makes an object whose vertices are the points of `geometry` follow them, as a wireframe does. */
  attachPoints(object: Object3D): void;
  dispose(): void;
}

/** `deformation/install.ts` fills it in. Until then, the processor deforms. */
export const card: { createDeformation?: () => CardDeformation } = {};
