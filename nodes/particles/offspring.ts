// Particles that are born from other particles, on every thread. Children take their parent's colour, and its
// direction as theirs.

import { EVENT_KINDS, vectorOf, type Particles } from 'rigwire/kit';
import {
  BORN,
  defineTask,
  EVENT_SIZE,
  hashIntegers,
  portable,
  timeShareOf,
} from '../../src/api/internal.ts';
import type { ThreadedStep } from '../../src/api/internal.ts';

interface Children extends Record<'pos' | 'vel' | 'color' | 'heading', Float32Array[]> {
  readonly start: number;
  readonly end: number;
  /** The index of the first. */
  readonly first: number;
  readonly births: Float32Array;
}

function childrenOf(step: ThreadedStep, first: number): Children {
  return {
    start: step.start,
    end: step.end,
    first,
    births: step.births(),
    pos: step.columns('pos'),
    vel: step.columns('vel'),
    color: step.columns('color'),
    heading: step.columns('heading'),
  };
}

/** `parent` has a position, a velocity and a colour from `at` on. It uses nothing from outside, so it is portable. */
function bear(
  children: Children,
  index: number,
  time: number,
  parent: Float32Array,
  at: number,
): void {
  const { pos, vel, color, heading } = children;
  const isMoving = parent[at + 3] || parent[at + 4] || parent[at + 5];
  children.births[index] = Math.max(children.start, Math.min(children.end, time));
  for (let axis = 0; axis < 3; axis++) {
    pos[axis][index] = parent[at + axis];
    vel[axis][index] = parent[at + 3 + axis];
    color[axis][index] = parent[at + 6 + axis];
    heading[axis][index] = isMoving ? parent[at + 3 + axis] : axis % 2;
  }
}

interface Burst {
  readonly children: Children;
  /** Of each event. */
  readonly count: number;
  /** The time of the frame, and those of its events that emit. */
  readonly time: number;
  readonly events: Float32Array;
}

const burst = defineTask(
  4096,
  portable(
    (bearChild, eventSize) =>
      ({ children, count, time, events }: Burst, first: number, end: number) => {
        for (let index = first; index < end; index++) {
          const at = eventSize * Math.floor((index - children.first) / count);
          bearChild(children, index, time - events[at + 1], events, at + 2);
        }
      },
    bear,
    EVENT_SIZE,
  ),
);

/** Adds so many particles for each event of this kind within the step. */
export function emitFromEvents(
  source: Particles,
  kind: string,
  count: number,
  step: ThreadedStep,
): void {
  const code = (EVENT_KINDS as readonly string[]).indexOf(kind);
  for (const { time, events: all } of source.frames(step.start, step.end)) {
    const events = step.workspace.array('events', Float32Array, all.length);
    let length = 0;
    for (let at = 0; at < all.length; at += EVENT_SIZE) {
      if (all[at] !== code) continue;
      for (let part = 0; part < EVENT_SIZE; part++) events[length++] = all[at + part];
    }
    const [first, end] = step.add((count * length) / EVENT_SIZE);
    step.runTask(burst, { children: childrenOf(step, first), count, time, events }, first, end);
  }
}

interface Trails extends Pick<ThreadedStep, 'start' | 'end' | 'integral'> {
  /** How many children a parent of rate 1 has had, before the step and after it. */
  readonly before: number;
  readonly after: number;
  /** More children than this find no room. */
  readonly room: number;
  readonly ids: Uint32Array;
  readonly rates?: Float32Array;
  readonly births?: Float32Array;
  /** The parents' positions, velocities and colours, where they have them. */
  readonly features: (Float32Array | undefined)[];
  /** By parent. The first run leaves its number of children here, and the second finds the place of its first. */
  readonly offsets: Uint32Array;
  /** Left out in the first run. */
  readonly children?: Children;
}

