// The foreground meshes as the viewport edits them, and which of their elements lie under the pointer.

import { Matrix4, Vector3, type PerspectiveCamera } from 'three';
import { selectedOf } from '../../commands/edit/mesh-layers.ts';
import { InputError } from '../../core/errors.ts';
import { edgesOf } from '../../geometry/edges.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { convertMarks, type Element } from '../../geometry/marks.ts';
import { castRay, hitAt } from '../../geometry/queries.ts';
import { realized } from '../../geometry/realize.ts';
import type { Surface } from '../../geometry/surface.ts';
import { vec, type Vec } from '../../core/vec.ts';
import { isEditableMesh } from '../../kit/item-traits.ts';
import { requirePort } from '../../kit/registry.ts';
import type { Editor } from '../editor.svelte.ts';

const PICK_RADIUS = 10;
/** How many of the nearest are tested for being in sight. */
const CANDIDATES = 24;

export interface Layer extends Surface {
  readonly id: string;
  readonly marks?: Uint8Array;
}

export interface Box {
  readonly from: Vec;
  readonly to: Vec;
}

/** The mesh commands number the elements of the realized shape. One with too many instances has none to edit. */
function editableShape(shape: Geometry | null): Geometry | null {
  try {
    return shape && realized(shape);
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

export function foregroundOf(editor: Editor): Layer[] {
  const type = editor.selectionType;
  const meshes = type === 'item' ? [] : editor.selectedItems.filter(isEditableMesh);
  return meshes.flatMap((item) => {
    const read = <T>(path: string): T => editor.read(item.id, requirePort(item, path)) as T;
    const geometry = read<boolean>('worldVisible') && editableShape(read('shape'));
    if (!geometry) return [];
    return {
      id: item.id,
      geometry,
      matrix: read<Vec>('worldMatrix'),
      marks: selectedOf(editor.scene.selection, item.id, geometry, type as Element),
    };
  });
}

export class Picker {
  constructor(
    private readonly camera: PerspectiveCamera,
    private readonly canvas: HTMLElement,
    private readonly layers: readonly Layer[],
    private readonly type: Element,
  ) {}

  /** The nearest element that no polygon hides. */
  at(x: number, y: number): { id: string; element: number } | undefined {
    const { type, layers, camera, canvas } = this;
    const near = type === 'polygon' ? PICK_RADIUS / 2 : PICK_RADIUS;
    const found = layers
      .flatMap((layer) => this.candidatesOf(layer, x, y, near))
      .sort((a, b) => a.gap - b.gap);
    const best = found.slice(0, CANDIDATES).find(({ place }) => !this.firstHit(place, 0.995));
    if (best || type !== 'polygon') return best;
    const far = new Vector3(
      (2 * x) / canvas.clientWidth - 1,
      1 - (2 * y) / canvas.clientHeight,
      0.5,
    ).unproject(camera);
    return this.firstHit(far.toArray(), Infinity);
  }

  /** All whose points lie in a box on the screen, in sight or not. */
  within(layer: Layer, { from, to }: Box): Uint8Array {
    const screen = this.screenOf(layer);
    const isBetween = (value: number, axis: number): boolean =>
      (value - from[axis]) * (value - to[axis]) <= 0;
    const points = new Uint8Array(screen.length / 3).map((_, at) =>
      Number(isBetween(screen[3 * at], 0) && isBetween(screen[3 * at + 1], 1)),
    );
    return convertMarks(layer.geometry, points, 'point', this.type);
  }

  /** Each point's x and y in pixels, and its depth. Behind the camera, x is NaN. */
  private screenOf({ geometry: { points }, matrix }: Layer): Float32Array {
    const { camera, canvas } = this;
    const toEye = new Matrix4().fromArray(matrix).premultiply(camera.matrixWorldInverse);
    const screen = new Float32Array(points.length);
    const point = new Vector3();
    const { clientWidth, clientHeight } = canvas;
    for (let at = 0; at < points.length; at += 3) {
      const depth = -point.fromArray(points, at).applyMatrix4(toEye).z;
      point.applyMatrix4(camera.projectionMatrix);
      screen[at] = depth > 0 ? ((1 + point.x) * clientWidth) / 2 : NaN;
      screen[at + 1] = ((1 - point.y) * clientHeight) / 2;
      screen[at + 2] = depth;
    }
    return screen;
  }

  /** A curve has no area, so as a polygon it is picked by its edges. */
  private candidatesOf(
    layer: Layer,
    x: number,
    y: number,
    radius: number,
  ): { id: string; element: number; gap: number; place: Vec }[] {
    const {
      id,
      matrix,
      geometry: { points, polygons },
    } = layer;
    const screen = this.screenOf(layer);
    const found: ReturnType<Picker['candidatesOf']> = [];
    const consider = (element: number, a: number, b: number): void => {
      const dx = screen[3 * b] - screen[3 * a];
      const dy = screen[3 * b + 1] - screen[3 * a + 1];
      const ox = x - screen[3 * a];
      const oy = y - screen[3 * a + 1];
      const share = Math.min(Math.max((ox * dx + oy * dy) / (dx * dx + dy * dy) || 0, 0), 1);
      const gap = Math.hypot(ox - share * dx, oy - share * dy);
      if (!(gap <= radius)) return;
      const along =
        share / screen[3 * b + 2] / (share / screen[3 * b + 2] + (1 - share) / screen[3 * a + 2]);
      const own = vec.add(vec.scale(vec.at(points, a), 1 - along), vec.at(points, b), along);
      found.push({ id, element, gap, place: vec.point(matrix, own) });
    };
    const { corners, kinds } = polygons;
    if (this.type === 'point')
      for (let point = 0; 3 * point < points.length; point++) consider(point, point, point);
    else {
      const { count, ends, owner, next } = edgesOf(polygons);
      if (this.type === 'edge')
        for (let edge = 0; edge < count; edge++) consider(edge, ends[2 * edge], ends[2 * edge + 1]);
      else
        owner.forEach(
          (polygon, corner) =>
            kinds?.[polygon] &&
            consider(polygon, corners[corner], corners[next[corner] < 0 ? corner : next[corner]]),
        );
    }
    return found;
  }

  /** Casts a ray from the camera towards a place, and gives the first polygon within a share of the distance. */
  private firstHit(place: Vec, share: number): { id: string; element: number } | undefined {
    const eye = this.camera.position.toArray();
    const way = vec.sub(place, eye);
    let best = undefined as ReturnType<Picker['firstHit']>;
    let least = share * vec.length(way);
    for (const layer of this.layers) {
      const site = castRay(layer, eye, vec.unit(way));
      const hit = site && hitAt(layer, site);
      const distance = hit ? vec.distance(hit.position, eye) : Infinity;
      if (hit && distance < least) {
        best = { id: layer.id, element: hit.polygon };
        least = distance;
      }
    }
    return best;
  }
}
