import {
  abs,
  add,
  addVectors,
  axesOf,
  channel,
  clamp,
  combine,
  cos,
  cross,
  defineNode,
  div,
  dot,
  equal,
  exp,
} from 'rigwire/kit';
import {
  length,
  less,
  matrixFromAxes,
  max,
  min,
  mul,
  multiplyMatrices,
  negate,
  quaternionBetween,
  rotateVector,
  scaleVector,
  sin,
  sqrt,
  sub,
} from 'rigwire/kit';
import { subVectors, translationOf, when, type Scalar, type Vector } from 'rigwire/kit';
import {
  across,
  blendBases,
  directionOr,
  triples,
  tucked,
  turned,
  weight,
  withPosition,
} from './constraint.ts';

/** Soft IK: the reach approaches full stretch exponentially, so that the joint does not snap straight. */
function softened(distance: Scalar, full: Scalar, softness: Scalar): Scalar {
  const zone = min(softness, full);
  const past = sub(distance, sub(full, zone));
  return when(
    mul(less(0, past), less(0, zone)),
    sub(full, mul(zone, exp(negate(div(past, zone))))),
    min(distance, full),
  );
}

/** Longer along a bone, by a share of its length. */
function lengthened(matrix: Vector, bone: Vector, gain: Scalar): Vector {
  const axes = axesOf(matrix);
  const longer = axes.map((axis) => combine([axis, bone], [1, mul(dot(axis, bone), gain)]));
  const numbers = when(equal(gain, 0), axes.flat(), longer.flat());
  return matrixFromAxes(triples(numbers), translationOf(matrix));
}

/** From each joint to the next, in the world. */
const bonesOf = (upper: Vector, lower: Vector, end: Vector): Vector[] => [
  combine(axesOf(upper), translationOf(lower)),
  combine(axesOf(multiplyMatrices(upper, lower)), translationOf(end)),
];

const basisAlong = (bone: Vector, hinge: Vector): Vector[] => [bone, hinge, cross(bone, hinge)];

defineNode({
  type: 'twoBoneIK',
  label: 'Two-bone IK',
  category: 'Constraints',
  help: 'Bends an arm or a leg so that its end reaches a goal.',
  keywords: 'inverse kinematics limb leg arm knee elbow planar',
  inputs: {
    upper: channel.matrix("The first joint's `freeMatrix`."),
    lower: channel.matrix("Its child's `localMatrix`."),
    end: channel.matrix("The `localMatrix` of that one's child."),
    goal: channel.matrix('Where the end should be.'),
    pole: channel.optional(
      channel.matrix(
        'The middle joint points toward it. Without one, the limb bends as it is posed.',
      ),
    ),
    weight,
    softness: channel.distance('How far short of full stretch it starts to ease.', {
      range: [0, Infinity],
      softRange: [0, 0.6],
      warning(softness, read) {
        const [upper, lower, end] = ['upper', 'lower', 'end'].map((path) => read(path) as Vector);
        const full = add(...bonesOf(upper, lower, end).map(length)) as number;
        return softness > full ? 'it is longer than the limb, so that length is used' : undefined;
      },
    }),
    stretch: channel.percent('How much of what it falls short by is made up by longer bones.', {
      ...tucked,
      range: [0, 1],
    }),
    twist: channel.angle('A turn about the line from the first joint to the goal.', tucked),
    offset: channel.vector('From the goal, in the world.', { ...tucked, unit: 'distance' }),
    bend: channel.vector(
      "Where a limb that is posed straight has its knee, in the first joint's space.",
      { ...tucked, default: [0, 0, 1] },
    ),
  },
  outputs: {
    upperOutput: channel.matrix("Link it to the first joint's `constraint`."),
    lowerOutput: channel.matrix("Link it to the middle joint's `constraint`."),
  },
  compute({ upper, lower, end, goal, pole, weight, softness, stretch, twist, offset, bend }) {
    const middle = multiplyMatrices(upper, lower);
    const [first, second] = bonesOf(upper, lower, end);
    const [a, b] = [first, second].map(length);
    const root = translationOf(upper);
    const along = directionOr(first, directionOr(second, [0, -1, 0]));
    const onward = directionOr(second, along);
    const posedHinge = directionOr(
      cross(onward, along),
      directionOr(cross(along, combine(axesOf(upper), bend)), across(along)),
      1e-6,
    );

    const posedAim = directionOr(addVectors(first, second), along);
    const toGoal = subVectors(addVectors(translationOf(goal), offset), root);
    const aim = directionOr(toGoal, posedAim);
    // Without a pole the hinge swings with the limb, and stays put if the limb is turned right round.
    const swung = when(
      less(dot(posedAim, aim), -1 + 1e-9),
      posedHinge,
      rotateVector(quaternionBetween(posedAim, aim), posedHinge),
    );
    const level = pole.length
      ? directionOr(cross(aim, subVectors(translationOf(pole[0]), root)), swung)
      : swung;
    const hinge = when(
      equal(twist, 0),
      level,
      combine([level, cross(aim, level)], [cos(twist), sin(twist)]),
    );
    const outward = cross(hinge, aim);

    const reach = max(softened(length(toGoal), add(a, b), softness), abs(sub(a, b)));
    const ahead = clamp(
      div(add(mul(reach, reach), mul(sub(a, b), add(a, b))), mul(reach, 2)),
      negate(a),
      a,
    );
    const aside = sqrt(mul(sub(a, ahead), add(a, ahead)));
    const thigh = directionOr(combine([aim, outward], [ahead, aside]), aim);
    const shin = directionOr(combine([aim, outward], [sub(reach, ahead), negate(aside)]), aim);

    const [upperFrom, lowerFrom] = [along, onward].map((bone) => basisAlong(bone, posedHinge));
    const [upperSolved, lowerSolved] = [thigh, shin].map((bone) => basisAlong(bone, hinge));
    const upperTo = blendBases(upperFrom, upperSolved, weight);
    // The middle joint is blended within the first, so that it stays a hinge.
    const within = (basis: Vector[], outer: Vector[]): Vector[] =>
      basis.map((axis) => outer.map((unit) => dot(unit, axis)));
    const partial = blendBases(
      within(lowerFrom, upperFrom),
      within(lowerSolved, upperSolved),
      weight,
    ).flatMap((axis) => combine(upperTo, axis));
    const lowerTo = triples(when(equal(weight, 1), lowerSolved.flat(), partial));
    const gain = mul(stretch, weight, max(sub(div(length(toGoal), reach), 1), 0));
    const knee = addVectors(root, scaleVector(upperTo[0], mul(a, add(gain, 1))));
    return {
      upperOutput: lengthened(turned(upper, upperFrom, upperTo), upperTo[0], gain),
      lowerOutput: withPosition(
        lengthened(turned(middle, lowerFrom, lowerTo), lowerTo[0], gain),
        knee,
      ),
    };
  },
});
