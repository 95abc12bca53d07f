// Keys as plain numbers: a segment from each key to the next, and the curve's ends. Each segment is worked out
// from the packed keys when it is asked for, so a long curve costs no more to start than a short one.

import {
  blockIndexOf,
  entryAt,
  type Column,
  type KeyBlock,
  type KeyField,
  type Keyframes,
} from '../../document/keyframes.ts';
import { ENDS, type End, type Interpolation } from '../../document/types.ts';
import type { Port } from '../../kit/ports.ts';
import { encode, valueFault } from '../../kit/values.ts';

const FOREVER = 1e300;
const HOLD = 0;
const TURN = 1;
const SPLINE = 2;
const THIRD = 1 / 3;

/** How many numbers a segment has. */
export const SEGMENT_LENGTHS = { plain: 6, weighted: 8, rotation: 20 };

export type Side = 'in' | 'out';

/** A plain curve holds its ends and has no weights, and takes less work. */
export function isPlain({ blocks }: Keyframes): boolean {
  return !blocks.some((block) => block.before ?? block.after ?? block.inWeight ?? block.outWeight);
}

interface KnownSigns {
  /** The dot product of a block's first rotation with the last of this earlier block. */
  earlier?: KeyBlock;
  dot: number;
  /** Those of all its rotations: where the first is as stored, and where that is negated. */
  readonly signs: Int8Array[];
}

/** An edit keeps most blocks, so these are kept by block. */
const knownSigns = new WeakMap<KeyBlock, KnownSigns>();

export class Segments {
  /** How many numbers a value has. */
  readonly width: number;
  readonly before: number;
  readonly after: number;
  private readonly isRotation: boolean;
  private readonly isDiscrete: boolean;
  private readonly isWhole: boolean;
  /** By block, 1 or −1 for each key. Nothing, where the keys count as they are stored. */
  private readonly signs?: Int8Array[];
  /** The block that was read last, its place among the blocks, and the index of its first key. */
  private block: KeyBlock;
  private place = 0;
  private start = 0;

  constructor(
    private readonly port: Port,
    readonly keys: Keyframes,
  ) {
    this.isRotation = port.type === 'quaternion';
    this.isDiscrete = port.type === 'boolean' || port.type === 'choice';
    this.isWhole = port.type === 'integer';
    this.width = this.isRotation ? 4 : 1;
    this.block = keys.blocks[0];
    // Keys that give no slopes take the short way round, whichever sign they are stored with.
    this.signs = this.isRotation && keys.blocks.some(findsSlopes) ? this.nearestSigns() : undefined;
    this.before = endOf(
      keys.blocks.find((block) => block.before),
      'before',
    );
    this.after = endOf(
      keys.blocks.findLast((block) => block.after),
      'after',
    );
  }

  lengthOf(isPlain: boolean): number {
    return SEGMENT_LENGTHS[this.isRotation ? 'rotation' : isPlain ? 'plain' : 'weighted'];
  }

  /**
   * Writes the segment that starts at a key. A plain curve also has one at −1, for all that is before its keys.
   * A number's segment is its start, its end and a cubic; then, unless the curve is plain, its pace.
   * A rotation's is its start, its end, its kind, its angle, and a cubic for each component.
   */
  write(index: number, isPlain: boolean, target: Float64Array, at: number): void {
    const { isRotation, width } = this;
    const hasNext = index + 1 < this.keys.length;
    const kind = index >= 0 && hasNext ? this.interpolation(index) : 'stepped';
    target[at] = index < 0 ? -FOREVER : this.time(index);
    target[at + 1] = hasNext ? this.time(index + 1) : isPlain ? FOREVER : target[at] + 1;
    const first = at + (isRotation ? 4 : 2);
    this.writeValue(Math.max(index, 0), target, first);
    if (kind !== 'stepped') this.writeValue(index + 1, target, first + 1);
    for (let part = 0; part < width; part++) {
      const cubic = first + 4 * part;
      if (kind === 'curve') this.writeSpline(index, part, target, cubic);
      else {
        if (kind === 'stepped') target[cubic + 1] = 0;
        else if (!isRotation) target[cubic + 1] -= target[cubic];
        target[cubic + 2] = 0;
        target[cubic + 3] = 0;
      }
    }
    if (isRotation) {
      target[at + 2] = kind === 'stepped' ? HOLD : kind === 'linear' ? TURN : SPLINE;
      target[at + 3] = 0;
      if (kind === 'linear') writeTurn(target, first);
    } else if (!isPlain) {
      // The first two coefficients of the time along the segment.
      const leaving = kind === 'curve' ? 3 * this.weight(index, 'out') : 1;
      const arriving = kind === 'curve' ? 3 * this.weight(index + 1, 'in') : 1;
      target[at + 6] = leaving;
      target[at + 7] = 3 - 2 * leaving - arriving;
    }
  }

