// How much a drag on the scale handle scales.

import { Vector3, type Vector2 } from 'three';

/** A drag of this many pixels on the centre doubles the size. */
const DOUBLING = 100;

/** From how far the pointer has moved on the screen: right or up grows, and left or down shrinks, but never to nothing. */
export function uniformFactor({ x, y }: Vector2): number {
  return 2 ** ((x - y) / DOUBLING);
}

/**
 * For an arm, as in `X`, or the square between two, as in `XZ`, which scales both alike. The places
 * are in the handle's axes. A drag outward by the length of an arm doubles the size, wherever it began.
 */
export function factorsAlong(axes: string, from: Vector3, to: Vector3, arm: number): Vector3 {
  const chosen = [...'XYZ'].map((axis) => axes.includes(axis));
  const signs = from.toArray().map((x, axis) => (chosen[axis] ? Math.sign(x) || 1 : 0));
  const outward = new Vector3(...signs).normalize();
  const factor = 1 + to.clone().sub(from).dot(outward) / Math.max(from.dot(outward), arm);
  return new Vector3(...chosen.map((isChosen) => (isChosen ? factor : 1)));
}
