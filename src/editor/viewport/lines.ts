// Straight lines that are traced anew for each picture.

import {
  BufferGeometry,
  Color,
  Float32BufferAttribute,
  LineBasicMaterial,
  LineSegments,
  Vector3,
  type Matrix4,
} from 'three';
import type { Point } from './shapes.ts';

export class Lines extends LineSegments<BufferGeometry, LineBasicMaterial> {
  private points: number[] = [];

  constructor(color: string, depthTest: boolean) {
    const material = new LineBasicMaterial({
      color: new Color(color),
      depthTest,
      transparent: true,
    });
    super(new BufferGeometry(), Object.assign(material, { toneMapped: false }));
    this.frustumCulled = false;
  }

  trace(shape: Point[], matrix?: Matrix4): void {
    const point = new Vector3();
    for (const corner of shape)
      (matrix ? point.fromArray(corner).applyMatrix4(matrix) : point.fromArray(corner)).toArray(
        this.points,
        this.points.length,
      );
  }

  commit(): void {
    const { points } = this;
    if (points.length > (this.geometry.attributes.position?.array.length ?? -1)) {
      this.geometry.dispose();
      this.geometry = new BufferGeometry().setAttribute(
        'position',
        new Float32BufferAttribute(2 * points.length + 3, 3),
      );
    }
    const { position } = this.geometry.attributes;
    position.array.set(points);
    position.needsUpdate = true;
    this.geometry.setDrawRange(0, points.length / 3);
    this.visible = points.length > 0;
    this.points = [];
  }

  override dispose(): void {
    super.dispose();
    this.geometry.dispose();
    this.material.dispose();
  }
}
