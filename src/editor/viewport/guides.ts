// Lines that are not part of the scene: the grid, markers for what has no surface, and the selection.

import { Box3, BufferGeometry, Color, Float32BufferAttribute, Group } from 'three';
import { LineBasicMaterial, LineSegments, Matrix4, Vector3, type Mesh } from 'three';
import type { Role } from '../../scene/stage.ts';
import type { Entry } from '../../view/scene-view.ts';
import { createGrid } from './grid.ts';

type Point = [number, number, number];

const circle = (radius: number, z: number, count: number, start = 0): Point[] =>
  Array.from({ length: count }, (_, index) => {
    const angle = (2 * Math.PI * (index + start)) / count;
    return [radius * Math.cos(angle), radius * Math.sin(angle), z];
  });
const loop = (points: Point[]): Point[] => points.flatMap((p, i) => [p, points.at(i - 1) as Point]);
const spokes = (points: Point[]): Point[] => points.flatMap((point): Point[] => [[0, 0, 0], point]);

const CROSS = spokes([...circle(0.6, 0, 4), [0, 0, 0.6], [0, 0, -0.6]]);
const LENS = circle(1.2, -2, 4, 0.5);
const RAYS = circle(0.5, 0, 4).flatMap(([x, y]): Point[] => [
  [x, y, 0],
  [x, y, -2],
]);

/** Pairs of points, in units that keep their size on the screen. */
const MARKERS: Partial<Record<Role, Point[]>> = {
  camera: [...spokes(LENS), ...loop(LENS), LENS[0], [0, 1.4, -2], [0, 1.4, -2], LENS[1]],
  pointLight: [...CROSS, ...loop(circle(0.4, 0, 12))],
  spotLight: [...spokes(circle(0.9, -2, 4)), ...loop(circle(0.9, -2, 16))],
  directionalLight: [...RAYS, ...loop(circle(0.5, 0, 16))],
};

const [BOTTOM, TOP] = [-1, 1].map((z) => circle(Math.SQRT2, z, 4, 0.5));
const BOX = [...loop(BOTTOM), ...loop(TOP), ...BOTTOM.flatMap((point, i) => [point, TOP[i]])];

class Lines extends LineSegments<BufferGeometry, LineBasicMaterial> {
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

  trace(shape: Point[], matrix: Matrix4): void {
    const point = new Vector3();
    for (const corner of shape)
      point.fromArray(corner).applyMatrix4(matrix).toArray(this.points, this.points.length);
  }

  commit(): void {
    this.geometry.dispose();
    this.geometry = new BufferGeometry().setAttribute(
      'position',
      new Float32BufferAttribute(this.points, 3),
    );
    this.points = [];
  }
}

export class Guides {
  readonly object = new Group();
  showsAll = true;
  private readonly grid = createGrid();
  private readonly markers = new Lines('#aab2c0', true);
  private readonly selected = new Lines('#ffb13d', false);

  constructor() {
    this.object.add(this.grid, this.markers, this.selected);
  }

  /** `distance` is how far the camera is from what it looks at. */
  update(entries: Entry[], selection: ReadonlySet<string>, distance: number): void {
    this.grid.visible = this.showsAll;
    this.grid.scale.setScalar(10 ** Math.floor(Math.log10(distance / 2.5)));
    // Just below zero, so that it does not flicker through a floor.
    this.grid.position.y = -distance / 2000;

    const matrix = new Matrix4();
    const size = new Vector3().setScalar(distance / 60);
    for (const { actor, figure } of entries) {
      const { object } = figure;
      const isSelected = selection.has(actor.id);
      const lines = isSelected ? this.selected : this.markers;
      if (actor.role === 'mesh' && object.children.length) {
        if (isSelected)
          lines.trace(BOX, boxMatrix(object.children as Mesh[]).premultiply(object.matrix));
      } else if (isSelected || this.showsAll) {
        matrix.extractRotation(object.matrix).scale(size).copyPosition(object.matrix);
        lines.trace(MARKERS[actor.role] ?? CROSS, matrix);
      }
    }
    this.markers.commit();
    this.selected.commit();
  }

  dispose(): void {
    for (const { geometry, material } of [this.grid, this.markers, this.selected]) {
      geometry.dispose();
      material.dispose();
    }
  }
}

/** From the cube of −1 to 1 onto the box around some meshes. */
function boxMatrix(meshes: Mesh[]): Matrix4 {
  const box = new Box3();
  for (const { geometry } of meshes) {
    if (!geometry.boundingBox) geometry.computeBoundingBox();
    box.union(geometry.boundingBox as Box3);
  }
  const half = box.getSize(new Vector3()).multiplyScalar(0.5);
  return new Matrix4().scale(half).setPosition(box.getCenter(new Vector3()));
}
