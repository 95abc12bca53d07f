// A track whose keys are already what a glTF sampler holds is written as it is, without being played.

import { timesOf, type Keyframes } from '../../document/keyframes.ts';
import type { Settings } from '../../document/types.ts';
import { Segments } from '../../graph/plan/segments.ts';
import { requirePort } from '../../kit/registry.ts';
import type { DrawnItem } from '../../scene/drawables/drawn-item.ts';
import { areEqual, toFloat, TOLERANCE } from './bake.ts';
import { LONGEST_TURN } from './reduce.ts';
import type { Takes } from './takes.ts';

/** From here on, f32 is coarser than a millimetre. Baking warns of that. */
const LARGEST_VALUE = 16_384;

export interface Sampler {
  readonly interpolation: 'STEP' | 'LINEAR' | 'CUBICSPLINE';
  readonly times: Float32Array;
  /** A cubic spline has three values for each key: its slope in, its value and its slope out. */
  readonly values: Float32Array;
}

/** A rotation's channel, or one that holds a single number. */
export interface Lane {
  readonly item: Pick<DrawnItem, 'evaluator' | 'placed'>;
  readonly path: string;
}

/** The channels that a track's numbers are, side by side, for as long as those in `zeros` stay 0. */
export interface Lanes {
  readonly lanes: readonly Lane[];
  readonly zeros?: readonly Lane[];
}

/** What a lane does in a take: it follows keys, or holds these numbers. */
type Course = Segments | readonly number[];

const KINDS = { stepped: 'STEP', linear: 'LINEAR', curve: 'CUBICSPLINE' } as const;

/** Finds the samplers of one take, which must be the one that is shown. */
export class KeyedSamplers {
  /** By the keys' own times, which many curves share. Null where they do not suit the clip. */
  private readonly clipTimes = new Map<ArrayLike<number>, Float32Array | null>();

  /** `origin` is the scene's time at which the clip's is 0. */
  constructor(
    private readonly takes: Takes,
    private readonly range: Settings,
    private readonly origin: number,
  ) {}

  /** Undefined if the track must be baked. */
  of({ lanes, zeros = [] }: Lanes): Sampler | 'still' | undefined {
    const courses = lanes.map((lane) => this.courseOf(lane));
    const others = zeros.map((lane) => this.courseOf(lane));
    if (!courses.every((course) => course !== undefined)) return undefined;
    if (!others.every((course) => Array.isArray(course) && !course.some(Boolean))) return undefined;
    const moving = courses.filter((course) => course instanceof Segments);
    if (!moving.length) return 'still';

    const [keyTimes, ...otherTimes] = moving.map(({ keys }) => timesOf(keys));
    const [interpolation, ...otherKinds] = moving.map(interpolationOf);
    const times = this.timesInClip(keyTimes);
    const agree =
      otherTimes.every((other) => areEqual(other, keyTimes)) &&
      otherKinds.every((other) => other === interpolation);
    if (!times || !interpolation || !agree) return undefined;
    const sampler = {
      interpolation,
      times,
      values: valuesOf(courses, times.length, interpolation),
    };
    return moving[0].width === 4 && !tidyRotations(sampler) ? undefined : fitting(sampler);
  }

  private courseOf({ item: { evaluator, placed }, path }: Lane): Course | undefined {
    const item = this.takes.document.items.get(placed.item.id) ?? placed.item;
    const port = requirePort(item, path);
    const now = (): number[] => [evaluator.read(placed, port) as number | number[]].flat();
    if (!evaluator.isTimed(placed, port)) return now();
    const keys = item.keys.get(path);
    const isLinked = [port.whole, ...port.leaves].some((each) => item.links.has(each.path));
    if (!keys?.length || isLinked || port.spec.range || port.spec.keyedBy) return undefined;
    const segments = new Segments(port, keys);
    if (segments.before || segments.after) return undefined;
    return isLevel(segments) ? now() : segments;
  }

  /** A key is stored at the f32 at or before its time, as baked ones are. */
  private timesInClip(keyTimes: Float32Array | Float64Array | Uint8Array): Float32Array | null {
    const { range, origin, clipTimes } = this;
    const known = clipTimes.get(keyTimes);
    if (known !== undefined) return known;
    const times = new Float32Array(keyTimes.length);
    let suits = keyTimes[0] >= range.start && keyTimes[keyTimes.length - 1] <= range.end;
    for (let at = 0; suits && at < times.length; at++) {
      times[at] = toFloat(keyTimes[at] - origin, -1);
      suits = at === 0 || times[at] > times[at - 1];
    }
    clipTimes.set(keyTimes, suits ? times : null);
    return suits ? times : null;
  }
}

