// Lines that are not part of the scene: the grid, markers for what has no surface, and the selection.

import { Box3, Group, InstancedMesh, Matrix4, Vector3 } from 'three';
import type { Mesh, PerspectiveCamera, Ray } from 'three';
import { isBone } from '../../kit/item-traits.ts';
import { packages, type Package } from '../../kit/packages.ts';
import { typeOf } from '../../kit/registry.ts';
import type { DrawnItem } from '../../scene/drawables/drawn-item.ts';
import type { ItemView } from '../../view/item-view.ts';
import { createGrid, placeGrid } from './grid.ts';
import { Lines } from './lines.ts';
import { BOX, markerOf, OUTLINES, type Point } from './shapes.ts';

/** An outline that has no size of its own is this many times as large as a marker. */
const OUTLINE_SIZE = 4;

/** The side of the grid's cells, seen from a distance. */
export const cellFor = (distance: number): number => 10 ** Math.floor(Math.log10(distance / 2.5));

export class Guides {
  readonly object = new Group();
  showsAll = true;
  /** Off, the box around a deformed mesh is exact, which costs its exact shape. */
  isPlaying = true;
  private readonly grid = createGrid();
  private readonly markers = new Lines('#aab2c0', true);
  private readonly outlines = new Lines('#566072', true);
  private readonly selected = new Lines('#ffb13d', false);
  private readonly tinted = new Lines(undefined, true);
  private readonly lines = [this.markers, this.outlines, this.tinted, this.selected];
  private readonly matrix = new Matrix4();
  /** The shapes of a rig's handles, as last drawn. */
  private controls: { id: string; shape: Point[]; matrix: Matrix4 }[] = [];

  constructor() {
    this.object.add(this.grid, ...this.lines);
  }

  /** `distance` is how far the camera is from what it looks at. */
  update(
    views: ItemView[],
    selection: ReadonlySet<string>,
    camera: PerspectiveCamera,
    distance: number,
  ): void {
    this.grid.visible = this.showsAll;
    placeGrid(this.grid, cellFor(distance), camera, distance);

    this.controls = [];
    // A line from one bone of a rig to the next.
    const joints = new Map<string | undefined, Matrix4>();
    for (const { item, object } of views)
      if (isBone(item.placed.item)) joints.set(item.id, object.matrix);
    const markerSize = new Vector3().setScalar(distance / 60);
    for (const view of views) {
      const { item, object } = view;
      const isSelected = selection.has(item.id);
      if (item.draws.kind === 'geometry' && object.children.length) {
        if (isSelected)
          this.selected.trace(
            BOX,
            boxMatrix(object.children as Mesh[], this.isPlaying).premultiply(object.matrix),
          );
      } else if (item.matrixPort && (isSelected || this.showsAll)) {
        const joint = isBone(item.placed.item) && joints.get(item.placed.item.parent);
        if (joint) {
          const ends = [joint, object.matrix].map(
            ({ elements }) => elements.slice(12, 15) as Point,
          );
          this.outlines.trace(ends, new Matrix4());
        }
        this.traceMarker(view, isSelected, markerSize);
      }
    }
    for (const lines of this.lines) lines.commit();
  }

  /** Draws an item's outline, or else the marker of its kind. */
  private traceMarker({ item, object }: ItemView, isSelected: boolean, size: Vector3): void {
    const { matrix } = this;
    const { shape, reach, place, color } = outlineOf(item);
    if (reach !== undefined) {
      matrix.copy(object.matrix);
      if (place) matrix.multiply(new Matrix4().fromArray(place));
      matrix.scale(new Vector3().setScalar(reach));
    } else matrix.extractRotation(object.matrix).scale(size).copyPosition(object.matrix);
    if (shape && reach === undefined) matrix.scale(new Vector3().setScalar(OUTLINE_SIZE));
    if (shape && place && reach) this.controls.push({ id: item.id, shape, matrix: matrix.clone() });
    const plain = reach === undefined || item.placed.item.packages ? this.markers : this.outlines;
    const unselected = color ? this.tinted : plain;
    (isSelected ? this.selected : unselected).trace(shape ?? markerOf(item.draws), matrix, color);
  }

  /** The control whose lines pass nearest to a ray, within an angle and before a depth. */
  controlAt(ray: Ray, angle: number, depth = Infinity): string | undefined {
    const start = new Vector3();
    const end = new Vector3();
    const onRay = new Vector3();
    let best: string | undefined;
    let least = angle;
    for (const { id, shape, matrix } of this.controls) {
      for (let at = 0; at < shape.length; at += 2) {
        start.fromArray(shape[at]).applyMatrix4(matrix);
        end.fromArray(shape[at + 1]).applyMatrix4(matrix);
        const gap = Math.sqrt(Math.max(ray.distanceSqToSegment(start, end, onRay), 0));
        const along = onRay.distanceTo(ray.origin);
        if (along <= depth && gap / along < least) {
          best = id;
          least = gap / along;
        }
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
export function outlinePointsOf({ item, object }: ItemView): Vector3[] {
  const { shape, reach, place } = outlineOf(item);
  if (!shape || !reach) return [];
  const matrix = object.matrix.clone();
  if (place) matrix.multiply(new Matrix4().fromArray(place));
  return shape.map((point) => new Vector3(...point).multiplyScalar(reach).applyMatrix4(matrix));
}

function outlineOf(item: DrawnItem): {
  shape?: Point[];
  reach?: number;
  place?: number[];
  color?: number[];
} {
  const { placed } = item;
  const added = placed.item.packages?.map((name) => packages().get(name)?.outline).find(Boolean);
  const { shape, size, matrix, color }: Partial<NonNullable<Package['outline']>> =
    added ?? typeOf(placed.item)?.outline ?? {};
  if (!shape) return {};
  return {
    shape: OUTLINES[placed.layout.ports.has(shape) ? item.read<string>(shape) : shape],
    reach: size === undefined ? undefined : item.read(size),
    place: matrix === undefined ? undefined : item.read(matrix),
    color: color === undefined ? undefined : item.read(color),
  };
}

/** What the graphics card deforms or places has a `looseBox`, so playback need not compute its exact shape. */
function ownBoxOf(mesh: Mesh, isPlaying: boolean): Box3 {
  const loose = mesh.userData.looseBox as Box3 | undefined;
  if (loose && (isPlaying || mesh instanceof InstancedMesh)) return loose;
  const bounded = mesh instanceof InstancedMesh ? mesh : mesh.geometry;
  if (!bounded.boundingBox) bounded.computeBoundingBox();
  return bounded.boundingBox as Box3;
}

/** From the cube of −1 to 1 onto the box around some meshes. */
function boxMatrix(meshes: Mesh[], isPlaying: boolean): Matrix4 {
  const box = new Box3();
  for (const mesh of meshes) box.union(ownBoxOf(mesh, isPlaying).clone().applyMatrix4(mesh.matrix));
  const half = box.getSize(new Vector3()).multiplyScalar(0.5);
  return new Matrix4().scale(half).setPosition(box.getCenter(new Vector3()));
}