/** Each parent has a phase of its own, so that they do not all emit in the same step. */
const trail = defineTask(
  4096,
  portable(
    (bearChild, hash, shareOf) => {
      const state = new Float32Array(9);
      /** How many children the parent in hand is owed, at the start of the step and at its end. */
      const owed = new Float64Array(2);

      /** How long ago a child was due at a steady rate, plus a correction for a rate that varies within the step. */
      function agoOf({ start, end, integral }: Trails, due: number): number {
        const all = owed[1] - owed[0];
        const share = (due - owed[0]) / all;
        return (
          ((end - start) * (owed[1] - due)) / all +
          (end - start) * (share - shareOf(integral, share))
        );
      }

      /** Bisects for the first child that falls due after its parent's birth. */
      function firstDue(trails: Trails, parent: number): number {
        const birth = trails.births?.[parent] ?? -Infinity;
        let low = Math.floor(owed[0]) + 1;
        let high = Math.floor(owed[1]) + 1;
        for (let due = low, round = 0; low < high && round < 64; round++) {
          if (trails.end - agoOf(trails, due) < birth) low = due + 1;
          else high = due;
          due = Math.floor((low + high) / 2);
        }
        return low;
      }

      return (trails: Trails, first: number, last: number) => {
        const { ids, rates, features, offsets, children } = trails;
        for (let parent = first; parent < last; parent++) {
          if (children && offsets[parent] === offsets[parent + 1]) continue;
          const factor = rates ? rates[parent] : 1;
          const phase = hash(0, Math.min(ids[parent], 2 ** 31 - 1)) / 2 ** 24;
          owed[0] = trails.before * factor + phase;
          owed[1] = trails.after * factor + phase;
          let due = firstDue(trails, parent);
          if (!children) {
            offsets[parent] = Math.max(0, Math.min(Math.floor(owed[1]) + 1 - due, trails.room + 1));
            continue;
          }
          for (let child = offsets[parent]; child < offsets[parent + 1]; child++) {
            const ago = agoOf(trails, due++);
            for (let axis = 0; axis < 3; axis++) {
              state[3 + axis] = features[3 + axis]?.[parent] ?? 0;
              state[axis] = (features[axis]?.[parent] ?? 0) - state[3 + axis] * ago;
              state[6 + axis] = features[6 + axis]?.[parent] ?? 1;
            }
            bearChild(children, children.first + child, trails.end - ago, state, 0);
          }
        }
      };
    },
    bear,
    hashIntegers,
    timeShareOf,
  ),
);

/** Adds the particles that fall due along the way of each parent, in the parents' order. */
export function emitTrails(source: Particles, rate: number, step: ThreadedStep): void {
  const { start, end, integral, workspace, carry: before } = step;
  const cloud = source.cloud();
  const { count } = cloud;
  step.carry = before + rate * (end - start);
  const copied = (name: string, column?: Float32Array): Float32Array | undefined =>
    column && workspace.copy(name, column);
  const room = Math.max(step.limit - step.count(), 0);
  const offsets = workspace.array('offsets', Uint32Array, count + 1).fill(0);
  const trails: Trails = {
    start,
    end,
    integral,
    before,
    after: step.carry,
    room,
    ids: workspace.copy('ids', cloud.ids),
    rates: copied('rates', cloud.columns.get('rate')),
    births: copied('births', cloud.columns.get(BORN)),
    features: [],
    offsets,
    children: undefined,
  };
  step.runTask(trail, trails, 0, count);

  let total = 0;
  for (let parent = 0; parent <= count; parent++) {
    const own = offsets[parent];
    offsets[parent] = Math.min(total, room);
    total += own;
  }
  if (!total) return;
  const [first] = step.add(total);
  const vectors = [vectorOf(cloud, 'pos'), vectorOf(cloud, 'vel'), vectorOf(cloud, 'color', 'RGB')];
  const features = vectors.flatMap((vector, at) =>
    [0, 1, 2].map((axis) => copied(`${at}.${axis}`, vector?.[axis])),
  );
  step.runTask(trail, { ...trails, features, children: childrenOf(step, first) }, 0, count);
}