/** Whether a curve never leaves its first value. */
function isLevel(segments: Segments): boolean {
  for (let part = 0; part < segments.width; part++) {
    const first = segments.value(0, part);
    for (let key = 1; key < segments.keys.length; key++) {
      if (segments.value(key, part) !== first) return false;
      if (segments.slope(key - 1, 'out', part) || segments.slope(key, 'in', part)) return false;
    }
  }
  return true;
}

/**
 * The one interpolation of all of a curve's segments. Blender takes no slopes from a file, so a spline
 * counts only if every key states its own, as those from glTF do.
 */
function interpolationOf(segments: Segments): Sampler['interpolation'] | undefined {
  const kind = segments.interpolation(0);
  for (let key = 1; key < segments.keys.length - 1; key++)
    if (segments.interpolation(key) !== kind) return undefined;
  return kind !== 'curve' || statesSlopes(segments.keys) ? KINDS[kind] : undefined;
}

function statesSlopes({ blocks }: Keyframes): boolean {
  return blocks.every(
    (block) =>
      !block.inWeight &&
      !block.outWeight &&
      [block.in, block.out].every(
        (column) => column && !column.options && column.numbers.every(Number.isFinite),
      ),
  );
}

function valuesOf(
  courses: readonly Course[],
  count: number,
  interpolation: Sampler['interpolation'],
): Float32Array {
  const widthOf = (course: Course): number =>
    course instanceof Segments ? course.width : course.length;
  const size = courses.reduce((sum, course) => sum + widthOf(course), 0);
  const isCubic = interpolation === 'CUBICSPLINE';
  const stride = isCubic ? 3 * size : size;
  const values = new Float32Array(count * stride);
  let first = isCubic ? size : 0;
  for (const course of courses) {
    const width = widthOf(course);
    for (let key = 0; key < count; key++) {
      for (let part = 0; part < width; part++) {
        const at = key * stride + first + part;
        values[at] = course instanceof Segments ? course.value(key, part) : course[part];
        if (!isCubic || !(course instanceof Segments)) continue;
        values[at - size] = course.slope(key, 'in', part);
        values[at + size] = course.slope(key, 'out', part);
      }
    }
    first += width;
  }
  return values;
}

/**
 * Gives each rotation the length 1, and linear ones the sign that is nearest to the one before. It says whether
 * they then play as they did: not if one was far from that length, or if the way round is in doubt.
 */
function tidyRotations({ interpolation, values }: Sampler): boolean {
  const isCubic = interpolation === 'CUBICSPLINE';
  const leastCosine = Math.cos(LONGEST_TURN / 2);
  for (let first = isCubic ? 4 : 0; first < values.length; first += isCubic ? 12 : 4) {
    let square = 0;
    let cosine = 0;
    for (let at = first; at < first + 4; at++) {
      square += values[at] * values[at];
      cosine += values[at] * values[at < 4 ? at : at - 4];
    }
    const error = Math.abs(Math.sqrt(square) - 1);
    const isTurn = interpolation === 'LINEAR';
    if (error > TOLERANCE || (isTurn && Math.abs(cosine) < leastCosine)) return false;
    // What is only rounded stays as it is, so a file's own keys come out unchanged.
    const factor = (isTurn && cosine < 0 ? -1 : 1) / (error > 1e-6 ? Math.sqrt(square) : 1);
    if (factor !== 1) for (let at = first; at < first + 4; at++) values[at] *= factor;
  }
  return true;
}

function fitting(sampler: Sampler): Sampler | undefined {
  const { values } = sampler;
  for (let at = 0; at < values.length; at++)
    if (Math.abs(values[at]) > LARGEST_VALUE) return undefined;
  return sampler;
}

/** The sampler with one more key, which holds its last value until `time`. */
export function heldUntil({ interpolation, times, values }: Sampler, time: number): Sampler {
  const stride = values.length / times.length;
  const longer = new Float32Array(values.length + stride);
  longer.set(values);
  longer.set(values.subarray(-stride), values.length);
  if (interpolation === 'CUBICSPLINE') {
    const size = stride / 3;
    longer.fill(0, values.length - size, values.length + size).fill(0, -size);
  }
  return { interpolation, times: Float32Array.from([...times, time]), values: longer };
}
