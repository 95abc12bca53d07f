// Runs component shaders on a pixel's mean light. Run on the light of each path, a step or a ramp
// would give a biased result that more samples never mend.

import type { World } from '../world/world.ts';
import { COMPONENTS_SIZE, type PathIntegrator } from './path-integrator.ts';
import { Ray } from './ray.ts';
import { ShaderEvaluator } from './shader-evaluator.ts';

const PLACES = Array.from({ length: COMPONENTS_SIZE }, (_, at) => at);

/** Sums the samples of a pixel whose first hit has one material. */
interface Accumulator {
  readonly evaluator: ShaderEvaluator;
  readonly ray: Ray;
  readonly sum: Float64Array;
  weight: number;
}

export class ComponentShading {
  private readonly accumulators = new Map<number, Accumulator>();
  private readonly open: Accumulator[] = [];

  constructor(
    private readonly world: World,
    private readonly path: PathIntegrator,
  ) {}

  /** Call it at a path's first hit. If the material has component shaders, returns the sum to add its light to. */
  accumulatorFor(weight: number): Float64Array | undefined {
    const { surface } = this.path;
    const { material } = surface.group;
    const { components } = this.world.materials[material];
    if (!components || !weight) return undefined;
    let accumulator = this.accumulators.get(material);
    if (!accumulator) {
      accumulator = {
        evaluator: new ShaderEvaluator(components, PLACES),
        ray: new Ray(),
        sum: new Float64Array(COMPONENTS_SIZE),
        weight: 0,
      };
      this.accumulators.set(material, accumulator);
    }
    if (!accumulator.weight) {
      this.open.push(accumulator);
      accumulator.ray.hit.copy(surface.hit);
      accumulator.ray.direction.copy(surface.view).negate();
    }
    accumulator.weight += weight;
    return accumulator.sum;
  }

  /** Call it at the end of a pixel. It shades each material's mean, and adds the results to `into`. */
  resolve(into: Float64Array): void {
    const { path } = this;
    const { components, surface } = path;
    for (let accumulator = this.open.pop(); accumulator; accumulator = this.open.pop()) {
      for (let at = 0; at < COMPONENTS_SIZE; at++)
        components[at] = accumulator.sum[at] / accumulator.weight;
      surface.moveTo(accumulator.ray.hit, accumulator.ray);
      accumulator.evaluator.run(surface, path, components);
      for (let at = 0; at < COMPONENTS_SIZE; at++) into[at] += components[at] * accumulator.weight;
      accumulator.sum.fill(0);
      accumulator.weight = 0;
    }
  }
}
