// The parts that draw a mesh: those under its deformers if the card applies them, and else the exact ones.

import { materialOfPart } from '../kit/material.ts';
import type { MeshDrawable } from '../scene/drawables/drawable.ts';
import { shadedPartsOf } from '../scene/drawables/list.ts';
import { card, type CardDeformation } from './card-deformation.ts';
import { reaches, reachOfTime } from './reach.ts';

export class ShownShape {
  /** Left out, the parts are the exact ones. */
  deformation?: CardDeformation;
  private candidate?: CardDeformation;
  /** The mesh of the last update, if time cannot give it other materials. */
  private steady?: MeshDrawable;

  update(mesh: MeshDrawable): ReturnType<typeof shadedPartsOf> {
    const { item, material, partMaterials } = mesh;
    if (mesh.undeformed) this.candidate ??= card.createDeformation?.();
    else this.dispose();
    this.deformation = this.candidate?.update(item) ? this.candidate : undefined;
    if (!this.deformation) return shadedPartsOf(mesh);
    const { draws } = item;
    const isTimed = (path?: string): boolean => reaches(reachOfTime(item.evaluator), item, path);
    const isSteady =
      draws.kind === 'geometry' && !isTimed(draws.material) && !isTimed(draws.partMaterials);
    this.steady = isSteady ? mesh : undefined;
    return this.deformation.parts.map((part) => ({
      part,
      material: materialOfPart(part, material, partMaterials),
    }));
  }

  /** Follows a change of time, and says whether the parts and materials of the last update still serve. */
  advance(): boolean {
    const { deformation, steady } = this;
    if (!deformation || !steady) return false;
    const { version } = deformation;
    return deformation.update(steady.item) && deformation.version === version;
  }

  dispose(): void {
    this.candidate?.dispose();
    this.candidate = undefined;
    this.deformation = undefined;
  }
}
