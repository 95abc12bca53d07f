import { channel, defineFilter, type Moment, type Surface } from 'rigwire/kit';
import { defineTask, moveOf, portable, sweeper, treeOfSurface } from '../../src/api/internal.ts';
import type { FlatTree, SurfaceMove, ThreadedStep } from '../../src/api/internal.ts';
import { collider, response, RESTING_STEPS } from './colliders.ts';

/** A particle that is still hitting things after this many bounces in one step stops there. */
const MAX_BOUNCES = 4;
/** So many particles are moved before their events are raised, which bounds the size of the log. */
const BATCH = 65_536;
/** A row of the log: a position and a velocity, how long ago the bounce was, and whether it was a strike. */
const ROW = 8;

interface Settings {
  readonly surface: Surface | null;
  readonly bounce: number;
  readonly friction: number;
  readonly kill: boolean;
}

type Columns = Record<
  'pos' | 'vel' | 'previous' | 'hit' | 'hitPos' | 'hitNormal' | 'hitTime' | 'hitCount',
  Float32Array[]
>;

interface Collisions extends Omit<Settings, 'surface'>, Columns {
  readonly tree: FlatTree;
  readonly move: SurfaceMove;
  readonly gravity: Float64Array;
  readonly start: number;
  readonly end: number;
  readonly births: Float32Array;
  /** By particle of the batch: how many of its bounces are logged. That is all, if any raises an event, or else none. */
  readonly logged: Uint8Array;
  /** The rows of all first bounces, then those of all second ones, and so on. */
  readonly log: Float64Array;
}

const collide = defineTask(
  512,
  portable(
    (sweep, maxBounces, restingSteps, rowSize) => {
      const { from, to, share, point, normal, shift } = sweep;
      const leaving = new Float64Array(3);
      const final = new Float64Array(3);
      const dot = (a: Float64Array, b: Float64Array): number =>
        a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

      /** As for the other colliders: an impulse along the normal, and Coulomb's friction across it. */
      function deflect(velocity: Float64Array, settings: Collisions, strikes: boolean): void {
        const outward = dot(velocity, normal);
        const impulse = Math.max(-outward, 0) * (1 + (strikes ? settings.bounce : 0));
        for (let axis = 0; axis < 3; axis++) velocity[axis] -= outward * normal[axis];
        const along = Math.sqrt(dot(velocity, velocity)) || 1;
        const kept = Math.max(1 - (settings.friction * impulse) / along, 0);
        for (let axis = 0; axis < 3; axis++)
          velocity[axis] = velocity[axis] * kept + normal[axis] * (outward + impulse);
      }

      function store(columns: Float32Array[], index: number, vector: Float64Array): void {
        for (let axis = 0; axis < columns.length; axis++) columns[axis][index] = vector[axis];
      }

      /** Takes a particle from its first contact to the end of the step. Says whether it raises an event. */
      function bounceOff(data: Collisions, index: number): boolean {
        const { pos, vel, gravity, kill, logged, log, hit, hitTime, hitCount } = data;
        const duration = data.end - data.start;
        const place = index % logged.length;
        let rest = Math.min(duration, data.end - data.births[index]);
        let hasEvent = kill;
        for (let bounces = 1; ; bounces++) {
          rest *= 1 - share[0];
          for (let axis = 0; axis < 3; axis++)
            leaving[axis] = vel[axis][index] - gravity[axis] * rest - shift[axis] / duration;
          const strikes =
            -dot(leaving, normal) > Math.abs(dot(gravity, normal)) * duration * restingSteps;
          deflect(leaving, data, strikes);
          for (let axis = 0; axis < 3; axis++) final[axis] = leaving[axis] + gravity[axis] * rest;
          if (dot(leaving, normal) + dot(final, normal) < 0) deflect(final, data, false);

          const travel = bounces < maxBounces ? rest / 2 : 0;
          const row = rowSize * (place + (bounces - 1) * logged.length);
          for (let axis = 0; axis < 3; axis++) {
            pos[axis][index] = point[axis] + (leaving[axis] + final[axis]) * travel;
            vel[axis][index] = final[axis] + shift[axis] / duration;
            from[axis] = point[axis];
            to[axis] = log[row + axis] = pos[axis][index];
            log[row + 3 + axis] = vel[axis][index];
          }
          log[row + 6] = rest;
          log[row + 7] = +strikes;
          hasEvent ||= strikes;
          store(data.hitPos, index, point);
          store(data.hitNormal, index, normal);
          if (hit.length) hit[0][index] = 1;
          if (hitTime.length) hitTime[0][index] = data.end - rest;
          if (strikes && hitCount.length) hitCount[0][index]++;
          if (travel && !kill && sweep.cast(data.tree, data.move, true, false)) continue;
          logged[place] = hasEvent ? bounces : 0;
          return hasEvent;
        }
      }

      return (data: Collisions, first: number, end: number): boolean => {
        const { tree, move, births, pos, previous } = data;
        const start = Math.fround(data.start);
        let hasEvent = false;
        for (let index = first; index < end; index++) {
          for (let axis = 0; axis < 3; axis++) {
            from[axis] = previous[axis][index];
            to[axis] = pos[axis][index];
          }
          if (sweep.cast(tree, move, false, births[index] >= start) && bounceOff(data, index))
            hasEvent = true;
        }
        return hasEvent;
      };
    },
    sweeper,
    MAX_BOUNCES,
    RESTING_STEPS,
    ROW,
  ),
);

