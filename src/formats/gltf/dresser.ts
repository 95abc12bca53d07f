// TRANSITION: use MaterialBinder.

import type { GeometryPart } from '../../geometry/part.ts';
import type { Material } from '../../kit/material.ts';
import { drawnItemsOf, type DrawnItem } from '../../scene/drawables/drawn-item.ts';
import type { Actor } from '../../scene/stage.ts';
import { MaterialBinder, type BoundPart } from './material-binder.ts';

export type Dressed = BoundPart;

export class Dresser extends MaterialBinder {
  dress(part: GeometryPart, material: Material, actor: Actor): BoundPart {
    return this.bind(part, material, drawnItemsOf(actor.evaluator).get(actor.id) as DrawnItem);
  }
}
