// Deformers: what moves a mesh's points and leaves its polygons alone.

import type { Geometry } from '../geometry/geometry.ts';
import type { Scalar } from '../kernel/expression.ts';
import type { Vector } from '../kernel/vector.ts';
import type { Field } from './field.ts';

type Matrix = readonly number[];

/** What travels on a `joint` channel. */
export interface Joint {
  readonly item: string;
  /** The weight map that says which points follow it. */
  readonly map: string;
  /** From the mesh's own space to the joint's, as they were when bound. */
  readonly bind: Matrix;
  /** The end of its bone, in its own space. */
  readonly tip: readonly number[];
  /** Left out, it is at rest. */
  readonly world?: Matrix;
}

/** A kernel for each point, run as a SIMD loop. Those that follow each other in a stack share one pass over the mesh. */
export interface Mover<Inputs = never> {
  /** Whether `move` reads the normal. */
  readonly usesNormal?: boolean;
  /**
   * A kernel that gives a point's new place, from its `pos`, `normal` and `weight`. A deformer that is a locator works
   * in its own space, and any other in the mesh's.
   */
  move(inputs: Inputs, point: { pos: Vector; normal: Vector; weight: Scalar }): Vector;
}

/** A plain function over all points. Its result is blended in by the weights. */
export interface Displacer<Inputs = never, Placed = unknown> {
  /**
   * With `displace`, in the place of `move`: gathers what that needs. `within` takes a world matrix into the mesh's
   * space. While the result stays the same, `displace` does not run again.
   */
  place(inputs: Inputs, within: (world: Matrix) => Matrix): Placed;
  /** A plain function that gives the new places of all points. They are blended in by the weights. */
  displace(geometry: Geometry, placed: Placed): Float32Array;
  /** Whether it mirrors the whole mesh, whose faces are then reversed so that they still point outwards. */
  mirrors?(placed: Placed): boolean;
  /** @internal What glTF can hold it as. It has the inputs of the built-in deformer of that name. */
  readonly exportsAs?: 'skin' | 'morph';
}

/** What travels on a `deformer` channel. */
export interface Deformer {
  readonly item: string;
  readonly type: string;
  readonly method: Mover<unknown> | Displacer<unknown>;
  /** For a mover, each is a field. */
  readonly inputs: Readonly<Record<string, unknown>>;
  readonly falloff: Field;
  readonly weightMap: string;
  readonly worldMatrix?: Matrix;
}
