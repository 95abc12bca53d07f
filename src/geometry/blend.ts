// Particles between two frames, exactly. What they carry besides their features holds until the next frame.
// view/particle-texture.ts does the same on the graphics card, which is why nothing here is computed until it is read.

import { increment, scratch, scratchLoops } from '../kernel/wasm/scratch.ts';
import { AXES, isHeld, withBetween } from './cloud.ts';
import type { Between, Cloud, Frame, Runs } from './cloud.ts';
import type { Words } from './column-buffer.ts';
import { matchFrames } from './match-frames.ts';

/** Each writes `count` numbers to `out`, and perhaps one more. All before `count` are addresses. */
interface Loops {
  lerp(out: number, p0: number, p1: number, count: number, share: number): void;
  /** Moves them on at their velocities. */
  drift(out: number, v0: number, count: number, span: number): void;
  /** Bends a straight line into a parabola, if both velocities fit one. After a bounce it could dip through the floor. */
  bend(
    out: number,
    p0: number,
    p1: number,
    v0: number,
    v1: number,
    count: number,
    span: number,
    share: number,
  ): void;
}

const get = (name: string): string => `(local.get $${name})`;
const load = (name: string): string => `(f64x2.promote_low_f32x4 (v128.load64_zero ${get(name)}))`;
const splat = (name: string): string => `(f64x2.splat ${get(name)})`;
const constant = (value: number): string => `(v128.const f64x2 ${value} ${value})`;
const [add, sub, mul] = ['add', 'sub', 'mul'].map(
  (name) => (a: string, b: string) => `(f64x2.${name} ${a} ${b})`,
);

/** Two particles at a time, in f64. */
const loop = (name: string, arrays: string[], numbers: string[], value: string): string => `
  (func (export "${name}") ${[...arrays, 'count'].map((each) => `(param $${each} i32)`).join(' ')}
    ${numbers.map((each) => `(param $${each} f64)`).join(' ')}
    (loop $next
      (v128.store64_lane 0 ${get('out')} (f32x4.demote_f64x2_zero ${value}))
      ${arrays.map((each) => increment(each, 8)).join(' ')} ${increment('count', -2)}
      (br_if $next (i32.gt_s ${get('count')} (i32.const 0)))))`;

function textOfLoops(): string {
  const [out, p0, p1, v0, v1] = ['out', 'p0', 'p1', 'v0', 'v1'].map(load);
  const [span, share] = ['span', 'share'].map(splat);
  const half = constant(0.5);
  const bend = mul(sub(v0, v1), span);
  const misfit = sub(sub(p1, p0), mul(mul(add(v0, v1), span), half));
  const fits = `(f64x2.le (f64x2.abs ${misfit}) ${mul(constant(0.05), `(f64x2.abs ${bend})`)})`;
  const bent = add(out, mul(mul(mul(bend, share), sub(constant(1), share)), half));
  const chosen = `(v128.bitselect ${bent} ${out} ${fits})`;
  return (
    loop('lerp', ['out', 'p0', 'p1'], ['share'], add(p0, mul(share, sub(p1, p0)))) +
    loop('drift', ['out', 'v0'], ['span'], add(out, mul(v0, span))) +
    loop('bend', ['out', 'p0', 'p1', 'v0', 'v1'], ['span', 'share'], chosen)
  );
}

const VELOCITIES = new Map(AXES.map((axis) => [`pos.${axis}`, `vel.${axis}`]));

const loops = scratchLoops<Loops>(textOfLoops);

/** The frames must not change until its ids and columns have been read. */
export function blendFrames(before: Frame, after: Frame, time: number): Cloud {
  const between = new Blend(before, after, time);
  const { attributes, attributeIds = attributes && before.ids } = before;
  let count: number | undefined;
  let ids: Uint32Array | undefined;
  let columns: Cloud['columns'] | undefined;
  const readIds = (): Uint32Array =>
    (ids ??= filled(new Uint32Array(cloud.count), between.loadIds.bind(between)));
  const cloud: Cloud = {
    time,
    get count() {
      return (count ??= between.runs().count);
    },
    get ids() {
      return readIds();
    },
    get columns() {
      // The frames may be reused once this has been read, so the ids are found now too.
      readIds();
      return (columns ??= new Map(
        Array.from(after.columns.keys(), (name) => [
          name,
          filled(new Float32Array(cloud.count), between.loadColumn.bind(between, name)),
        ]),
      ));
    },
    ageMax: after.ageMax,
    ...(attributes && { attributes, attributeIds }),
  };
  return withBetween(cloud, between);
}

