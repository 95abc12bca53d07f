// Particles between two frames, matched by id. What they carry besides their features holds until the next frame.

import { BORN, type Cloud, type Frame } from './cloud.ts';

const ABSENT = -1;
/** These change at once, so they hold until the next frame. */
const HELD = /^(:born|life|prototype|hit.*|posPrev\..)$/;

/** Birth times are rounded to f32, so an age this close to its limit counts as having reached it. */
export const ageSlack = (time: number): number => 4e-7 * Math.max(1, Math.abs(time));

export function blendFrames(a: Frame, b: Frame, time: number): Cloud {
  const { inA, inB } = match(a, b, time);
  const count = inA.length;
  const share = (time - a.time) / (b.time - a.time);
  const ids = new Uint32Array(count);
  for (let i = 0; i < count; i++) ids[i] = inA[i] === ABSENT ? b.ids[inB[i]] : a.ids[inA[i]];

  const columns = new Map<string, Float32Array>();
  for (const [name, to] of b.columns) {
    const from = a.columns.get(name) ?? to;
    const column = new Float32Array(count);
    const weight = HELD.test(name) ? 0 : share;
    for (let i = 0; i < count; i++) {
      const start = inA[i] === ABSENT ? to[inB[i]] : from[inA[i]];
      column[i] = inB[i] === ABSENT ? start : start + weight * (to[inB[i]] - start);
    }
    columns.set(name, column);
  }

  for (const axis of 'XYZ') {
    const [p0, v0, p1, v1] = [a, b].flatMap(({ columns }) => [
      columns.get(`pos.${axis}`),
      columns.get(`vel.${axis}`),
    ]);
    const position = columns.get(`pos.${axis}`);
    if (!p0 || !v0 || !p1 || !v1 || !position) continue;
    const span = b.time - a.time;
    for (let i = 0; i < count; i++) {
      const from = inA[i];
      const to = inB[i];
      if (from === ABSENT) position[i] -= v1[to] * (b.time - time);
      else if (to === ABSENT) position[i] += v0[from] * (time - a.time);
      else {
        // Follow a parabola only if both velocities fit one. After a bounce it could dip through the floor.
        const bend = (v0[from] - v1[to]) * span;
        const misfit = p1[to] - p0[from] - ((v0[from] + v1[to]) * span) / 2;
        if (Math.abs(misfit) <= 0.05 * Math.abs(bend))
          position[i] += (bend * share * (1 - share)) / 2;
      }
    }
  }
  const { attributes, attributeIds = a.ids } = a;
  const carried = attributes && { attributes, attributeIds };
  return { time, count, ids, columns, ageMax: b.ageMax, ...carried };
}

/**
 * For each particle that is alive at `time`, its index in each frame. One that dies of age lasts until
 * its moment, and one that dies of anything else is gone at once.
 */
function match(a: Frame, b: Frame, time: number): { inA: Int32Array; inB: Int32Array } {
  const inA = new Int32Array(a.count + b.count);
  const inB = new Int32Array(a.count + b.count);
  const bornA = a.columns.get(BORN);
  const bornB = b.columns.get(BORN);
  const lives = a.columns.get('life');
  const now = time + ageSlack(time);
  const last = b.time + ageSlack(b.time);
  let count = 0;
  for (let i = 0, j = 0; i < a.count || j < b.count;) {
    const order = i === a.count ? 1 : j === b.count ? -1 : a.ids[i] - b.ids[j];
    inA[count] = order <= 0 ? i++ : ABSENT;
    inB[count] = order >= 0 ? j++ : ABSENT;
    if (order === 0) count++;
    else if (order > 0) count += Number((bornB?.[j - 1] ?? Infinity) <= now);
    else {
      const life = lives?.[i - 1] || b.ageMax || Infinity;
      const end = (bornA?.[i - 1] ?? 0) + life;
      count += Number(end > now && end <= last);
    }
  }
  return { inA: inA.subarray(0, count), inB: inB.subarray(0, count) };
}
