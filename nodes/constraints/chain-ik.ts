// A chain is solved by reaching forward and backward (FABRIK), from its own pose each time, so the
// result does not depend on the frames before.

import {
  addVectors,
  axesOf,
  blendRotations,
  channel,
  defineNode,
  distance,
  matrixFromAxes,
  multiplyMatrices,
  multiplyQuaternions,
} from 'rigwire/kit';
import {
  combine,
  cross,
  dot,
  length,
  quaternionBetween,
  rotateVector,
  scaleVector,
  subVectors,
  translationOf,
  type Vector,
} from 'rigwire/kit';
import { across, directionOr, tucked, weight } from './constraint.ts';

const MAX_BONES = 32;
const NO_ROTATION = [0, 0, 0, 1];
const OUTPUTS = Array.from({ length: MAX_BONES }, (_, at) => `output${at + 1}`);

const gap = (a: Vector, b: Vector): number => distance(a, b) as number;

function solve(posed: Vector[], goal: Vector, iterations: number, tolerance: number): Vector[] {
  const root = posed[0];
  const last = posed.length - 1;
  const lengths = posed.slice(1).map((point, at) => gap(point, posed[at]));
  const full = lengths.reduce((sum, bone) => sum + bone);
  const aim = directionOr(subVectors(goal, root), [0, 1, 0]);
  const swing = quaternionBetween(subVectors(posed[last], root), aim);
  const points = posed.map((point) =>
    addVectors(root, rotateVector(swing, subVectors(point, root))),
  );
  const pull = (at: number, anchor: number): void => {
    const way = directionOr(subVectors(points[at], points[anchor]), aim);
    points[at] = addVectors(points[anchor], scaleVector(way, lengths[Math.min(at, anchor)]));
  };
  if (gap(goal, root) >= full) {
    lengths.forEach(
      (bone, at) => (points[at + 1] = addVectors(points[at], scaleVector(aim, bone))),
    );
    return points;
  }

  // A straight chain could only slide along itself, so it is first bowed to about the right span.
  const isStraight = points.every(
    (point) => (length(cross(subVectors(point, root), aim)) as number) < 1e-9 * full,
  );
  if (isStraight) {
    const side = rotateVector(swing, across(directionOr(subVectors(posed[last], root), aim)));
    const span = gap(goal, root);
    const height = Math.sqrt(full * full - span * span) * 0.43;
    points.forEach((point, at) => {
      const share = (dot(subVectors(point, root), aim) as number) / full;
      points[at] = addVectors(
        root,
        combine([aim, side], [share * span, 4 * height * share * (1 - share)]),
      );
    });
  }
  for (
    let round = 0;
    round < iterations && ((isStraight && !round) || gap(points[last], goal) > tolerance);
    round++
  ) {
    points[last] = goal;
    for (let at = last - 1; at > 0; at--) pull(at, at + 1);
    for (let at = 1; at <= last; at++) pull(at, at - 1);
  }
  return points;
}

defineNode({
  type: 'chainIK',
  label: 'Chain IK',
  category: 'Constraints',
  help: `Bends a chain of up to ${MAX_BONES} bones so that its end reaches a goal.`,
  keywords: 'inverse kinematics fabrik tail tentacle spine',
  inputs: {
    root: channel.matrix("The first joint's `freeMatrix`."),
    joints: channel.ordered(
      channel.matrix('The `localMatrix` of each further joint, down to the end.'),
    ),
    goal: channel.matrix('Where the end should be.'),
    weight,
    offset: channel.vector('From the goal, in the world.', { ...tucked, unit: 'distance' }),
    iterations: channel.integer('The most rounds that it takes.', {
      ...tucked,
      default: 1000,
      range: [1, 10000],
    }),
    tolerance: channel.distance('How near is near enough.', {
      ...tucked,
      default: 1e-7,
      range: [0, Infinity],
    }),
  },
  outputs: Object.fromEntries(
    OUTPUTS.map((name, at) => [
      name,
      channel.matrix(`Link it to the \`constraint\` of joint ${at + 1}.`, { tucked: at > 1 }),
    ]),
  ),
  evaluate({ root, joints, goal, weight, offset, iterations, tolerance }) {
    if (joints.length > MAX_BONES)
      throw new Error(`it has ${joints.length} bones, and the limit is ${MAX_BONES}`);
    const posed: Vector[] = [root];
    for (const local of joints) posed.push(multiplyMatrices(posed[posed.length - 1], local));
    const from = posed.map(translationOf);
    const to = joints.length
      ? solve(from, addVectors(translationOf(goal), offset), iterations, tolerance)
      : from;

    // Each bone takes the shortest turn from where the one before has carried it, so none twists.
    let solved: Vector = NO_ROTATION;
    let blended: Vector = NO_ROTATION;
    let position = from[0];
    const matrices = joints.map((_, at) => {
      const bone = subVectors(from[at + 1], from[at]);
      const back = [...scaleVector(solved.slice(0, 3), -1), solved[3]];
      const own = quaternionBetween(bone, rotateVector(back, subVectors(to[at + 1], to[at])));
      solved = multiplyQuaternions(solved, own);
      blended = multiplyQuaternions(
        blended,
        weight < 1 ? blendRotations(NO_ROTATION, own, weight) : own,
      );
      const matrix = matrixFromAxes(
        axesOf(posed[at]).map((axis) => rotateVector(blended, axis)),
        position,
      );
      position = addVectors(position, rotateVector(blended, bone));
      return matrix as number[];
    });
    return Object.fromEntries(OUTPUTS.map((name, at) => [name, matrices[at] ?? root]));
  },
});