function filled<Kind extends Words>(array: Kind, load: Between['loadIds']): Kind {
  scratch().inBatches(array.length, (first, count) => {
    const address = scratch().allocate(count);
    load(first, count, address);
    scratch().take(address, count, array, first);
  });
  return array;
}

/** The place in the table of the run that has a particle. */
function runOf({ table, length }: Runs, index: number): number {
  let low = 0;
  for (let high = length / 3 - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (table[3 * middle + 2] > index) high = middle;
    else low = middle + 1;
  }
  return 3 * low;
}

/**
 * Copies to the scratch memory the part of a frame's column that the particles from `first` up to `end` lie in.
 * `frame` is 0 for the earlier one. Gives the address that the whole column would have.
 */
function putPart(runs: Runs, frame: 0 | 1, column: Words, first: number, end: number): number {
  const { table } = runs;
  let from = -1;
  let to = 0;
  for (let run = runOf(runs, first), at = first; at < end; at = table[run + 2], run += 3) {
    const shift = table[run + frame];
    if (at + shift < 0) continue;
    if (from < 0) from = at + shift;
    to = Math.min(table[run + 2], end) + shift;
  }
  if (from < 0) return 0;
  if (column instanceof Uint32Array) return scratch().putWords(column, from, to - from) - 4 * from;
  return scratch().put(column, from, to - from) - 4 * from;
}

let blendCount = 0;
/** The runs that were found last, and the number of their blend. */
let matched: { serial: number; runs: Runs } | undefined;

class Blend implements Between {
  private readonly serial = blendCount++;

  constructor(
    readonly before: Frame,
    readonly after: Frame,
    readonly time: number,
  ) {}

  runs(): Runs {
    const { serial, before, after, time } = this;
    if (matched?.serial !== serial) matched = { serial, runs: matchFrames(before, after, time) };
    return matched.runs;
  }

  loadIds(first: number, count: number, address: number): void {
    const runs = this.runs();
    const { table } = runs;
    const end = first + count;
    scratch().within(() => {
      const idsA = putPart(runs, 0, this.before.ids, first, end) / 4;
      const idsB = putPart(runs, 1, this.after.ids, first, end) / 4;
      const { words } = scratch();
      for (let run = runOf(runs, first), at = first; at < end; at = table[run + 2], run += 3) {
        const shift = at + table[run] < 0 ? idsB + table[run + 1] : idsA + table[run];
        const stop = Math.min(table[run + 2], end);
        words.copyWithin(address / 4 + at - first, at + shift, stop + shift);
      }
    });
  }

  loadColumn(name: string, first: number, count: number, address: number): void {
    scratch().within(() => this.blend(name, first, first + count, address));
  }

  private blend(name: string, first: number, end: number, address: number): void {
    const { before: a, after: b, time } = this;
    const runs = this.runs();
    const { table } = runs;
    const span = b.time - a.time;
    const share = (time - a.time) / span;
    const weight = isHeld(name) ? 0 : share;
    const from = a.columns.get(name);
    const velocity = VELOCITIES.get(name) ?? '';
    const v0 = a.columns.get(velocity);
    const v1 = b.columns.get(velocity);
    const isMoving = from && v0 && v1;
    const valuesA = from ? putPart(runs, 0, from, first, end) : 0;
    const valuesB = putPart(runs, 1, b.columns.get(name) as Float32Array, first, end);
    const speedsA = isMoving ? putPart(runs, 0, v0, first, end) : 0;
    const speedsB = isMoving ? putPart(runs, 1, v1, first, end) : 0;

    const { lerp, drift, bend } = loops();
    const { floats } = scratch();
    for (let run = runOf(runs, first), at = first; at < end; at = table[run + 2], run += 3) {
      const size = Math.min(table[run + 2], end) - at;
      const out = address + 4 * (at - first);
      const indexA = at + table[run];
      const indexB = at + table[run + 1];
      const isNewborn = indexA < 0;
      const isDying = indexB < 0;
      const p0 = valuesA + 4 * indexA;
      const p1 = valuesB + 4 * indexB;
      if (!isDying) lerp(out, isNewborn || !from ? p1 : p0, p1, size, weight);
      else if (from) floats.copyWithin(out / 4, p0 / 4, p0 / 4 + size);
      else scratch().fill(0, size, out);
      if (!isMoving) continue;
      const speed0 = speedsA + 4 * indexA;
      const speed1 = speedsB + 4 * indexB;
      if (isNewborn) drift(out, speed1, size, time - b.time);
      else if (isDying) drift(out, speed0, size, time - a.time);
      else bend(out, p0, p1, speed0, speed1, size, span, share);
    }
  }
}
