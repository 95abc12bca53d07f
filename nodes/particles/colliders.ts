// Continuous collision detection: a collider tests a particle's whole move in its own space, so neither a
// fast particle nor a fast collider can pass through.

import {
  abs,
  add,
  axesOf,
  channel,
  clamp,
  combine,
  defineFilter,
  div,
  dot,
  invertMatrix,
  length,
} from 'rigwire/kit';
import {
  less,
  max,
  min,
  mul,
  negate,
  normalize,
  scaleVector,
  sqrt,
  sub,
  subVectors,
  transformPoint,
  when,
} from 'rigwire/kit';
import type { Changes, KernelStep, Particle, Scalar, Vector } from 'rigwire/kit';
import { locator } from 'rigwire/kit';

export const collider = { category: 'Colliders', keywords: 'collision bounce' };
export const response = {
  bounce: channel.percent('How much of its speed towards the surface a particle keeps.', {
    default: 0.5,
    range: [0, 1],
  }),
  friction: channel.float('The coefficient of friction.', {
    default: 0.2,
    range: [0, Infinity],
    softRange: [0, 1],
  }),
  kill: channel.boolean('Whether particles die on touching it.', { tucked: true }),
};
/** A particle comes to rest if it lands with less speed than gravity would give it in this many steps. */
export const RESTING_STEPS = 2;

const colliding = { kind: 'particle', stage: 'post', collides: true } as const;

interface Contact {
  readonly isHit: Scalar;
  /** The share of the step's move that comes before the contact. */
  readonly share: Scalar;
  /** In the collider's own space. */
  readonly point: Vector;
  readonly normal: Vector;
  /** Moves a world position that has ended up behind the surface back in front of it. */
  readonly confine?: (position: Vector) => Vector;
}

const moveOf = ({ posPrev, pos }: Particle, { from, to }: KernelStep): Vector[] => [
  transformPoint(invertMatrix(from), posPrev),
  transformPoint(invertMatrix(to), pos),
];

/** An impulse along the normal, and Coulomb friction across it. It uses the velocity at the contact, so no energy is gained. */
function respond(
  { bounce, friction, kill }: Record<keyof typeof response, Scalar>,
  particle: Particle,
  { from, to, end, duration, lived, gravity }: KernelStep,
  { isHit, share, point, normal: ownNormal, confine = (position) => position }: Contact,
): Changes {
  const normal = normalize(axesOf(invertMatrix(to)).map((axis) => dot(axis, ownNormal)));
  const contact = transformPoint(to, point);
  const carried = scaleVector(subVectors(contact, transformPoint(from, point)), div(1, duration));
  const rest = mul(sub(1, share), lived);

  const deflect = (velocity: Vector, spring: Scalar): Vector => {
    const outward = dot(velocity, normal);
    const impulse = mul(max(negate(outward), 0), add(1, spring));
    const along = combine([velocity, normal], [1, negate(outward)]);
    const kept = max(sub(1, div(mul(friction, impulse), length(along))), 0);
    return combine([along, normal], [kept, add(outward, impulse)]);
  };
  const arriving = combine([particle.vel, gravity, carried], [1, negate(rest), -1]);
  const strikes = less(
    mul(abs(dot(gravity, normal)), duration, RESTING_STEPS),
    negate(dot(arriving, normal)),
  );
  const leaving = deflect(arriving, mul(bounce, strikes));
  const falling = combine([leaving, gravity], [1, rest]);
  const final = when(
    less(add(dot(leaving, normal), dot(falling, normal)), 0),
    deflect(falling, 0),
    falling,
  );
  const position = confine(combine([contact, leaving, final], [1, mul(rest, 0.5), mul(rest, 0.5)]));

  const { pos, vel, hitPos, hitNormal, hitTime } = particle;
  const results: Vector = when(
    isHit,
    [...position, ...combine([final, carried], [1, 1]), strikes, rest] as Vector,
    [...pos, ...vel, 0, 0],
  );
  const [impact, ago] = results.slice(6);
  return {
    pos: results.slice(0, 3),
    vel: results.slice(3, 6),
    hit: max(particle.hit, isHit),
    hitPos: when(isHit, contact, hitPos),
    hitNormal: when(isHit, normal, hitNormal),
    hitTime: when(isHit, sub(end, ago), hitTime),
    hitCount: add(particle.hitCount, impact),
    kill: mul(isHit, kill),
    impact,
    ago,
  };
}

defineFilter({
  ...collider,
  type: 'planeCollider',
  label: 'Plane collider',
  help: 'A floor without end. All that lies below it, against its Y axis, is solid.',
  extends: locator,
  outline: { shape: 'plane' },
  inputs: response,
  passes: [
    {
      ...colliding,
      compute(inputs, particle, step) {
        const [a, b] = moveOf(particle, step);
        const share = min(div(max(a[1], 0), sub(max(a[1], 0), b[1])), 1);
        const [x, , z] = combine([a, b], [sub(1, share), share]);
        return respond(inputs, particle, step, {
          isHit: less(b[1], 0),
          share,
          point: [x, 0, z],
          normal: [0, 1, 0],
        });
      },
    },
  ],
});

defineFilter({
  ...collider,
  type: 'sphereCollider',
  label: 'Sphere collider',
  help: 'A solid ball, or a hollow one that holds particles in.',
  extends: locator,
  outline: { shape: 'sphere', size: 'radius' },
  inputs: {
    radius: channel.distance('From its centre to its surface.', {
      default: 0.5,
      range: [0, Infinity],
    }),
    hollow: channel.boolean('Whether particles stay inside it.', { tucked: true }),
    ...response,
  },
  passes: [
    {
      ...colliding,
      compute(inputs, particle, step) {
        const { radius, hollow } = inputs;
        const [a, b] = moveOf(particle, step);
        const way = subVectors(b, a);
        // The moment of the nearest approach to the centre, and how long before it the surface is met.
        const nearest = div(negate(dot(a, way)), dot(way, way));
        const miss = combine([a, way], [1, nearest]);
        const depth = sub(mul(radius, radius), dot(miss, miss));
        const side = when(hollow, -1, 1);
        const crossing = sub(nearest, mul(side, sqrt(div(max(depth, 0), dot(way, way)))));
        const passes = mul(less(0, depth), less(0, nearest), less(crossing, 1));
        const isHit = when(hollow, less(radius, length(b)), max(passes, less(length(b), radius)));

        const share = clamp(crossing, 0, 1);
        const outward = normalize(combine([a, way, [0, 1e-12, 0]], [1, share, 1]));
        const confine = (position: Vector): Vector => {
          const own = transformPoint(invertMatrix(step.to), position);
          return when(
            hollow,
            transformPoint(step.to, scaleVector(own, min(div(radius, length(own)), 1))),
            position,
          );
        };
        const contact = {
          isHit,
          share,
          point: scaleVector(outward, radius),
          normal: scaleVector(outward, side),
          confine,
        };
        return respond(inputs, particle, step, contact);
      },
    },
  ],
});
