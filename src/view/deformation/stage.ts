// The deformers on the card run in stages: a skin, some morphs in a row, or some movers in a row.

import type { Matrix4, Node } from 'three/webgpu';
import type { Stencils, TangentFrame } from './stencils.ts';
import type { ReadTexel, Tables } from './table.ts';

/** Past this, sums in f32 could overflow. */
export const LARGEST = 1e30;

/** What the stages of one frame hand on to each other. */
export interface Pose {
  /** The evaluator's memory. */
  numbers: Float64Array;
  /** The mesh's world matrix, and its inverse. */
  readonly world: Matrix4;
  readonly inverse: Matrix4;
  /** The least and then the greatest corner of a box that holds the points so far. */
  readonly box: Float64Array;
  /** Along each axis, no point is farther than this from where it began. */
  readonly drift: Float64Array;
  /** Whether the faces must be reversed to point outwards. */
  isMirrored: boolean;
}

/** A stage's part of a vertex shader. */
export interface StageCode {
  /** Where a point goes, from where the stages beneath have left it. `reader` finds the stage's tables. */
  position(
    point: Node<'int'>,
    beneath: Node<'vec3'>,
    reader: (name: string) => ReadTexel,
  ): Node<'vec3'>;
  /** The same for a vertex with its tangents, in a stage that has been given `addSlopes`. */
  frame?(
    vertex: Node<'int'>,
    beneath: TangentFrame,
    reader: (name: string) => ReadTexel,
  ): TangentFrame;
}

export interface Stage {
  /** Stacks whose stages have the same code share a shader. */
  readonly code: StageCode;
  readonly tables: Tables;
  /** How many textures it takes of those that a vertex shader may have. */
  readonly textureCount: number;
  /** For a stage that is linear in the points: adds the table by which it moves tangents. Throws if that is too large. */
  addSlopes?(stencils: Stencils): void;
  /** Sends the present values to the card, and moves the pose on. False leaves this frame to the processor. */
  load(pose: Pose): boolean;
  /** Moves the pose on by a close guess, for a stage whose sure box can be many times too large. */
  estimate?(pose: Pose): void;
  /** What the card makes of these points, with the values that were last loaded. */
  apply(points: Float32Array): Float32Array;
  dispose(): void;
}