/**
 * Raises a batch's events in the particles' order, whichever thread found them. An event records its particle
 * as it then is, so each is taken through its bounces again.
 */
function raiseEvents(data: Collisions, step: ThreadedStep, first: number): void {
  const { pos, vel, logged, log, kill } = data;
  for (let place = 0; place < logged.length; place++) {
    const index = first + place;
    for (let bounce = 0; bounce < logged[place]; bounce++) {
      const row = ROW * (place + bounce * logged.length);
      for (let axis = 0; axis < 3; axis++) {
        pos[axis][index] = log[row + axis];
        vel[axis][index] = log[row + 3 + axis];
      }
      if (log[row + 7]) step.impact(index, log[row + 6]);
      if (kill) step.kill(index, log[row + 6]);
    }
  }
}

function run({ bounce, friction, kill }: Moment<Settings>, step: ThreadedStep<Settings>): void {
  const { workspace, before, after } = step;
  const count = step.count();
  const tree = count && after.surface && treeOfSurface(after.surface);
  if (!tree) return;
  const batch = Math.min(count, BATCH);
  const data: Collisions = {
    bounce,
    friction,
    kill,
    tree: workspace.keep(tree),
    move: moveOf(before.surface, after.surface),
    gravity: new Float64Array(step.gravity),
    start: step.start,
    end: step.end,
    births: step.births(),
    pos: step.columns('pos'),
    vel: step.columns('vel'),
    previous: step.columns('posPrev'),
    hit: step.columns('hit'),
    hitPos: step.columns('hitPos'),
    hitNormal: step.columns('hitNormal'),
    hitTime: step.columns('hitTime'),
    hitCount: step.columns('hitCount'),
    logged: workspace.array('logged', Uint8Array, batch),
    log: workspace.array('log', Float64Array, MAX_BOUNCES * ROW * batch),
  };
  for (let first = 0; first < count; first += batch) {
    data.logged.fill(0);
    if (step.runTask(collide, data, first, Math.min(count, first + batch)))
      raiseEvents(data, step, first);
  }
}

defineFilter({
  ...collider,
  type: 'meshCollider',
  label: 'Mesh collider',
  help: 'Particles bounce off both sides of any mesh, which may move.',
  settings: { surface: channel.surface("A mesh's surface."), ...response },
  passes: [
    {
      kind: 'frame',
      stage: 'post',
      collides: true,
      ignoresAttributes: true,
      reads: ['posPrev'],
      writes: ['hit', 'hitPos', 'hitNormal', 'hitTime', 'hitCount'],
      run,
    },
  ],
});
