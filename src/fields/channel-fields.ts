// Channels as expressions over the point of a surface, whose uniforms and images follow an evaluator.

import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import type { Texture } from '../media/images/texture.ts';
import type { Scalar } from '../kernel/expression.ts';
import { NO_IMAGE } from '../kit/define-shading.ts';
import { requirePort } from '../kit/registry.ts';
import { inRange } from '../kit/steps.ts';
import { fieldReader } from '../graph/plan/fields.ts';
import type { PlacedItem } from '../graph/plan/graph.ts';
import { Inputs, type ImageUse } from './inputs.ts';

/** Gives a sample in place of the back end's, or nothing. */
export type Supply = (name: string) => Scalar | undefined;

export class Fields extends Inputs {
  /** The results of nodes on the way that may not be finite. */
  readonly checks: Scalar[] = [];

  constructor(readonly evaluator: Evaluator) {
    super();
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

  /** Gives the function that reads a slot as it is, in range or not. */
  slotReader(supply?: Supply): (slot: number) => readonly Scalar[] {
    return fieldReader(this.evaluator.plan, {
      sample: (name) => supply?.(name) ?? this.sample(name),
      uniform: (slot, part) => this.uniformOf(slot, part),
      image: (slot) => this.image(slot),
      check: (value) => this.checks.push(value),
    });
  }

  /** Gives the function that reads an item's channels, within their ranges. */
  reader(placed: PlacedItem, supply?: Supply): (path: string) => Scalar[] {
    const fieldOf = this.slotReader(supply);
    return (path) => {
      const { leaves, spec, role } = requirePort(placed.item, path);
      const { root } = this.evaluator.plan;
      return leaves.flatMap((leaf) => {
        const slot = placed.base + leaf.index;
        const values =
          spec.mayVary || role === 'output' ? fieldOf(slot) : [this.uniformOf(root[slot], 0)];
        return values.map((value) => inRange(leaf, value));
      });
    };
  }

  private uniformOf(slot: number, part: number): Scalar {
    const { evaluator } = this;
    return this.once(`slot ${slot} ${part}`, () =>
      this.uniform({
        isTimed: evaluator.isSlotTimed(slot),
        read() {
          const at = evaluator.locateSlot(slot) + part;
          return evaluator.machine.numbers[at];
        },
      }),
    );
  }
}
