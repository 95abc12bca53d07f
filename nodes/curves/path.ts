// What the nodes that follow a curve share.

import { channel, curvesOf, vec, type Curve, type Surface, type Vec } from 'rigwire/kit';

export const curve = channel.surface('A curve, or the surface of a mesh that shows one.');
export const index = channel.integer('Which of its curves, from 0.', {
  tucked: true,
  range: [0, Infinity],
});
export const upward = channel.choice(
  "What a frame's Y follows: the curve's own normal, which never flips, or the world's up, as a road does.",
  ['normal', 'up'],
  { label: 'Y follows' },
);

export function pathOf(surface: Surface, at: number): Curve {
  const curves = curvesOf(surface);
  if (!curves[at])
    throw new Error(
      curves.length
        ? `there is no curve ${at}: it has ${curves.length}, from 0`
        : 'what is linked to it has no curve',
    );
  return curves[at];
}

/** X, Y and Z, with Z along the curve, and Y turned about that by `roll`. */
export function axesOn(
  { tangent, normal }: { tangent: Vec; normal: Vec },
  follows: string,
  roll = 0,
): Vec[] {
  const isLevel = follows === 'up' && Math.abs(tangent[1]) < 1 - 1e-9;
  const plain = isLevel ? vec.across(tangent, [0, 1, 0]) : normal;
  const up = vec.add(vec.scale(plain, Math.cos(roll)), vec.cross(tangent, plain), Math.sin(roll));
  return [vec.cross(up, tangent), up, tangent];
}

/** At a distance along it. A closed curve goes round, and an open one goes straight on past its ends. */
export function travel(path: Curve, distance: number): ReturnType<Curve['at']> {
  const fraction = path.length ? distance / path.length : 0;
  const within = path.isClosed
    ? fraction - Math.floor(fraction)
    : Math.min(Math.max(fraction, 0), 1);
  const point = path.at(path.parameterAt(within));
  if (path.isClosed || within === fraction) return point;
  return {
    ...point,
    position: vec.add(point.position, point.tangent, (fraction - within) * path.length),
  };
}
