import {
  axesOfQuaternion,
  channel,
  choose,
  combine,
  cross,
  defineNode,
  equal,
  dot,
  less,
  quaternionFromEuler,
} from 'rigwire/kit';
import {
  matrixFromAxes,
  mul,
  multiplyQuaternions,
  quaternionFromAxisAngle,
  subVectors,
  translationOf,
  when,
  type Vector,
} from 'rigwire/kit';
import {
  across,
  blendBases,
  CONSTRAINT,
  directionOr,
  basisOf,
  basisOn,
  matrixInput,
  offsetOrder,
  target,
  triples,
  tucked,
  turned,
  weight,
} from './constraint.ts';

const AXES = ['X', 'Y', 'Z', '-X', '-Y', '-Z'];
const UNITS = AXES.map((_, at) =>
  [0, 1, 2].map((axis) => (axis === at % 3 ? (at < 3 ? 1 : -1) : 0)),
);

/** By the axis that aims, and then by the up axis. One along the aim gives way to the next. */
const UP_UNITS = AXES.map((_, aim) =>
  AXES.map((_, up) => UNITS[up % 3 === aim % 3 ? (aim + 1) % 3 : up]),
);

defineNode({
  ...CONSTRAINT,
  type: 'aimConstraint',
  label: 'Aim constraint',
  help: 'Turns an item so that one of its axes points at a target.',
  keywords: 'direction look at track',
  startsWith: { offsetFrom: 'real' },
  inputs: {
    matrixInput,
    target,
    weight,
    axis: channel.choice(
      'The axis that points at the target. A camera or light looks along −Z.',
      AXES,
      { default: 'Z' },
    ),
    upAxis: channel.choice('The axis that leans toward up.', AXES, { ...tucked, default: 'Y' }),
    up: channel.vector('Where up is, in the world.', { ...tucked, default: [0, 1, 0] }),
    upTarget: channel.optional(channel.matrix('Up is toward this, in the place of `up`.', tucked)),
    roll: channel.angle('A last turn, about the axis that aims.', tucked),
    offset: channel.vector("Further turns about the item's X, Y and Z.", {
      ...tucked,
      unit: 'angle',
    }),
    offsetOrder,
    offsetFrom: channel.choice(
      "Which axes aim when there is an offset: the item's `real` ones, or those that it would have without shear and mirror.",
      ['upright', 'real'],
      { ...tucked, fixed: true },
    ),
  },
  compute(inputs) {
    const { matrixInput, target, weight, axis, upAxis, up, upTarget, roll } = inputs;
    const { offset, offsetOrder, offsetFrom } = inputs;
    const own = basisOf(matrixInput);
    const isUpright = mul(equal(offsetFrom, 0), less(0, dot(offset, offset)));
    const aiming = when(isUpright, matrixFromAxes(own, [0, 0, 0]), matrixInput);
    const toward = (matrix: Vector): Vector =>
      subVectors(translationOf(matrix), translationOf(matrixInput));
    const upUnit = choose(
      axis,
      UP_UNITS.map((units) => choose(upAxis, units)),
    );
    const real = basisOn(aiming, choose(axis, UNITS), upUnit);
    const forward = directionOr(toward(target), real[0]);
    const side = directionOr(
      cross(forward, upTarget.length ? toward(upTarget[0]) : up),
      directionOr(cross(forward, real[1]), across(forward)),
    );
    const pointing = [forward, cross(side, forward), side];
    const aimed = own.flatMap((unit) =>
      combine(
        pointing,
        real.map((direction) => dot(direction, unit)),
      ),
    );
    const rollAxis = own.map((unit) => dot(unit, real[0]));
    const turn = axesOfQuaternion(
      multiplyQuaternions(
        quaternionFromEuler(offset, offsetOrder),
        quaternionFromAxisAngle(rollAxis, roll),
      ),
    );
    const wanted = when(
      equal(dot([...offset, roll], [...offset, roll]), 0),
      aimed,
      turn.flatMap((unit) => combine(triples(aimed), unit)),
    );
    return { matrixOutput: turned(matrixInput, own, blendBases(own, triples(wanted), weight)) };
  },
});
