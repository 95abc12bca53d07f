// A capture of channels whose uniforms and images follow an evaluator, as a material's do.

import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import { Capture, type Reading } from '../graph/plan/capture.ts';
import type { PlacedItem } from '../graph/plan/graph.ts';
import type { Scalar } from '../kernel/expression.ts';
import { NO_IMAGE } from '../kit/define-shading.ts';
import { requirePort } from '../kit/registry.ts';
import { inRange } from '../kit/steps.ts';
import type { Texture } from '../media/images/texture.ts';
import type { ImageUse, Uniform } from './inputs.ts';
import { derivedSample } from './samples.ts';

const uniformIn = (evaluator: Evaluator, slot: number, part: number): Uniform => ({
  isTimed: evaluator.isSlotTimed(slot),
  read() {
    const at = evaluator.locateSlot(slot) + part;
    return evaluator.machine.numbers[at];
  },
});

const imageIn = (evaluator: Evaluator, slot: number): ImageUse => ({
  isTimed: evaluator.isSlotTimed(slot),
  fallback: NO_IMAGE,
  read: () => evaluator.readSlot(slot) as Texture | null,
});

export class Fields extends Capture<Uniform, ImageUse> {
  constructor(readonly evaluator: Evaluator) {
    super(
      evaluator.plan,
      {
        uniform: (slot, part) => uniformIn(evaluator, slot, part),
        image: (slot) => imageIn(evaluator, slot),
      },
      derivedSample,
    );
  }

  get threads(): number | undefined {
    return this.evaluator.version.threads;
  }

  /** An image that is read in another way, as a normal map is, gets a number of its own. */
  override image(slot: number, options?: Partial<ImageUse>): number {
    if (!options) return super.image(slot);
    const use = { ...imageIn(this.evaluator, slot), ...options };
    return this.once(
      `image ${slot} ${use.isSrgb} ${use.fallback}`,
      () => this.images.push(use) - 1,
    );
  }

  /** Gives the function that reads an item's channels, within their ranges. */
  reader(placed: PlacedItem, sample?: Reading['sample']): (path: string) => Scalar[] {
    const fieldOf = this.slotReader({ sample });
    return (path) => {
      const { leaves, spec, role } = requirePort(placed.item, path);
      const { root } = this.evaluator.plan;
      return leaves.flatMap((leaf) => {
        const slot = placed.base + leaf.index;
        const values =
          spec.mayVary || role === 'output' ? fieldOf(slot) : [this.slotUniform(root[slot], 0)];
        return values.map((value) => inRange(leaf, value));
      });
    };
  }
}
