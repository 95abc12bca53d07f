// Which particles are alive between two frames, matched by id. They are found as runs that lie side by side in both
// frames, so only a birth or a death costs any JavaScript.

import { increment, scratch, scratchLoops } from '../kernel/wasm/scratch.ts';
import { BORN, type Frame, type Runs } from './cloud.ts';

/** The shift of a run that a frame lacks. No particle's index makes up for it. */
const ABSENT = -(2 ** 30);

/** Birth times are rounded to f32, so an age this close to its limit counts as having reached it. */
export const ageSlack = (time: number): number => 4e-7 * Math.max(1, Math.abs(time));

/** `equalWords` counts those at the start of two arrays. It may count up to three past `most`. */
const loops = scratchLoops<{ equalWords(a: number, b: number, most: number): number }>(
  () => `
  (func (export "equalWords") (param $a i32) (param $b i32) (param $most i32) (result i32)
    (local $count i32) (local $unequal i32)
    (loop $next
      (local.set $unequal (i32x4.bitmask (i32x4.ne (v128.load (local.get $a)) (v128.load (local.get $b)))))
      (if (local.get $unequal) (then (return (i32.add (local.get $count) (i32.ctz (local.get $unequal))))))
      ${increment('a', 16)} ${increment('b', 16)} ${increment('count', 4)}
      (br_if $next (i32.lt_u (local.get $count) (local.get $most))))
    (local.get $count))`,
);

const runs = { table: new Int32Array(), length: 0, count: 0 };

/**
 * A particle that dies of age lasts until its moment, and one that dies of anything else is gone at once.
 * The result lasts until the next call.
 */
export const matchFrames = (a: Frame, b: Frame, time: number): Runs =>
  scratch().within(() => match(a, b, time));

function match(a: Frame, b: Frame, time: number): Runs {
  const idsA = scratch().putWords(a.ids);
  const idsB = scratch().putWords(b.ids);
  const { equalWords } = loops();
  const bornA = a.columns.get(BORN);
  const bornB = b.columns.get(BORN);
  const lives = a.columns.get('life');
  const now = time + ageSlack(time);
  const last = b.time + ageSlack(b.time);
  runs.length = 0;
  runs.count = 0;
  for (let i = 0, j = 0; i < a.count || j < b.count;) {
    const order = i === a.count ? 1 : j === b.count ? -1 : a.ids[i] - b.ids[j];
    if (order === 0) {
      const most = Math.min(a.count - i, b.count - j);
      const length = Math.min(equalWords(idsA + 4 * i, idsB + 4 * j, most), most);
      append(i - runs.count, j - runs.count, length);
      i += length;
      j += length;
    } else if (order > 0) {
      if (bornB && bornB[j] <= now) append(ABSENT, j - runs.count, 1);
      j++;
    } else {
      const life = (lives ? lives[i] : 0) || b.ageMax || Infinity;
      const end = (bornA ? bornA[i] : 0) + life;
      if (end > now && end <= last) append(i - runs.count, ABSENT, 1);
      i++;
    }
  }
  return runs;
}

function append(shiftA: number, shiftB: number, length: number): void {
  const { table, length: at } = runs;
  runs.count += length;
  if (at && table[at - 3] === shiftA && table[at - 2] === shiftB) {
    table[at - 1] = runs.count;
    return;
  }
  if (at === table.length) {
    runs.table = new Int32Array(2 * at + 3);
    runs.table.set(table);
  }
  runs.table[at] = shiftA;
  runs.table[at + 1] = shiftB;
  runs.table[at + 2] = runs.count;
  runs.length += 3;
}
