// A field as a value: what a plain function gets for an input that may differ from point to point.

import type { Texture } from '../media/images/texture.ts';
import { input, type Scalar } from '../kernel/expression.ts';
import { UNIFORM } from '../kernel/hoist.ts';

/** What is wired to the input, as expressions. It changes only with the wiring. */
export interface FieldShape {
  /** Shapes that compute alike have the same key. */
  readonly key: string;
  /** A column input counts `samples`; a uniform and a texel count the field's own. */
  readonly values: readonly Scalar[];
  readonly samples: readonly string[];
  /** Not finite wherever the result of some node on the way is not, even if a later node hides that. */
  readonly check?: Scalar;
}

const CONSTANT_SHAPES = [1, 2, 3, 4].map((size): FieldShape => ({
  key: `${size}`,
  values: Array.from({ length: size }, (_, part) => input(UNIFORM, part)),
  samples: [],
}));

export const NOT_FINITE =
  'at some points, a node that is wired to it gives a number that is not finite';

/** An input that may differ from one element to the next. Read it with `sampleField`. */
export class Field {
  /**
   * Whether a node on the way gave a number that is not finite, where it was sampled.
   * @internal
   */
  isFaulty?: boolean;

  constructor(
    /** @internal */
    readonly uniforms: readonly number[],
    /** @internal */
    readonly shape: FieldShape = CONSTANT_SHAPES[uniforms.length - 1],
    /** @internal */
    readonly images: readonly (Texture | null)[] = [],
  ) {}

  /** Its numbers, if they are the same everywhere. */
  get constant(): readonly number[] | undefined {
    return CONSTANT_SHAPES.includes(this.shape) ? this.uniforms : undefined;
  }
}
