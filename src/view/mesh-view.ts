// A mesh as one three.js object for each of its parts.

import { LineSegments, Mesh, Points, type Object3D } from 'three';
import type { GeometryPart } from '../geometry/part.ts';
import type { MeshDrawable } from '../scene/drawables/drawable.ts';
import type { CardDeformation } from './card-deformation.ts';
import type { DrawableView, ViewContext } from './drawable-view.ts';
import { ShownShape } from './shown-shape.ts';

type PartObject = Mesh | LineSegments | Points;

const CLASSES: Record<GeometryPart['topology'], new () => PartObject> = {
  triangles: Mesh,
  lines: LineSegments,
  points: Points,
};

export class MeshView implements DrawableView<MeshDrawable> {
  objects: PartObject[] = [];
  private readonly shape = new ShownShape();
  private isOnCard = false;

  constructor(private readonly parent: Object3D) {}

  update(mesh: MeshDrawable, { resources }: ViewContext): void {
    const { item } = mesh;
    const parts = this.shape.update(mesh);
    const { deformation } = this.shape;
    const hasOwnBuffers = deformation || item.isTimed(item.contentPath);
    const fits =
      this.isOnCard === Boolean(deformation) &&
      this.objects.length === parts.length &&
      parts.every(({ part }, index) => this.objects[index] instanceof CLASSES[part.topology]);
    if (!fits) {
      this.removeObjects();
      this.objects = parts.map(({ part }) => this.addObject(part, deformation));
      this.isOnCard = Boolean(deformation);
    }
    parts.forEach(({ part, material }, index) => {
      const object = this.objects[index];
      const use = part.topology === 'triangles' ? 'solid' : 'strokes';
      const binding = resources.binding(item.evaluator, material, use);
      const bound = binding.bind(part, deformation?.shader);
      const geometry = resources.geometry(bound.part, hasOwnBuffers ? object : undefined);
      Object.assign(object, { geometry, material: bound.material }, binding.shadows);
      deformation?.attach(object, index);
    });
  }

  advance(): boolean {
    return this.shape.advance();
  }

  dispose(): void {
    this.removeObjects();
    this.shape.dispose();
  }

  private addObject({ topology }: GeometryPart, deformation?: CardDeformation): PartObject {
    const object = new CLASSES[topology]();
    object.matrixAutoUpdate = false;
    object.matrixWorld.copy(this.parent.matrixWorld);
    if (deformation)
      Object.defineProperty(object.userData, 'looseBox', { get: () => deformation.box });
    this.parent.add(object);
    return object;
  }

  private removeObjects(): void {
    for (const object of this.objects) object.removeFromParent();
  }
}
