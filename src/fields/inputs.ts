// What expressions over many elements need, for whichever back end runs them: samples by name,
// uniforms, and images.

import { isFloat, type Texture } from '../media/images/texture.ts';
import { input, type Scalar } from '../kernel/expression.ts';
import { expressionsOf } from '../kernel/graph.ts';
import { COLUMN, UNIFORM } from '../kernel/hoist.ts';
import { derivedSample } from './samples.ts';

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

export class Inputs {
  readonly samples: string[] = [];
  readonly uniforms: Uniform[] = [];
  readonly images: ImageUse[] = [];
  private readonly known = new Map<string, Scalar>();

  /** By name: `pos.X`, `facing`. */
  sample(name: string): Scalar {
    return this.once(
      `sample ${name}`,
      () => derivedSample(name, this) ?? input(COLUMN, this.samples.push(name) - 1),
    );
  }

  vector(name: string, parts = 'XYZ'): Scalar[] {
    return [...parts].map((part) => this.sample(`${name}.${part}`));
  }

  uniform(uniform: Uniform): Scalar {
    return input(UNIFORM, this.uniforms.push(uniform) - 1);
  }

  /** What some expressions depend on. */
  needsOf(roots: readonly Scalar[]): {
    samples: string[];
    uniforms: Uniform[];
    images: ImageUse[];
  } {
    const [samples, uniforms, images] = [
      new Set<string>(),
      new Set<Uniform>(),
      new Set<ImageUse>(),
    ];
    for (const node of expressionsOf(roots)) {
      if (node.op === 'texel') images.add(this.images[node.part]);
      if (node.op !== 'input') continue;
      if (node.index === UNIFORM) uniforms.add(this.uniforms[node.part]);
      else samples.add(this.samples[node.part]);
    }
    return { samples: [...samples], uniforms: [...uniforms], images: [...images] };
  }

  protected once(key: string, make: () => Scalar): Scalar {
    if (!this.known.has(key)) this.known.set(key, make());
    return this.known.get(key) as Scalar;
  }
}
