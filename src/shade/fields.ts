// Channels as expressions over the point of a surface. It gathers what those expressions need, for
// whichever back end runs them: samples by name, uniforms, and images.

import type { Evaluator } from '../evaluate/evaluator.ts';
import type { Texture } from '../images/texture.ts';
import { input, type Scalar } from '../kernel/expression.ts';
import { expressionsOf } from '../kernel/graph.ts';
import { COLUMN, UNIFORM } from '../kernel/hoist.ts';
import { NO_IMAGE } from '../kit/define-shading.ts';
import { requirePort } from '../kit/registry.ts';
import { inRange } from '../kit/steps.ts';
import { fieldReader } from '../plan/fields.ts';
import type { PlacedItem } from '../plan/graph.ts';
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
  type !== 'hdr' && (use.isSrgb ?? colorSpace === 'srgb');

/** Gives a sample in place of the back end's, or nothing. */
export type Supply = (name: string) => Scalar | undefined;

export class Fields {
  readonly samples: string[] = [];
  readonly uniforms: Uniform[] = [];
  readonly images: ImageUse[] = [];
  private readonly known = new Map<string, Scalar>();

  constructor(readonly evaluator: Evaluator) {}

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

  image(slot: number, options: Partial<ImageUse> = {}): number {
    const { evaluator } = this;
    const read = (): Texture | null => evaluator.readSlot(slot) as Texture | null;
    const use = { isTimed: evaluator.isSlotTimed(slot), fallback: NO_IMAGE, read, ...options };
    return this.once(
      `image ${slot} ${use.isSrgb} ${use.fallback}`,
      () => this.images.push(use) - 1,
    ) as number;
  }

  /** Gives the function that reads an item's channels, within their ranges. */
  reader(placed: PlacedItem, supply?: Supply): (path: string) => Scalar[] {
    const { evaluator } = this;
    const uniform = (slot: number, part: number): Scalar =>
      this.once(`slot ${slot} ${part}`, () =>
        this.uniform({
          isTimed: evaluator.isSlotTimed(slot),
          read() {
            const at = evaluator.locateSlot(slot) + part;
            return evaluator.machine.numbers[at];
          },
        }),
      );
    const sample = (name: string): Scalar => supply?.(name) ?? this.sample(name);
    const fieldOf = fieldReader(evaluator.plan, {
      sample,
      uniform,
      image: (slot) => this.image(slot),
    });
    return (path) => {
      const { leaves, spec, role } = requirePort(placed.item, path);
      const { root } = evaluator.plan;
      return leaves.flatMap((leaf) => {
        const slot = placed.base + leaf.index;
        const values = spec.mayVary || role === 'output' ? fieldOf(slot) : [uniform(root[slot], 0)];
        return values.map((value) => inRange(leaf, value));
      });
    };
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

  private once(key: string, make: () => Scalar): Scalar {
    if (!this.known.has(key)) this.known.set(key, make());
    return this.known.get(key) as Scalar;
  }
}
