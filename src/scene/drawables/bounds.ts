// Boxes around what items draw.

import { cached } from '../../core/arrays.ts';
import { vec } from '../../core/vec.ts';
import { emptyBox, includeBox, type Box } from '../../geometry/box.ts';
import { boundsOf, type Cloud } from '../../geometry/cloud.ts';
import { boundsOfGeometry } from '../../geometry/measure.ts';
import { matrixOfInstance } from '../../geometry/placements.ts';
import type { Drawable, InstancesDrawable } from './drawable.ts';
import type { DrawnItem } from './drawn-item.ts';
import { setsOf } from './replicas.ts';
import { nestedIn } from './instance-counts.ts';
import { cloudOf, shownDrawablesOf } from './list.ts';

/** In the world. It is empty if the item draws nothing that has a finite extent, or is refused. */
export function boxOfItem(item: DrawnItem): Box {
  const all = emptyBox();
  for (const drawable of shownDrawablesOf(item)) {
    // Plain replicas count by their particles alone, so that none has to be placed.
    const isPlain =
      drawable.kind === 'instances' &&
      item.draws.kind === 'replicas' &&
      !nestedIn(drawable.prototypes.flat()).length;
    const box = isPlain ? boxOfCloud(cloudOf(item, 'particles')()) : boxOf(drawable);
    includeBox(all, box, item.worldMatrix());
  }
  return Number.isFinite(vec.distance(all.min, all.max)) ? all : emptyBox();
}

const boxOfCloud = (cloud: Cloud): Box => (cloud.count ? boundsOf(cloud) : emptyBox());

function boxOf(drawable: Drawable): Box {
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
      return emptyBox();
  }
}

const boxOfInstances = cached((drawable: InstancesDrawable): Box => {
  const { prototypes } = drawable;
  const all = emptyBox();
  const matrix = new Array<number>(16);
  setsOf(drawable).forEach((set, index) => {
    const prototype = emptyBox();
    for (const piece of prototypes[index])
      includeBox(prototype, boxOf(piece.drawable), piece.matrix);
    const copies = emptyBox();
    for (let copy = 0; copy < set.count; copy++)
      includeBox(copies, prototype, matrixOfInstance(set, copy, matrix));
    includeBox(all, copies, set.matrix);
  });
  return all;
});
