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
  private tints: number[] = [];

  /** With no colour, each shape is traced with one of its own. */
  constructor(color: string | undefined, depthTest: boolean) {
    const material = new LineBasicMaterial({
      color: new Color(color),
      vertexColors: !color,
      depthTest,
      transparent: true,
    });
    super(new BufferGeometry(), Object.assign(material, { toneMapped: false }));
    this.frustumCulled = false;
  }

  trace(shape: Point[], matrix?: Matrix4, tint: readonly number[] = [1, 1, 1]): void {
    if (this.material.vertexColors) shape.forEach(() => this.tints.push(...tint));
    const point = new Vector3();
    for (const corner of shape)
      (matrix ? point.fromArray(corner).applyMatrix4(matrix) : point.fromArray(corner)).toArray(
        this.points,
        this.points.length,
      );
  }

  commit(): void {
    const { points, tints } = this;
    const lists = Object.entries({
      position: points,
      ...(this.material.vertexColors && { color: tints }),
    });
    if (points.length > (this.geometry.attributes.position?.array.length ?? -1)) {
      this.geometry.dispose();
      this.geometry = new BufferGeometry();
      for (const [name] of lists)
        this.geometry.setAttribute(name, new Float32BufferAttribute(2 * points.length + 3, 3));
    }
    for (const [name, numbers] of lists) {
      this.geometry.attributes[name].array.set(numbers);
      this.geometry.attributes[name].needsUpdate = true;
    }
    this.geometry.setDrawRange(0, points.length / 3);
    this.visible = points.length > 0;
    this.points = [];
    this.tints = [];
  }

  override dispose(): void {
    super.dispose();
    this.geometry.dispose();
    this.material.dispose();
  }
}
