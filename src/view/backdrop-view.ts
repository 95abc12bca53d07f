// The environment as it is seen behind the scene: one triangle that covers the picture.

import { positionGeometry, vec4 } from 'three/tsl';
import { BufferGeometry, Float32BufferAttribute, Mesh, NodeMaterial } from 'three/webgpu';
import type { Object3D } from 'three/webgpu';
import type { EnvironmentDrawable } from '../scene/drawables/drawable.ts';
import type { DrawnItem } from '../scene/drawables/drawn-item.ts';
import type { DrawableView, ViewContext } from './drawable-view.ts';

export class BackdropView implements DrawableView<EnvironmentDrawable> {
  private readonly mesh = new Mesh(new BufferGeometry(), new NodeMaterial());
  private item?: DrawnItem;
  private key?: string;

  constructor(parent: Object3D) {
    const { mesh } = this;
    const corners = new Float32BufferAttribute([-1, -1, 0, 3, -1, 0, -1, 3, 0], 3);
    mesh.geometry.setAttribute('position', corners);
    Object.assign(mesh, { frustumCulled: false, renderOrder: -Infinity, raycast: () => undefined });
    Object.assign(mesh.material, {
      depthWrite: false,
      fog: false,
      vertexNode: vec4(positionGeometry.xy, 0.999999, 1),
    });
    parent.add(mesh);
  }

  update({ item }: EnvironmentDrawable, context: ViewContext): void {
    this.item = item;
    this.show(context);
  }

  advance(context: ViewContext): boolean {
    this.show(context);
    return true;
  }

  dispose(): void {
    this.mesh.removeFromParent();
    this.mesh.geometry.dispose();
    this.mesh.material.dispose();
  }

  private show({ resources, environment }: ViewContext): void {
    const { surroundings } = resources;
    this.mesh.visible = environment?.item === this.item && Boolean(environment?.background);
    if (this.key === surroundings.key) return;
    this.key = surroundings.key;
    Object.assign(this.mesh.material, { colorNode: surroundings.backdrop(), needsUpdate: true });
  }
}
