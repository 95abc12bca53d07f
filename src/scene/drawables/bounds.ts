// Boxes around what items draw.

import { cached } from '../../core/arrays.ts';
import { vec, type Vec } from '../../core/vec.ts';
import { boundsOf, type Cloud } from '../../geometry/cloud.ts';
import { boundsOfGeometry } from '../../geometry/measure.ts';
import { matrixOfInstance } from '../../geometry/placements.ts';
import type { Drawable, InstancesDrawable } from './drawable.ts';
import type { DrawnItem } from './drawn-item.ts';
import { nestedIn } from './instance-counts.ts';
import { cloudOf, shownDrawablesOf } from './list.ts';

export interface Box {
  readonly min: Vec;
  readonly max: Vec;
}

export const cornersOf = ({ min, max }: Box): Vec[] =>
  Array.from({ length: 8 }, (_, corner) =>
    min.map((low, axis) => ((corner >> axis) & 1 ? max[axis] : low)),
  );

export function unionOf(boxes: readonly (Box | undefined)[]): Box | undefined {
  return boxes.reduce(
    (a, b) =>
      a && b
        ? {
            min: a.min.map((x, axis) => Math.min(x, b.min[axis])),
            max: a.max.map((x, axis) => Math.max(x, b.max[axis])),
          }
        : (a ?? b),
    undefined,
  );
}

/** In the world. Nothing, if the item draws nothing that has an extent, or is refused. */
export function boxOfItem(item: DrawnItem): Box | undefined {
  const boxes = shownDrawablesOf(item).map((drawable) => {
    // Plain replicas count by their particles alone, so that none has to be placed.
    const isPlain =
      drawable.kind === 'instances' &&
      item.draws.kind === 'replicas' &&
      !nestedIn(drawable.prototypes.flat()).length;
    return isPlain ? boxOfCloud(cloudOf(item, 'particles')()) : boxOf(drawable);
  });
  const box = transformed(unionOf(boxes), item.worldMatrix());
  return box && Number.isFinite(vec.distance(box.min, box.max)) ? box : undefined;
}

const boxOfCloud = (cloud: Cloud): Box | undefined => (cloud.count ? boundsOf(cloud) : undefined);

function boxOf(drawable: Drawable): Box | undefined {
  switch (drawable.kind) {
    case 'mesh':
      return boundsOfGeometry(drawable.geometry);
    case 'points':
      return boxOfCloud(drawable.cloud());
    case 'instances':
      return boxOfInstances(drawable);
    case 'light':
    case 'camera':
    case 'environment':
      return undefined;
  }
}

const boxOfInstances = cached((drawable: InstancesDrawable): Box | undefined => {
  const boxes = drawable.sets().map((set, prototype) => {
    const pieces = drawable.prototypes[prototype];
    const inner = unionOf(
      pieces.map((piece) => transformed(boxOf(piece.drawable), piece.matrix)),
    );
    if (!inner || !set.count) return undefined;
    const all = emptyBox();
    const matrix = new Array<number>(16);
    for (let index = 0; index < set.count; index++)
      include(all, inner, matrixOfInstance(set, index, matrix));
    return set.matrix ? transformed(all, set.matrix) : all;
  });
  return unionOf(boxes);
});

const emptyBox = (): Record<keyof Box, number[]> => ({
  min: [Infinity, Infinity, Infinity],
  max: [-Infinity, -Infinity, -Infinity],
});

function transformed(box: Box | undefined, matrix: Vec): Box | undefined {
  return box && include(emptyBox(), box, matrix);
}

/** Grows `all` to hold a transformed box, by Arvo's method. */
function include(all: Record<keyof Box, number[]>, { min, max }: Box, matrix: Vec): Box {
  for (let row = 0; row < 3; row++) {
    let low = matrix[12 + row];
    let high = low;
    for (let axis = 0; axis < 3; axis++) {
      const factor = matrix[4 * axis + row];
      low += Math.min(factor * min[axis], factor * max[axis]);
      high += Math.max(factor * min[axis], factor * max[axis]);
    }
    all.min[row] = Math.min(all.min[row], low);
    all.max[row] = Math.max(all.max[row], high);
  }
  return all;
}
