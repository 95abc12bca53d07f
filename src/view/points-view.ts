// Particles, drawn as dots.

import { Box3, BufferAttribute, InstancedBufferGeometry, Mesh, type Object3D } from 'three';
import { boundsOf, thinCloud, type Cloud } from '../geometry/cloud.ts';
import { PLAIN_MATERIAL } from '../kit/material.ts';
import type { PointsDrawable } from '../scene/drawables/drawable.ts';
import { dotElements } from '../shade/attributes.ts';
import { dotCorners, DOTS_AT_ONCE, type DotMaterial } from './dot-material.ts';
import type { DrawableView, ViewContext } from './drawable-view.ts';

export class PointsView implements DrawableView<PointsDrawable> {
  omitted = 0;
  private readonly mesh = new Mesh(new InstancedBufferGeometry());
  private shown?: Cloud;

  constructor(parent: Object3D) {
    this.mesh.geometry.setAttribute('position', new BufferAttribute(dotCorners(), 3));
    parent.add(Object.assign(this.mesh, { frustumCulled: false, raycast: () => undefined }));
  }

  update(points: PointsDrawable, { resources, limits }: ViewContext): void {
    const { mesh } = this;
    const { item } = points;
    const whole = points.cloud();
    const binding = resources.binding(
      item.evaluator,
      points.material ?? PLAIN_MATERIAL,
      whole.columns.has('dissolve') ? 'fading dots' : 'dots',
      item.id,
    );
    const material = binding.material as DotMaterial;
    material.width.value = points.pointSize;
    if (whole === this.shown && material === mesh.material) return;
    this.shown = whole;
    mesh.material = material;

    const cloud = thinCloud(whole, limits.points);
    this.omitted = whole.count - cloud.count;
    binding.writeElements(dotElements(cloud));
    material.count.value = cloud.count;
    mesh.geometry.instanceCount = Math.ceil(cloud.count / DOTS_AT_ONCE);
    mesh.geometry.boundingBox = new Box3().setFromArray(
      cloud.count ? Object.values(boundsOf(cloud)).flat() : [],
    );
  }

  dispose(): void {
    this.mesh.removeFromParent();
    this.mesh.geometry.dispose();
  }
}
