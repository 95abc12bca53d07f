// Uniforms and images that are read anew each time that a program runs or a material is drawn.

import type { Inputs } from '../kernel/inputs.ts';
import { isFloat, type Texture } from '../media/images/texture.ts';

export interface Uniform {
  readonly isTimed: boolean;
  read(): number;
}

export interface ImageUse {
  readonly isTimed: boolean;
  /** Where the use decides, and not the image's own colour space. */
  readonly isSrgb?: boolean;
  /** What it gives while it is missing. */
  readonly fallback: readonly number[];
  read(): Texture | null;
}

export const isSrgb = (use: ImageUse, { colorSpace, type }: Texture): boolean =>
  !isFloat(type) && (use.isSrgb ?? colorSpace === 'srgb');

export interface FieldInputs extends Inputs<Uniform, ImageUse> {
  /** How many threads its programs may use. Left out, it is as many as the running node may. */
  readonly threads?: number;
}
