// Evaluates the material at a hit, into a row of parameters for the BSDF.

import { Vector3 } from 'three';
import { ROW, ROW_SIZE, type WorldMaterial, type World } from '../world/world.ts';
import { ShaderEvaluator, type ShadingContext } from './shader-evaluator.ts';
import type { SurfaceInteraction } from './surface-interaction.ts';

export class MaterialEvaluator {
  readonly row = new Float64Array(ROW_SIZE);
  material: WorldMaterial;
  private readonly evaluators: (ShaderEvaluator | undefined)[];
  private readonly tilted = new Vector3();

  constructor(
    private readonly world: World,
    private readonly context: ShadingContext,
  ) {
    this.material = world.materials[0];
    this.evaluators = world.materials.map(() => undefined);
    if (this.material) this.row.set(this.material.row);
  }

  /** It also applies bump and normal maps to the surface's shading normal. */
  evaluate(surface: SurfaceInteraction): void {
    const { row, tilted } = this;
    const { material: index, shape } = surface.group;
    const material = this.world.materials[index];
    if (material !== this.material)
      for (let at = 0; at < ROW_SIZE; at++) row[at] = material.row[at];
    this.material = material;
    if (shape.colors && material.takesShapeColors) {
      // The opacity follows the base colour in a row.
      for (let at = 0; at < 4; at++)
        row[ROW.baseColor + at] =
          shape.colors[4 * shape.tree.order[surface.hit.primitive] + at] || 0;
    }
    if (!material.varying) return;
    const { code, places } = material.varying;
    const evaluator = (this.evaluators[index] ??= new ShaderEvaluator(code, places));
    evaluator.run(surface, this.context, row);
    if (!tilted.fromArray(row, ROW.normal).lengthSq()) return;
    surface.transform.applyToNormal(tilted);
    surface.normal.copy(surface.isBack ? tilted.negate() : tilted);
  }
}