  /** In the order of the fields of a `Span`. */
  ends(): number[] {
    const last = this.keys.length - 1;
    const slopes = last
      ? [this.slope(0, 'out'), this.slope(last, 'in')]
      : [this.given(0, 'in', 0) ?? 0, this.given(0, 'out', 0) ?? 0];
    return [
      this.time(0),
      this.time(last),
      this.before,
      this.after,
      this.value(last) - this.value(0),
      ...slopes,
    ];
  }

  time(index: number): number {
    const at = this.enter(index);
    return this.block.time.numbers[at];
  }

  /** One number of a key's value. */
  value(index: number, part = 0): number {
    const at = this.enter(index);
    const stored = this.stored(this.block.value, at, part);
    return this.signs ? stored * this.signs[this.place][at] : stored;
  }

  interpolation(index: number): Interpolation {
    if (this.isDiscrete) return 'stepped';
    const at = this.enter(index);
    return (entryAt(this.block.interpolation, at) ?? 'curve') as Interpolation;
  }

  /** The slope of the curve itself, on one side of a key. */
  slope(index: number, side: Side, part = 0): number {
    const span = side === 'in' ? index - 1 : index;
    const kind = span >= 0 && span + 1 < this.keys.length ? this.interpolation(span) : 'curve';
    if (kind === 'stepped') return 0;
    const given = kind === 'linear' ? Infinity : this.slopeEntry(index, side, part);
    if (given === Infinity) return this.secant(span, span + 1, part);
    return Number.isNaN(given) ? this.automaticSlope(index, part) : given;
  }

  weight(index: number, side: Side): number {
    if (this.isRotation) return THIRD;
    const at = this.enter(index);
    const column = side === 'in' ? this.block.inWeight : this.block.outWeight;
    return (entryAt(column, at) ?? THIRD) as number;
  }

  /** Goes to the block that holds a key, and gives the key's index there. */
  private enter(index: number): number {
    if (index < this.start || index >= this.start + this.block.length) {
      this.place = blockIndexOf(this.keys, index);
      this.block = this.keys.blocks[this.place];
      this.start = this.keys.starts[this.place];
    }
    return index - this.start;
  }

  /** A value that does not suit the channel counts as the channel's default. */
  private stored(column: Column, at: number, part: number): number {
    const { port, width } = this;
    if (!column.options && column.stride === width && !this.isDiscrete) {
      const number = column.numbers[at * width + part] + 0;
      if (this.isWhole ? Number.isInteger(number) : Number.isFinite(number)) return number;
    }
    const value = entryAt(column, at);
    return encode(port, valueFault(port, value) ? port.initial : value)[part] as number;
  }

  /** Writes a key's numbers four apart, as one coefficient of each cubic. */
  private writeValue(index: number, target: Float64Array, at: number): void {
    for (let part = 0; part < this.width; part++) target[at + 4 * part] = this.value(index, part);
  }

  /** NaN where the key gives none, and infinity for `linear`. */
  private slopeEntry(index: number, side: Side, part: number): number {
    const at = this.enter(index);
    const column = side === 'in' ? this.block.in : this.block.out;
    if (!column) return NaN;
    if (!column.options && column.stride === this.width)
      return column.numbers[at * this.width + part];
    const slope = entryAt(column, at);
    if (slope === 'linear') return Infinity;
    return ((typeof slope === 'object' ? slope[part] : slope) ?? NaN) as number;
  }

  private given(index: number, side: Side, part: number): number | undefined {
    const slope = this.slopeEntry(index, side, part);
    return Number.isFinite(slope) ? slope : undefined;
  }

  private secant(a: number, b: number, part: number): number {
    if (Math.min(a, b) < 0 || Math.max(a, b) >= this.keys.length) return 0;
    return (this.value(b, part) - this.value(a, part)) / (this.time(b) - this.time(a));
  }

  /** Makes a Bézier cubic of the two values that are at `cubic`. */
  private writeSpline(index: number, part: number, target: Float64Array, cubic: number): void {
    const duration = this.time(index + 1) - this.time(index);
    const next = index + 1;
    const leaving = duration * this.slope(index, 'out', part) * (3 * this.weight(index, 'out'));
    const arriving = duration * this.slope(next, 'in', part) * (3 * this.weight(next, 'in'));
    const rise = target[cubic + 1] - target[cubic];
    target[cubic + 1] = leaving;
    target[cubic + 2] = 3 * rise - 2 * leaving - arriving;
    target[cubic + 3] = leaving + arriving - 2 * rise;
  }

