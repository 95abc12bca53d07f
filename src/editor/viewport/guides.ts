// Lines that are not part of the scene: the grid, markers for what has no surface, and the selection.

import { Box3, Group, Matrix4, Vector3, type Mesh } from 'three';
import { packages } from '../../kit/packages.ts';
import { typeOf } from '../../kit/registry.ts';
import type { Actor } from '../../scene/stage.ts';
import type { Entry } from '../../view/scene-view.ts';
import { createGrid } from './grid.ts';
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

  constructor() {
    this.object.add(this.grid, this.markers, this.outlines, this.selected);
  }

  /** `distance` is how far the camera is from what it looks at. */
  update(entries: Entry[], selection: ReadonlySet<string>, distance: number): void {
    this.grid.visible = this.showsAll;
    this.grid.scale.setScalar(cellFor(distance));
    // Just below zero, so that it does not flicker through a floor.
    this.grid.position.y = -distance / 2000;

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
        const { shape, reach } = outlineOf(actor);
        if (reach !== undefined) matrix.copy(object.matrix).scale(new Vector3().setScalar(reach));
        else matrix.extractRotation(object.matrix).scale(size).copyPosition(object.matrix);
        if (shape && reach === undefined) matrix.scale(new Vector3().setScalar(OUTLINE_SIZE));
        const { parent, type, packages } = actor.placed.item;
        const joint = isBone(type) ? joints.get(parent) : undefined;
        if (joint)
          this.outlines.trace(
            [joint, object.matrix].map(({ elements }) => elements.slice(12, 15) as Point),
            new Matrix4(),
          );
        (reach === undefined || isSelected || packages ? lines : this.outlines).trace(
          shape ?? MARKERS[actor.role] ?? CROSS,
          matrix,
        );
      }
    }
    for (const lines of [this.markers, this.outlines, this.selected]) lines.commit();
  }

  dispose(): void {
    for (const { geometry, material } of [this.grid, this.markers, this.outlines, this.selected]) {
      geometry.dispose();
      material.dispose();
    }
  }
}

function outlineOf(actor: Actor): { shape?: Point[]; reach?: number } {
  const { item, layout } = actor.placed;
  const added = item.packages?.map((name) => packages().get(name)?.outline).find(Boolean);
  const { shape, size } = added ?? typeOf(item)?.outline ?? {};
  if (!shape) return {};
  return {
    shape: OUTLINES[layout.ports.has(shape) ? actor.read<string>(shape) : shape],
    reach: size === undefined ? undefined : actor.read(size),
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
