// Turns any motion into keys that a player joins with straight lines. Each span between two given
// times is probed and split until straight lines follow it; then the keys not needed are dropped.

import { InputError } from '../../core/errors.ts';
import { deviation, reduce, type Sample } from './reduce.ts';

/** How far baked motion may stray: in metres, in radians, and in units of scale. */
export const TOLERANCE = 1e-4;
/** A change that takes less time than this is a jump. */
export const SHORTEST_SPAN = 1e-6;
const MAX_KEYS = 5_000_000;
/** Samples held for all tracks together, before some are reduced to make room. */
const SAMPLE_BUDGET = 1_000_000;
/** The samples after which the rest of the range is first tried out; in how many places; and how far in each. */
const FIRST_TRIAL = 100_000;
const TRIALS = 48;
const TRIAL_SEEKS = 500;
/** Irrational places, which no whole number of cycles in a span can line up with. */
const PROBES = [(3 - Math.sqrt(5)) / 2, Math.SQRT1_2];

export interface Track {
  readonly isRotation: boolean;
  readonly tolerance: number;
  /** The value now. After a rotation's four numbers may come angles that must not be outrun. */
  sample(): number[];
}

interface Recording {
  readonly track: Track;
  readonly keys: Sample[];
  pending: Sample[];
}

const view = new DataView(new ArrayBuffer(4));

/** The nearest f32 at or before (−1), or at or after (1), a time that is not negative. */
export function toFloat(time: number, side: -1 | 1): number {
  const nearest = Math.fround(time);
  if ((nearest - time) * side >= 0) return nearest;
  view.setFloat32(0, nearest);
  view.setUint32(0, view.getUint32(0) + side);
  return view.getFloat32(0);
}

/**
 * `times` rise, and no two fall on the same f32. A key is stored at the f32 at or before its time,
 * so that a player which asks for exactly that time is already past a jump that happens there.
 */
export function bake(
  tracks: readonly Track[],
  times: readonly number[],
  seek: (time: number) => void,
): Sample[][] {
  const limit = Math.max(128, SAMPLE_BUDGET / tracks.length);
  let keyCount = 0;
  const checkKeyCount = (count: number): void => {
    if (count > MAX_KEYS)
      throw new InputError(`the motion needs over ${MAX_KEYS} keys; shorten the range or slow it`);
  };
  const flush = (recording: Recording): void => {
    const kept = keptOf(recording);
    for (const key of kept.slice(1)) recording.keys.push(key);
    recording.pending = kept.slice(-1);
    checkKeyCount((keyCount += kept.length));
  };

  // Motion that takes many samples is tried out ahead, so that what is far too fast is refused early.
  let nextTrial = FIRST_TRIAL;
  const recorder: Recorder = new Recorder(tracks, seek, times[0], (time) => {
    if (recorder.samples < nextTrial) return true;
    nextTrial *= 4;
    const seeks = Math.min(TRIAL_SEEKS, recorder.seeks / TRIALS / 2);
    checkKeyCount(keyCount + leastKeysAfter(time, tracks, times, seek, seeks));
    return true;
  });
  const { recordings } = recorder;
  for (const { keys, pending } of recordings) keys.push(pending[0]);
  for (let index = 1; index < times.length; index++) {
    recorder.record(times[index - 1], times[index]);
    for (const recording of recordings) if (recording.pending.length > limit) flush(recording);
  }
  recordings.forEach(flush);
  return recordings.map(({ keys }) => keys);
}

const keptOf = ({ track, pending }: Recording): Sample[] =>
  reduce(pending, track.isRotation, track.tolerance / 2);

/**
 * A number of keys that the rest of the range almost surely needs: the mean of short trials that are
 * spread over it, each of so many seeks, less three standard errors.
 */
