// Component shaders change a surface's light after it is lit, one component at a time.

import type { Scalar } from '../kernel/expression.ts';
import type { Vector } from '../kernel/vector.ts';
import type { KernelResults } from './channel-values.ts';
import { channel } from './channel.ts';

/** The parts of a surface's light that a component shader reads and changes, as channels. */
export const COMPONENTS = {
  diffuse: channel.color('Light that the surface scatters evenly.'),
  specular: channel.color('The highlights of lights.'),
  reflection: channel.color('The surroundings, mirrored.'),
  transmission: channel.color('What shows through it.'),
  subsurface: channel.color('Light that has seeped through it.'),
  luminous: channel.color('The light that it gives off.'),
};

export type Components = KernelResults<typeof COMPONENTS>;

export interface ComponentShader<Inputs = never> {
  /**
   * A kernel that gives the components that it changes. `lit` holds the `COMPONENTS` so far, and `surface` has
   * `baseColor` and `facing`.
   */
  shade(
    inputs: Inputs,
    lit: Components,
    surface: { baseColor: Vector; facing: Scalar },
  ): Partial<Components>;
}
