// What to bring into view, for items of any kind.

import { Box3, Sphere, Vector3 } from 'three';
import { boundsOf } from '../../view/lighting.ts';
import type { ItemView } from '../../view/item-view.ts';
import { outlinePointsOf } from './guides.ts';

/** What is smaller than this share of the scene, or its square of the distance from the origin, counts as a point. */
const POINT_SIZE = 1e-6;
/** A scene counts as at least this large, in metres. */
const LEAST_SCENE = 0.01;
/** The radius that is shown around a point, in a scene of ordinary size. */
const SURROUNDINGS = 2;

function radiusOf(bounds: Box3): number {
  const { radius } = bounds.getBoundingSphere(new Sphere());
  return radius > 0 && radius < Infinity ? radius : 0;
}

/** The box around their surfaces; or where they have none, around their origins and the shapes of controls. */
export function extentOf(views: ItemView[]): Box3 {
  const bounds = boundsOf(views);
  if (views.some((view) => view.hasContent)) return bounds;
  for (const point of views.flatMap(outlinePointsOf)) bounds.expandByPoint(point);
  return bounds;
}

/** The same box, unless it is a mere point: that gets surroundings that suit the size of the scene. */
export function withRoom(bounds: Box3, scene: Box3): Box3 {
  if (bounds.isEmpty()) return bounds;
  const center = bounds.getCenter(new Vector3());
  const least = POINT_SIZE * Math.max(radiusOf(scene), POINT_SIZE * center.length(), LEAST_SCENE);
  if (radiusOf(bounds) > least) return bounds;
  const whole = radiusOf(scene) > least ? radiusOf(scene) : SURROUNDINGS;
  const radius = Math.max(whole / 4, Math.min(whole, SURROUNDINGS));
  return new Box3().setFromCenterAndSize(
    center,
    new Vector3().setScalar((2 * radius) / Math.sqrt(3)),
  );
}