  /**
   * Flat at peaks. Elsewhere it aims past both neighbours, and never overshoots. An end is flat,
   * unless the curve goes on from it in a line or round a cycle.
   */
  private automaticSlope(at: number, part: number): number {
    const last = this.keys.length - 1;
    let into = at;
    let from = at;
    if (at === 0 || at === last) {
      if (ENDS[at ? this.after : this.before] === 'linear')
        return this.secant(at ? at - 1 : 1, at, part);
      if (!last || !(isCycle(this.before) || isCycle(this.after))) return 0;
      into = last;
      from = 0;
    }
    const before = this.secant(into - 1, into, part);
    const after = this.secant(from, from + 1, part);
    if (before * after <= 0) return 0;
    const early = this.time(into) - this.time(into - 1);
    const late = this.time(from + 1) - this.time(from);
    const across = (before * early + after * late) / (early + late);
    return (
      Math.sign(across) * Math.min(Math.abs(across), 3 * Math.abs(before), 3 * Math.abs(after))
    );
  }

  /** The signs that bring each rotation nearest to the one before. */
  private nearestSigns(): Int8Array[] {
    const { blocks } = this.keys;
    const dotOf = (a: KeyBlock, from: number, b: KeyBlock, to: number): number => {
      let dot = 0;
      for (let part = 0; part < 4; part++)
        dot += this.stored(a.value, from, part) * this.stored(b.value, to, part);
      return dot;
    };
    let last = 1;
    return blocks.map((block, place) => {
      const earlier = place ? blocks[place - 1] : undefined;
      let known = knownSigns.get(block);
      if (!known) knownSigns.set(block, (known = { earlier: undefined, dot: 0, signs: [] }));
      if (known.earlier !== earlier) {
        known.earlier = earlier;
        known.dot = earlier ? dotOf(earlier, earlier.length - 1, block, 0) : 0;
      }
      const isNegated = Number(last * known.dot < 0);
      let signs = known.signs[isNegated];
      if (!signs) {
        signs = new Int8Array(block.length).fill(isNegated ? -1 : 1);
        for (let at = 1; at < block.length; at++)
          signs[at] = signs[at - 1] * dotOf(block, at - 1, block, at) < 0 ? -1 : 1;
        known.signs[isNegated] = signs;
      }
      last = signs[block.length - 1];
      return signs;
    });
  }
}

const isCycle = (end: number): boolean => ENDS[end] === 'repeat' || ENDS[end] === 'offsetRepeat';

/** Whether a key of a rotation starts a curved segment without giving its slopes. */
function findsSlopes({ interpolation, out, length }: KeyBlock): boolean {
  if (interpolation?.options?.every((kind) => kind && kind !== 'curve')) return false;
  for (let at = 0; at < length; at++) {
    if ((entryAt(interpolation, at) ?? 'curve') !== 'curve') continue;
    const isList = out?.options
      ? typeof entryAt(out, at) === 'object'
      : out && out.stride > 1 && Number.isFinite(out.numbers[at * out.stride]);
    if (!isList) return true;
  }
  return false;
}

/** The index in `ENDS` of a block's first `before`, or of its last `after`. */
function endOf(block: KeyBlock | undefined, field: KeyField): number {
  for (let step = 0; block && step < block.length; step++) {
    const end = entryAt(block[field], field === 'before' ? step : block.length - 1 - step);
    if (end) return ENDS.indexOf(end as End);
  }
  return 0;
}

/**
 * Given two rotations as the first two coefficients of the cubics at `first`, it takes the second the
 * short way round, and writes the angle between them just before. These are `nearestTo` and
 * `angleBetween` of the kernels, without their lists.
 */
function writeTurn(target: Float64Array, first: number): void {
  let dot = 0;
  let fromSize = 0;
  let toSize = 0;
  for (let at = first; at < first + 16; at += 4) {
    dot += target[at] * target[at + 1];
    fromSize += target[at] * target[at];
    toSize += target[at + 1] * target[at + 1];
  }
  fromSize = Math.sqrt(fromSize);
  toSize = Math.sqrt(toSize);
  let apart = 0;
  let together = 0;
  for (let at = first; at < first + 16; at += 4) {
    if (dot < 0) target[at + 1] = -target[at + 1];
    const from = fromSize ? target[at] / fromSize : 0;
    const to = toSize ? target[at + 1] / toSize : 0;
    apart += (from - to) * (from - to);
    together += (from + to) * (from + to);
  }
  target[first - 1] = 2 * Math.atan2(Math.sqrt(apart), Math.sqrt(together));
}
