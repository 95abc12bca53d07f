// When and where the particles of a steady emitter are born, on every thread.

import { invertMatrix } from 'rigwire/kit';
import { cached, defineTask, hashIntegers, portable, timeShareOf } from '../../src/api/internal.ts';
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

/** An emitter's matrices for one step. Those for directions are worked out again only when it turns or is scaled. */
class Motion {
  readonly poses = new Float64Array(3 * 16);
  readonly turns = new Float64Array(3 * 16);
  private isTangent?: boolean;

  load(poses: readonly Matrix[], isTangent: boolean): void {
    for (let moment = 0; moment < poses.length; moment++) {
      const pose = poses[moment];
      const at = 16 * moment;
      const isKnown = isTangent === this.isTangent && this.hasAxes(at, pose);
      this.poses.set(pose, at);
      if (isKnown) continue;
      if (moment && this.hasAxes(0, pose)) this.turns.copyWithin(at, 0, 16);
      else this.turns.set(isTangent ? pose.slice(0, 12) : normalMatrixOf(pose), at);
    }
    this.isTangent = isTangent;
  }

  private hasAxes(first: number, pose: Matrix): boolean {
    for (let at = 0; at < 12; at++) if (!Object.is(this.poses[first + at], pose[at])) return false;
    return true;
  }
}

const motionOf = cached<ThreadedStep['workspace'], Motion>(() => new Motion());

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

  const motion = motionOf(step.workspace);
  motion.load(poses, Boolean(isTangent));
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
    poses: motion.poses,
    turns: motion.turns,
    ids: step.ids(),
    births: step.births(),
    pos: step.columns('pos'),
    vel: step.columns('vel'),
    heading: step.columns('heading'),
  };
  return !step.runTask(emission, births, first, last);
}

/** The normal matrix: the inverse, transposed. A matrix that has no inverse is used as it is. */
function normalMatrixOf(matrix: Matrix): Matrix {
  const inverse = invertMatrix(matrix) as Matrix;
  const isFlat = inverse.slice(0, 11).every((x) => x === 0);
  return matrix.map((x, at) =>
    at >= 12 ? 0 : isFlat ? x + Number(at === 5) * 1e-9 : inverse[4 * (at % 4) + (at >> 2)],
  );
}
