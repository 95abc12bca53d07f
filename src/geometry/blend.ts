// Particles between two frames, exactly. What they carry besides their features holds until the next frame.
// view/particle-texture.ts does the same on the graphics card, which is why nothing here is computed until it is read.

import { isHeld, withBetween, type Between, type Cloud, type Frame, type Runs } from './cloud.ts';
import { matchFrames } from './match-frames.ts';
import { increment, scratch, scratchLoops } from './scratch.ts';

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

const loops = scratchLoops<Loops>(textOfLoops());

/** The frames must not change until its ids and columns have been read. */
export function blendFrames(before: Frame, after: Frame, time: number): Cloud {
  const between = new Blend(before, after, time);
  const { attributes, attributeIds = attributes && before.ids } = before;
  let count: number | undefined;
  let ids: Uint32Array | undefined;
  let columns: Cloud['columns'] | undefined;
  const cloud = {
    time,
    get count() {
      return (count ??= between.runs().count);
    },
    get ids() {
      return (ids ??= between.ids().slice());
    },
    get columns() {
      return (columns ??= new Map(
        Array.from(after.columns.keys(), (name) => [name, between.column(name).slice()]),
      ));
    },
    ageMax: after.ageMax,
    ...(attributes && { attributes, attributeIds }),
  };
  return withBetween(cloud, between);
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

  ids(): Uint32Array {
    const { before: a, after: b } = this;
    const { table, length, count } = this.runs();
    const { words } = scratch(count + a.count + b.count);
    words.set(a.ids, count);
    words.set(b.ids, count + a.count);
    for (let run = 0, at = 0; run < length; at = table[run + 2], run += 3) {
      const shift = count + (at + table[run] < 0 ? a.count + table[run + 1] : table[run]);
      words.copyWithin(at, at + shift, table[run + 2] + shift);
    }
    return words.subarray(0, count);
  }

  column(name: string): Float32Array {
    const { before: a, after: b, time } = this;
    const { table, length, count } = this.runs();
    const span = b.time - a.time;
    const share = (time - a.time) / span;
    const weight = isHeld(name) ? 0 : share;
    const from = a.columns.get(name);
    const velocity = /^pos\.[XYZ]$/.test(name) ? name.replace('pos', 'vel') : '';
    const v0 = a.columns.get(velocity);
    const v1 = b.columns.get(velocity);
    const isMoving = from && v0 && v1;

    // The result comes first, then both frames' columns, and then their velocities.
    const startA = count + 1;
    const startB = startA + a.count;
    const toVelocity = a.count + b.count;
    const { floats } = scratch(startA + (isMoving ? 2 : 1) * toVelocity);
    if (from) floats.set(from, startA);
    else floats.fill(0, startA, startB);
    floats.set(b.columns.get(name) as Float32Array, startB);
    if (isMoving) {
      floats.set(v0, startA + toVelocity);
      floats.set(v1, startB + toVelocity);
    }

    const { lerp, drift, bend } = loops();
    for (let run = 0, at = 0; run < length; at = table[run + 2], run += 3) {
      const size = table[run + 2] - at;
      const isNewborn = at + table[run] < 0;
      const isDying = at + table[run + 1] < 0;
      const p0 = 4 * (startA + at + table[run]);
      const p1 = 4 * (startB + at + table[run + 1]);
      if (isDying) floats.copyWithin(at, p0 / 4, p0 / 4 + size);
      else lerp(4 * at, isNewborn || !from ? p1 : p0, p1, size, weight);
      if (!isMoving) continue;
      const speed0 = p0 + 4 * toVelocity;
      const speed1 = p1 + 4 * toVelocity;
      if (isNewborn) drift(4 * at, speed1, size, time - b.time);
      else if (isDying) drift(4 * at, speed0, size, time - a.time);
      else bend(4 * at, p0, p1, speed0, speed1, size, span, share);
    }
    return floats.subarray(0, count);
  }
}
