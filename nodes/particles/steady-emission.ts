// When and where the particles of a steady emitter are born, on every thread.

import { defineTask, hashIntegers, portable, timeShareOf } from '../../src/api/internal.ts';
import type { Task, ThreadedStep } from '../../src/api/internal.ts';

/** `launch` uses a particle's random numbers below this one. */
const FIRST_DRAW = 3;

type Matrix = readonly number[];

/**
 * Writes where on a shape a particle is born, and the way that it is sent, both in the shape's own space. That
 * way is up unless it is written. `random(n)` is the particle's own. Gives `false` if it finds no place.
 */
export type SpotFinder<Shape> = (
  shape: Shape,
  random: (draw: number) => number,
  point: Float64Array,
  direction: Float64Array,
) => boolean | void;

interface Births<Shape>
  extends
    Pick<ThreadedStep, 'start' | 'end' | 'isStart' | 'seed' | 'integral'>,
    Record<'pos' | 'vel' | 'heading', Float32Array[]> {
  readonly shape: Shape;
  /** The first newborn, the part of a particle that was owed before the step, and how many fall due in it. */
  readonly first: number;
  readonly owed: number;
  readonly due: number;
  /** The matrices for points and for directions, at the start, middle and end of the step. */
  readonly poses: Float64Array;
  readonly turns: Float64Array;
  readonly ids: Uint32Array;
  readonly births: Float32Array;
}

export type Emission<Shape> = Task<Births<Shape>>;

/** `findSpot` must be portable. */
export function defineEmission<Shape>(
  chunkLength: number,
  findSpot: SpotFinder<Shape>,
): Emission<Shape> {
  const run = portable(
    (find, hash, shareOf, firstDraw) => {
      const point = new Float64Array(3);
      const direction = new Float64Array([0, 1, 0]);
      let seed = 0;
      let id = 0;
      const random = (draw: number): number => hash(hash(seed, firstDraw + draw), id) / 2 ** 24;
      /** One coordinate of a vector, transformed by the matrix whose row starts at `at`. */
      const row = (m: Float64Array, at: number, v: Float64Array): number =>
        m[at] * v[0] + m[at + 4] * v[1] + m[at + 8] * v[2] + m[at + 12];

      return (data: Births<Shape>, first: number, end: number): boolean => {
        const { shape, poses, turns, pos, vel, heading, start, owed, due, ids, births } = data;
        const duration = data.end - start;
        seed = data.seed;
        for (let index = first; index < end; index++) {
          id = ids[index] & 0xffffff;
          if (find(shape, random, point, direction) === false) return true;
          const steady = Math.min(1, (index - data.first + 1 - owed) / due);
          const share = data.isStart ? 0 : shareOf(data.integral, steady);
          const half = share < 0.5 ? 0 : 1;
          const blend = 2 * share - half;
          births[index] = start + share * duration;
          for (let axis = 0; axis < 3; axis++) {
            const at = 16 * half + axis;
            pos[axis][index] =
              (1 - blend) * row(poses, at, point) + blend * row(poses, at + 16, point);
            heading[axis][index] =
              (1 - blend) * row(turns, at, direction) + blend * row(turns, at + 16, direction);
            vel[axis][index] = (row(poses, 32 + axis, point) - row(poses, axis, point)) / duration;
          }
        }
        return false;
      };
    },
    findSpot,
    hashIntegers,
    timeShareOf,
    FIRST_DRAW,
  );
  return defineTask(chunkLength, run);
}

interface Source<Shape> {
  readonly emission: Emission<Shape>;
  readonly shape: Shape;
  /** Its matrices at the start, middle and end of the step. */
  readonly poses: readonly Matrix[];
  /** Whether its directions lie along it. Otherwise they are normals. */
  readonly isTangent?: boolean;
}

/**
 * Adds the particles that are due, each at its own moment within the step and where the emitter then
 * was. What is left of the rate is carried over. Says whether each has found a place.
 */
export function emitSteadily<Shape>(
  { rate, burst }: { rate: number; burst: number },
  step: ThreadedStep,
  { emission, shape, poses, isTangent }: Source<Shape>,
): boolean {
  const { start, end, isStart, seed, integral, carry: owed } = step;
  const due = isStart ? 0 : rate * (end - start);
  const whole = Math.floor(owed + due + 1e-7);
  const [first, last] = step.add(isStart ? burst : whole);
  step.carry = owed + due - whole;
  if (first === last) return true;

  const points = step.workspace.array('poses', Float64Array, 16 * poses.length);
  const turns = step.workspace.array('turns', Float64Array, 16 * poses.length);
  for (let moment = 0; moment < poses.length; moment++) {
    const at = 16 * moment;
    points.set(poses[moment], at);
    if (isTangent) turns.set(poses[moment], at);
    else writeNormalAxes(points, turns, at);
    turns.fill(0, at + 12, at + 16);
  }
  const births = {
    start,
    end,
    isStart,
    seed,
    integral,
    shape,
    first,
    owed,
    due,
    poses: points,
    turns,
    ids: step.ids(),
    births: step.births(),
    pos: step.columns('pos'),
    vel: step.columns('vel'),
    heading: step.columns('heading'),
  };
  return !step.runTask(emission, births, first, last);
}

/** One coordinate of the cross product of the other two axes of the matrix that starts at `first`. */
function cofactor(m: Float64Array, first: number, axis: number, part: number): number {
  const a = first + 4 * ((axis + 1) % 3);
  const b = first + 4 * ((axis + 2) % 3);
  const u = (part + 1) % 3;
  const v = (part + 2) % 3;
  return m[a + u] * m[b + v] - m[a + v] * m[b + u];
}

/** Those of the normal matrix: the inverse, transposed. A matrix that has no inverse is used as it is. */
function writeNormalAxes(m: Float64Array, into: Float64Array, first: number): void {
  for (let axis = 0; axis < 3; axis++)
    for (let part = 0; part < 3; part++)
      into[first + 4 * axis + part] = cofactor(m, first, axis, part);
  const determinant =
    m[first] * into[first] + m[first + 1] * into[first + 1] + m[first + 2] * into[first + 2];
  const isFlat = determinant === 0 || Math.abs(determinant) === Infinity;
  for (let at = first; at < first + 12; at++)
    into[at] = isFlat ? m[at] + (at === first + 5 ? 1e-9 : 0) : into[at] / determinant;
}
