// A mesh as one three.js object for each of its parts.

import { LineSegments, Mesh, Points, type Object3D } from 'three';
import type { GeometryPart } from '../geometry/part.ts';
import type { MeshDrawable } from '../scene/drawables/drawable.ts';
import { shadedPartsOf } from '../scene/drawables/list.ts';
import type { DrawableView, ViewContext } from './drawable-view.ts';

const CLASSES: Record<GeometryPart['topology'], new () => Object3D> = {
  triangles: Mesh,
  lines: LineSegments,
  points: Points,
};

export class MeshView implements DrawableView<MeshDrawable> {
  private objects: Object3D[] = [];

  constructor(private readonly parent: Object3D) {}

  update(mesh: MeshDrawable, { resources }: ViewContext): void {
    const { item } = mesh;
    const parts = shadedPartsOf(mesh);
    const isChanging = item.isTimed(item.contentPath);
    const fits =
      this.objects.length === parts.length &&
      parts.every(({ part }, index) => this.objects[index] instanceof CLASSES[part.topology]);
    if (!fits) {
      this.dispose();
      this.objects = parts.map(({ part }) => new CLASSES[part.topology]());
      for (const object of this.objects) {
        object.matrixAutoUpdate = false;
        this.parent.add(object);
      }
    }
    parts.forEach(({ part, material }, index) => {
      const object = this.objects[index];
      const use = part.topology === 'triangles' ? 'solid' : 'strokes';
      const binding = resources.binding(item.evaluator, material, use);
      const bound = binding.bind(part);
      const geometry = resources.geometry(bound.part, isChanging ? object : undefined);
      Object.assign(object, { geometry, material: bound.material }, binding.shadows);
    });
  }

  dispose(): void {
    for (const object of this.objects) object.removeFromParent();
  }
}
