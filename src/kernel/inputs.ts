// The inputs of expressions over many elements, numbered for whichever back end runs them: samples, which
// differ from one element to the next, uniforms, which do not, and images.

import { input, type Scalar } from './expression.ts';
import { expressionsOf } from './graph.ts';
import { COLUMN, UNIFORM } from './hoist.ts';

export interface Samples {
  sample(name: string): Scalar;
  vector(name: string): Scalar[];
}

/** Gives a sample that follows from others, or nothing if it is an input. */
export type Derive = (name: string, samples: Samples) => Scalar | undefined;

/** `Uniform` and `Image` say where the user of the expressions finds each value. */
export class Inputs<Uniform, Image> {
  readonly samples: string[] = [];
  readonly uniforms: Uniform[] = [];
  readonly images: Image[] = [];
  private readonly known = new Map<string, Scalar>();

  constructor(private readonly derive?: Derive) {}

  /** By name: `pos.X`, `facing`. */
  sample(name: string): Scalar {
    return this.once(
      `sample ${name}`,
      () => this.derive?.(name, this) ?? input(COLUMN, this.samples.push(name) - 1),
    );
  }

  vector(name: string, parts = 'XYZ'): Scalar[] {
    return [...parts].map((part) => this.sample(`${name}.${part}`));
  }

  uniform(uniform: Uniform): Scalar {
    return input(UNIFORM, this.uniforms.push(uniform) - 1);
  }

  /** What some expressions depend on. */
  needsOf(roots: readonly Scalar[]): { samples: string[]; uniforms: Uniform[]; images: Image[] } {
    const samples = new Set<string>();
    const uniforms = new Set<Uniform>();
    const images = new Set<Image>();
    for (const node of expressionsOf(roots)) {
      if (node.op === 'texel') images.add(this.images[node.part]);
      if (node.op !== 'input') continue;
      if (node.index === UNIFORM) uniforms.add(this.uniforms[node.part]);
      else samples.add(this.samples[node.part]);
    }
    return { samples: [...samples], uniforms: [...uniforms], images: [...images] };
  }

  protected once<T extends Scalar>(key: string, make: () => T): T {
    if (!this.known.has(key)) this.known.set(key, make());
    return this.known.get(key) as T;
  }
}
