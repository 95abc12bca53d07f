// The shapes that guides are drawn from. Each is a list of lines, as pairs of points.

import type { Draws } from '../../kit/draws.ts';

export type Point = [number, number, number];

const circle = (radius: number, z: number, count: number, start = 0): Point[] =>
  Array.from({ length: count }, (_, index) => {
    const angle = (2 * Math.PI * (index + start)) / count;
    return [radius * Math.cos(angle), radius * Math.sin(angle), z];
  });
const loop = (points: Point[]): Point[] => points.flatMap((p, i) => [p, points.at(i - 1) as Point]);
const spokes = (points: Point[]): Point[] => points.flatMap((point): Point[] => [[0, 0, 0], point]);

export const CROSS = spokes([...circle(0.6, 0, 4), [0, 0, 0.6], [0, 0, -0.6]]);
const LENS = circle(1.2, -2, 4, 0.5);
const RAYS = circle(0.5, 0, 4).flatMap(([x, y]): Point[] => [
  [x, y, 0],
  [x, y, -2],
]);

const CAMERA: Point[] = [
  ...spokes(LENS),
  ...loop(LENS),
  LENS[0],
  [0, 1.4, -2],
  [0, 1.4, -2],
  LENS[1],
];
const LIGHTS = {
  point: [...CROSS, ...loop(circle(0.4, 0, 12))],
  spot: [...spokes(circle(0.9, -2, 4)), ...loop(circle(0.9, -2, 16))],
  directional: [...RAYS, ...loop(circle(0.5, 0, 16))],
};

/** What marks the place of an item that has no outline, in units that keep their size on the screen. */
export function markerOf(draws: Draws): Point[] {
  if (draws.kind === 'light') return LIGHTS[draws.shape];
  return draws.kind === 'camera' ? CAMERA : CROSS;
}

const [BOTTOM, TOP] = [-1, 1].map((z) => circle(Math.SQRT2, z, 4, 0.5));
export const BOX = [
  ...loop(BOTTOM),
  ...loop(TOP),
  ...BOTTOM.flatMap((point, i) => [point, TOP[i]]),
];

const lying = (points: Point[], height = 0): Point[] => points.map(([x, z]) => [x, height, z]);
const RING = loop(circle(1, 0, 48));
const ARROW = [
  ...spokes([[0, 1, 0]]),
  ...lying(circle(0.09, 0, 4), 0.8).flatMap((barb): Point[] => [barb, [0, 1, 0]]),
];

const tapered = (base: Point[], tip: number): Point[] =>
  base.flatMap((point): Point[] => [point, [0, tip, 0]]);
const SQUARE = lying(BOTTOM, -1);
const WAIST = lying(circle(1, 0, 4));

/** What a node's `outline` can name, at a size of 1. */
export const OUTLINES: Record<string, Point[] | undefined> = {
  arrow: [...ARROW, ...lying(loop(circle(0.12, 0, 12)))],
  plane: [
    ...lying(loop(circle(Math.SQRT2, 0, 4, 0.5))),
    ...ARROW.map((point) => point.map((x) => x / 3) as Point),
  ],
  sphere: [...RING, ...lying(RING), ...RING.map(([x, y]): Point => [0, x, y])],
  ring: lying(RING),
  box: BOX,
  pyramid: [...loop(SQUARE), ...tapered(SQUARE, 1)],
  cone: [...lying(RING, -1), ...tapered(lying(WAIST, -1), 1)],
  diamond: [...loop(WAIST), ...tapered(WAIST, 1), ...tapered(WAIST, -1)],
  cylinder: [
    ...lying(RING, -1),
    ...lying(RING, 1),
    ...circle(1, 0, 4).flatMap((spot) => [-1, 1].flatMap((height) => lying([spot], height))),
  ],
};
