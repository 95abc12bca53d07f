// What an item shows as a wireframe. Edges follow the card's deformers, so playback computes no exact mesh for them.

import type { Geometry } from '../../geometry/geometry.ts';
import { deformations } from '../../view/deformation/mesh-deformation.ts';
import type { ItemView } from '../../view/item-view.ts';
import type { Wired } from './overlay.ts';

/** A hidden item's objects are not kept up to date, so it shows its exact shape, without instances. */
export function wiresOf(view: ItemView): Wired[] {
  return [...ownWiresOf(view), ...(view.object.visible ? copiedWiresOf(view) : [])];
}

function ownWiresOf({ item, object }: ItemView): Wired[] {
  const path = item.draws.kind === 'geometry' && item.contentPath;
  if (!path) return [];
  const parts = object.visible ? object.children : [];
  const deformation = parts.map((part) => deformations.get(part)).find(Boolean);
  const geometry = deformation?.geometry ?? item.read<Geometry | null>(path);
  return geometry ? [{ geometry, deformation, matrix: object.matrix.elements }] : [];
}

function copiedWiresOf({ copied }: ItemView): Wired[] {
  return copied.map((shown) => {
    const { copies } = shown;
    const deformation = deformations.get(copies);
    const geometry = deformation?.geometry ?? shown.geometry;
    return { geometry, deformation, copies, matrix: copies.matrixWorld.elements };
  });
}
