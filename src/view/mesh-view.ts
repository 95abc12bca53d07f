// A mesh as one three.js object for each of its parts.

import { LineSegments, Mesh, Points, type Material, type Object3D } from 'three';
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

/** An application may give a part another parent. */
function stopSharing({ target }: { target: Object3D }): void {
  target.matrixWorld = target.matrixWorld.clone();
}

export class MeshView implements DrawableView<MeshDrawable> {
  readonly sharesWorldMatrix = true;
  private objects: PartObject[] = [];
  private readonly shape = new ShownShape();
  /** What the objects are attached to. */
  private deformation?: CardDeformation;
  /** For each object, the key of its own buffers. Those that have served the card's deformers serve nothing else. */
  private owners: object[] = [];
  /** Once the application has used the mesh in a way that the card's deformers do not reach, the processor deforms it. */
  private needsExactShape = false;

  constructor(private readonly parent: Object3D) {}

  update(mesh: MeshDrawable, context: ViewContext): void {
    const { item } = mesh;
    const { resources } = context;
    const parts = this.shape.update(
      this.needsExactShape ? { ...mesh, undeformed: undefined } : mesh,
    );
    const { deformation } = this.shape;
    const hasOwnBuffers = deformation || item.isTimed(item.contentPath);
    const fits =
      this.objects.length === parts.length &&
      parts.every(({ part }, index) => this.objects[index] instanceof CLASSES[part.topology]);
    if (!fits) {
      this.removeObjects();
      this.objects = parts.map(({ part }) => this.addObject(part));
    }
    if (!fits || deformation !== this.deformation) {
      for (const object of this.objects) this.detach(object);
      this.deformation = deformation;
      this.owners = parts.map(() => ({}));
    }
    parts.forEach(({ part, material }, index) => {
      const object = this.objects[index];
      const use = part.topology === 'triangles' ? 'solid' : 'strokes';
      const binding = resources.binding(item.evaluator, material, use);
      const bound = binding.bind(part, deformation?.shader);
      const geometry = resources.geometry(
        bound.part,
        hasOwnBuffers ? this.owners[index] : undefined,
      );
      Object.assign(object, { geometry, material: bound.material }, binding.shadows);
      if (mesh.undeformed) this.watchCloning(object, context);
      if (!deformation) return;
      deformation.attach(object, index);
      Object.defineProperty(object.userData, 'looseBox', {
        configurable: true,
        get: () => deformation.box,
      });
      this.watchMaterial(object, bound.material, context);
    });
  }

  advance(): boolean {
    return this.shape.advance();
  }

  dispose(): void {
    this.removeObjects();
    this.shape.dispose();
  }

  /** The card's deformers are part of the object's own material. An outline pass, say, draws it with another. */
  private watchMaterial(object: Object3D, own: Material, context: ViewContext): void {
    object.onAfterRender = (_renderer, _scene, _camera, _geometry, material) => {
      if (material === own || 'isShadowPassMaterial' in material || this.needsExactShape) return;
      this.needsExactShape = true;
      // The renderer is still using the buffers.
      queueMicrotask(() => context.redraw());
    };
  }

  /** The card's deformers know only this object, while a clone shares its buffers. */
  private watchCloning(object: Object3D, context: ViewContext): void {
    object.clone = (recursive) => {
      this.needsExactShape = true;
      if (this.deformation) context.redraw();
      return Mesh.prototype.clone.call(object, recursive);
    };
  }

  private detach(object: PartObject): void {
    if (!this.deformation) return;
    this.deformation.detach(object);
    delete object.userData.looseBox;
    Reflect.deleteProperty(object, 'onAfterRender');
  }

  /**
   * A mesh that moves costs one matrix however many parts it has. three.js may still multiply that by the part's
   * identity, which changes nothing, and which a clone needs.
   */
  private addObject({ topology }: GeometryPart): PartObject {
    const object = new CLASSES[topology]();
    object.matrixAutoUpdate = false;
    object.matrixWorld = this.parent.matrixWorld;
    object.addEventListener('removed', stopSharing);
    this.parent.add(object);
    return object;
  }

  private removeObjects(): void {
    for (const object of this.objects) object.removeFromParent();
  }
}
