// Particles, drawn as dots.

import { Box3, BufferAttribute, InstancedBufferGeometry, Mesh, type Object3D } from 'three';
import { AXES, betweenOf, boundsOf, rangeOf, thinCloud, type Cloud } from '../geometry/cloud.ts';
import { PLAIN_MATERIAL } from '../kit/material.ts';
import type { PointsDrawable } from '../scene/drawables/drawable.ts';
import type { DrawnItem } from '../scene/drawables/drawn-item.ts';
import { cloudOf } from '../scene/drawables/list.ts';
import { dotCorners, DOTS, DOTS_AT_ONCE, FADING_DOTS, type DotMaterial } from './dot-material.ts';
import type { DrawableView, ViewContext } from './drawable-view.ts';

const fades = (cloud: Cloud): boolean => (betweenOf(cloud)?.after ?? cloud).columns.has('dissolve');

export class PointsView implements DrawableView<PointsDrawable> {
  omitted = 0;
  private readonly mesh = new Mesh(new InstancedBufferGeometry());
  /** Gives the particles of the time that is shown. */
  private cloud!: () => Cloud;
  /** The item, if time changes nothing that it draws but its particles. */
  private steady?: DrawnItem;
  private isFading = false;
  private shown?: Cloud;
  private limit = Infinity;
  /** Around the particles that are shown, once something has asked. */
  private box?: Box3;
  private readonly looseBox = new Box3();

  constructor(parent: Object3D) {
    const { geometry } = this.mesh;
    geometry.setAttribute('position', new BufferAttribute(dotCorners(), 3));
    Object.defineProperty(geometry, 'boundingBox', {
      get: () => (this.box ??= this.measure()),
      set: () => (this.box = undefined),
    });
    geometry.computeBoundingBox = () => undefined;
    Object.defineProperty(this.mesh.userData, 'looseBox', { get: () => this.estimate() });
    parent.add(Object.assign(this.mesh, { frustumCulled: false, raycast: () => undefined }));
  }

  update(points: PointsDrawable, { resources, limits }: ViewContext): void {
    const { mesh } = this;
    const { item } = points;
    const cloud = points.cloud();
    const { draws } = item;
    const isSteady = draws.kind === 'points' && !item.isTimed(draws.material, draws.pointSize);
    this.steady = isSteady ? item : undefined;
    this.cloud = points.cloud;
    this.isFading = fades(cloud);
    const binding = resources.binding(
      item.evaluator,
      points.material ?? PLAIN_MATERIAL,
      this.isFading ? FADING_DOTS : DOTS,
      item.id,
    );
    const material = binding.material as DotMaterial;
    material.width.value = points.pointSize;
    mesh.material = material;
    this.show(cloud, limits.points);
  }

  advance({ limits }: ViewContext): boolean {
    const { steady } = this;
    if (!steady) return false;
    this.cloud = cloudOf(steady, steady.contentPath as string);
    const cloud = this.cloud();
    if (fades(cloud) !== this.isFading) return false;
    this.show(cloud, limits.points);
    return true;
  }

  dispose(): void {
    this.mesh.removeFromParent();
    this.mesh.geometry.dispose();
  }

  private show(cloud: Cloud, limit: number): void {
    const { material, geometry } = this.mesh;
    if (cloud !== this.shown || limit !== this.limit) this.box = undefined;
    this.shown = cloud;
    this.limit = limit;
    const count = (material as DotMaterial).particles.write(cloud, limit);
    this.omitted = cloud.count - count;
    geometry.instanceCount = Math.ceil(count / DOTS_AT_ONCE);
  }

  /** It holds them all, and needs no blending. */
  private estimate(): Box3 {
    const cloud = this.cloud();
    const { min, max } = this.looseBox.makeEmpty();
    AXES.forEach((axis, index) => {
      const range = rangeOf(cloud, `pos.${axis}`);
      if (!range) return;
      min.setComponent(index, range[0]);
      max.setComponent(index, range[1]);
    });
    return this.looseBox;
  }

  /** The cloud is asked for again, since the arrays of the one that is shown may have been reused. */
  private measure(): Box3 {
    const cloud = thinCloud(this.cloud(), this.limit);
    return new Box3().setFromArray(cloud.count ? Object.values(boundsOf(cloud)).flat() : []);
  }
}
