// Lines that are not part of the scene: the grid, markers for what has no surface, and the selection.

import { Box3, Group, Matrix4, Vector3, type Mesh, type PerspectiveCamera, type Ray } from 'three';
import { packages, type Package } from '../../kit/packages.ts';
import { typeOf } from '../../kit/registry.ts';
import type { Actor } from '../../scene/stage.ts';
import type { Entry } from '../../view/scene-view.ts';
import { createGrid, placeGrid } from './grid.ts';
import { Lines } from './lines.ts';
import { BOX, CROSS, MARKERS, OUTLINES, type Point } from './shapes.ts';

/** An outline that has no size of its own is this many times as large as a marker. */
const OUTLINE_SIZE = 4;

const isBone = (type: string): boolean => type === 'locator' || type === 'joint';

/** The side of the grid's cells, seen from a distance. */
export const cellFor = (distance: number): number => 10 ** Math.floor(Math.log10(distance / 2.5));

export class Guides {
  readonly object = new Group();
  showsAll = true;
  private readonly grid = createGrid();
  private readonly markers = new Lines('#aab2c0', true);
  private readonly outlines = new Lines('#566072', true);
  private readonly selected = new Lines('#ffb13d', false);
  private readonly tinted = new Lines(undefined, true);
  private readonly lines = [this.markers, this.outlines, this.tinted, this.selected];
  /** The shapes of a rig's handles, as last drawn. */
  private controls: { id: string; shape: Point[]; matrix: Matrix4 }[] = [];

  constructor() {
    this.object.add(this.grid, ...this.lines);
  }

  /** `distance` is how far the camera is from what it looks at. */
  update(
    entries: Entry[],
    selection: ReadonlySet<string>,
    camera: PerspectiveCamera,
    distance: number,
  ): void {
    this.grid.visible = this.showsAll;
    placeGrid(this.grid, cellFor(distance), camera, distance);

    this.controls = [];
    const matrix = new Matrix4();
    const size = new Vector3().setScalar(distance / 60);
    // A line from a plain locator to its like shows the bones of a rig.
    const joints = new Map<string | undefined, Matrix4>();
    for (const { actor, figure } of entries)
      if (isBone(actor.placed.item.type)) joints.set(actor.id, figure.object.matrix);
    for (const { actor, figure } of entries) {
      const { object } = figure;
      const isSelected = selection.has(actor.id);
      const lines = isSelected ? this.selected : this.markers;
      if (actor.role === 'mesh' && object.children.length) {
        if (isSelected)
          lines.trace(BOX, boxMatrix(object.children as Mesh[]).premultiply(object.matrix));
      } else if (actor.role !== 'points' && (isSelected || this.showsAll)) {
        const { shape, reach, place, color } = outlineOf(actor);
        if (reach !== undefined) {
          matrix.copy(object.matrix);
          if (place) matrix.multiply(new Matrix4().fromArray(place));
          matrix.scale(new Vector3().setScalar(reach));
        } else matrix.extractRotation(object.matrix).scale(size).copyPosition(object.matrix);
        if (shape && reach === undefined) matrix.scale(new Vector3().setScalar(OUTLINE_SIZE));
        const { parent, type, packages } = actor.placed.item;
        const joint = isBone(type) ? joints.get(parent) : undefined;
        if (joint)
          this.outlines.trace(
            [joint, object.matrix].map(({ elements }) => elements.slice(12, 15) as Point),
            new Matrix4(),
          );
        if (shape && place && reach)
          this.controls.push({ id: actor.id, shape, matrix: matrix.clone() });
        const plain = reach === undefined || isSelected || packages ? lines : this.outlines;
        (color && !isSelected ? this.tinted : plain).trace(
          shape ?? MARKERS[actor.role] ?? CROSS,
          matrix,
          color,
        );
      }
    }
    for (const lines of this.lines) lines.commit();
  }

  /** The control whose lines pass nearest to a ray, within an angle and before a depth. */
  controlAt(ray: Ray, angle: number, depth = Infinity): string | undefined {
    const [start, end, onRay] = [new Vector3(), new Vector3(), new Vector3()];
    let [best, least] = [undefined as string | undefined, angle];
    for (const { id, shape, matrix } of this.controls) {
      for (let at = 0; at < shape.length; at += 2) {
        start.fromArray(shape[at]).applyMatrix4(matrix);
        end.fromArray(shape[at + 1]).applyMatrix4(matrix);
        const gap = Math.sqrt(Math.max(ray.distanceSqToSegment(start, end, onRay), 0));
        const along = onRay.distanceTo(ray.origin);
        if (along <= depth && gap / along < least) [best, least] = [id, gap / along];
      }
    }
    return best;
  }

  dispose(): void {
    for (const { geometry, material } of [this.grid, ...this.lines]) {
      geometry.dispose();
      material.dispose();
    }
  }
}

/** In the world: the points of an item's outline, if that has a size of its own, as a rig's controls do. */
export function outlinePointsOf({ actor, figure }: Entry): Vector3[] {
  const { shape, reach, place } = outlineOf(actor);
  if (!shape || !reach) return [];
  const matrix = figure.object.matrix.clone();
  if (place) matrix.multiply(new Matrix4().fromArray(place));
  return shape.map((point) => new Vector3(...point).multiplyScalar(reach).applyMatrix4(matrix));
}

function outlineOf(actor: Actor): {
  shape?: Point[];
  reach?: number;
  place?: number[];
  color?: number[];
} {
  const { item, layout } = actor.placed;
  const added = item.packages?.map((name) => packages().get(name)?.outline).find(Boolean);
  const { shape, size, matrix, color }: Partial<NonNullable<Package['outline']>> =
    added ?? typeOf(item)?.outline ?? {};
  if (!shape) return {};
  return {
    shape: OUTLINES[layout.ports.has(shape) ? actor.read<string>(shape) : shape],
    reach: size === undefined ? undefined : actor.read(size),
    place: matrix === undefined ? undefined : actor.read(matrix),
    color: color === undefined ? undefined : actor.read(color),
  };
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
