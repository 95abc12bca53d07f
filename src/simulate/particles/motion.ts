// The integrator. Forces are taken at the middle of the move, and held through it; drag is solved in
// closed form. That is of second order, exact for free fall with or without drag, and stable under any
// drag.

import { BORN } from '../../geometry/cloud.ts';
import type { Scalar } from '../../kernel/expression.ts';
import { multiplyQuaternions } from '../../kernel/rotation.ts';
import {
  add,
  cos,
  div,
  exp,
  less,
  max,
  mul,
  negate,
  polynomial,
  sin,
  sub,
  when,
} from '../../kernel/scalar.ts';
import {
  addVectors,
  combine,
  length,
  normalize,
  scaleVector,
  type Vector,
} from '../../kernel/vector.ts';
import { clock, SUMMED, type TracedParticle } from './traced-particle.ts';

export interface GlobalForces {
  readonly gravity: Vector;
  readonly drag: Scalar;
  /** The number that a fault of the simulation itself has among its filters'. */
  readonly index: number;
}

const TAIL = [2, -6, 24, -120, 720, -5040, 40320].map((factorial) => 1 / factorial);

/** A particle that is born within the step moves for the rest of it, so a stream has no bands. */
export function byTimeLived<T extends Scalar | Vector>(
  trace: TracedParticle,
  compute: (time: Scalar) => T,
): T {
  const born = trace.get(BORN);
  const [partly, wholly] = [max(sub(clock.end, born), 0), clock.duration].map(compute) as Vector[];
  return when(
    clock.hasNewborn,
    when(less(clock.start, born), partly, wholly),
    wholly,
  ) as unknown as T;
}

/** What an acceleration adds to velocity and to position in `time`, against a linear drag. */
function responses(drag: Scalar, time: Scalar): Vector {
  const z = mul(drag, time);
  const closed = div(add(sub(z, 1), exp(negate(z))), mul(z, z));
  const second = when(less(z, 0.3), polynomial(z, TAIL), closed);
  const first = when(less(z, 0.3), sub(1, mul(z, second)), div(sub(1, exp(negate(z))), z));
  return [mul(first, time), mul(second, time, time)];
}

/** `push` runs the filters of the derivative stage on a particle at a time. */
export function integrateMotion(
  trace: TracedParticle,
  forces: GlobalForces,
  push: (probe: TracedParticle, now: Scalar) => void,
): void {
  const pos = trace.vector('pos');
  const vel = trace.vector('vel');
  const time = byTimeLived(trace, (lived) => lived);
  const half = mul(time, 0.5);
  const lightness = div(1, trace.get('mass'));

  const attempt = (velocity: Vector): { probe: TracedParticle; pos: Vector; vel: Vector } => {
    const probe = trace.fork();
    probe.set('pos', combine([pos, vel], [1, half]));
    probe.set('vel', velocity);
    push(probe, sub(clock.end, half));
    const drag = max(add(forces.drag, mul(probe.get('drag'), lightness)), 0);
    const pull = combine([forces.gravity, probe.vector('force')], [1, lightness]);
    const moved = byTimeLived(trace, (lived): Vector => {
      const after = (net: Vector, [first, second]: Vector): Vector => [
        ...addVectors(pos, combine([vel, net], [lived, second])),
        ...combine([vel, net], [1, first]),
      ];
      const damped = after(combine([pull, vel], [1, negate(drag)]), responses(drag, lived));
      return when(less(0, drag), damped, after(pull, [lived, mul(lived, lived, 0.5)]));
    });
    return { probe, pos: moved.slice(0, 3), vel: moved.slice(3) };
  };
  // Forces that do not depend on velocity are the same in both attempts, and are computed once.
  const result = attempt(scaleVector(addVectors(vel, attempt(vel).vel), 0.5));

  trace.signals = result.probe.signals;
  for (const feature of SUMMED) trace.set(feature, result.probe.vector(feature));
  trace.set('posPrev', pos);
  trace.set('pos', result.pos);
  trace.set('vel', result.vel);
  trace.set('hit', 0);
  const travel = mul(length(addVectors(vel, result.vel)), half);
  trace.set('pathLength', add(trace.get('pathLength'), travel));
  integrateSpin(trace, time, lightness);

  trace.demandFinite([...result.pos, ...result.vel], forces.index);
}

function integrateSpin(trace: TracedParticle, time: Scalar, lightness: Scalar): void {
  const spin = trace.vector('angVel');
  const torque = trace.vector('torque');
  if ([...spin, ...torque].every((part) => part === 0)) return;
  const next = combine([spin, torque], [1, mul(lightness, time)]);
  const sum = addVectors(spin, next);
  const halfAngle = mul(length(sum), time, 0.25);
  const step = [...scaleVector(sum, div(sin(halfAngle), length(sum))), cos(halfAngle)];
  trace.set('angVel', next);
  trace.set('orient', normalize(multiplyQuaternions(step, trace.vector('orient'))));
}

/** Ends the particles that have reached their age. */
export function expire(trace: TracedParticle): void {
  const life = trace.sample('life', clock.end);
  const over = sub(sub(clock.end, trace.get(BORN)), life);
  const [kill, ago] = when(less(0, life), [less(negate(clock.slack), over), over], [0, 0]);
  trace.raise({ kill, ago });
}