function leastKeysAfter(
  start: number,
  tracks: readonly Track[],
  times: readonly number[],
  seek: (time: number) => void,
  seeks: number,
): number {
  const end = times[times.length - 1];
  let next = 0;
  const estimates = Array.from({ length: TRIALS }, (_, trial) => {
    const share = (trial + ((trial * PROBES[0]) % 1)) / TRIALS;
    let from = Math.fround(start + share * (end - start));
    while (times[next] <= from) next++;
    const recorder: Recorder = new Recorder(tracks, seek, from, () => recorder.seeks < seeks);
    for (let at = next; at < times.length && recorder.seeks < seeks; from = times[at++])
      recorder.record(from, times[at]);
    let keysPerSecond = 0;
    for (const kept of recorder.recordings.map(keptOf)) {
      // The two ends are keys only because the trial stops there.
      if (kept.length > 2)
        keysPerSecond += (kept.length - 2) / (kept[kept.length - 1].time - kept[0].time);
    }
    return keysPerSecond * (end - start);
  });
  const mean = estimates.reduce((sum, x) => sum + x) / TRIALS;
  const variance = estimates.reduce((sum, x) => sum + (x - mean) ** 2, 0) / (TRIALS - 1);
  return mean - 3 * Math.sqrt(variance / TRIALS);
}

/** Samples tracks from a time on, wherever straight lines would not follow them. */
class Recorder {
  readonly recordings: Recording[];
  seeks = 0;
  /** Of all tracks together. */
  samples = 0;

  /** `goesOn` is asked before each span, with its start. Once it says no, it must keep saying so. */
  constructor(
    tracks: readonly Track[],
    private readonly seek: (time: number) => void,
    start: number,
    private readonly goesOn: (time: number) => boolean,
  ) {
    this.recordings = tracks.map((track) => ({ track, keys: [], pending: [] }));
    this.sampleAll(this.recordings, start).forEach((sample, i) =>
      this.recordings[i].pending.push(sample),
    );
  }

  record(from: number, to: number): void {
    this.refine(this.recordings, from, to, this.sampleAll(this.recordings, to));
  }

  private sampleAll(recordings: Recording[], time: number): Sample[] {
    this.seek(time);
    this.seeks++;
    this.samples += recordings.length;
    return recordings.map(({ track }) => ({ time: toFloat(time, -1), value: track.sample() }));
  }

  /** Records the span up to `to`, where the tracks have the values `ends`. */
  private refine(recordings: Recording[], from: number, to: number, ends: Sample[]): void {
    if (!this.goesOn(from)) return;
    const starts = recordings.map(({ pending }) => pending[pending.length - 1]);
    const first = toFloat(from, 1);
    const last = toFloat(to, -1);
    const inner = [...new Set(PROBES.map((share) => Math.fround(from + share * (to - from))))];
    const probes = inner.filter((time) => time > first && time < last);
    if (to - from < SHORTEST_SPAN || !probes.length) {
      recordings.forEach(({ pending }, i) => {
        // A jump just after `from` must not start before it.
        if (first > from && first < last) pending.push({ time: first, value: starts[i].value });
        pending.push(ends[i]);
      });
      return;
    }

    const stops = [...probes.map((time) => this.sampleAll(recordings, time)), ends];
    const curved = recordings.flatMap(({ track, pending }, i) => {
      const samples = stops.map((stop) => stop[i]);
      if (!isStraight(track, starts[i], samples)) return i;
      pending.push(...samples);
      return [];
    });
    if (!curved.length) return;
    const bounds = [from, ...probes, to];
    const remaining = curved.map((i) => recordings[i]);
    stops.forEach((stop, span) => {
      const values = curved.map((i) => stop[i]);
      this.refine(remaining, bounds[span], bounds[span + 1], values);
    });
  }
}

function isStraight({ isRotation, tolerance }: Track, start: Sample, samples: Sample[]): boolean {
  const end = samples[samples.length - 1];
  const outrun = start.value.some((angle, i) => i > 3 && Math.abs(end.value[i] - angle) > 1);
  if (outrun) return false;
  const strayOf = deviation(start, end, isRotation);
  return samples.every((sample) => strayOf(sample) <= tolerance);
}

/** Whether nothing has changed between two arrays. NaN counts as equal to itself. */
export function areEqual(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a === b || a.length !== b.length) return a === b;
  for (let at = 0; at < a.length; at++)
    if (a[at] !== b[at] && !Object.is(a[at], b[at])) return false;
  return true;
}
