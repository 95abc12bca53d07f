// Turns any motion into keys that a player joins with straight lines. Each span between two given
// times is probed and split until straight lines follow it; then the keys not needed are dropped.

import { InputError } from '../../document/errors.ts';
import { deviation, reduce, type Sample } from './reduce.ts';

/** How far baked motion may stray: in metres, in radians, and in units of scale. */
export const TOLERANCE = 1e-4;
/** A change that takes less time than this is a jump. */
export const SHORTEST_SPAN = 1e-6;
const MAX_KEYS = 5_000_000;
/** Samples held for all tracks together, before some are reduced to make room. */
const SAMPLE_BUDGET = 1_000_000;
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

  const sampleAll = (recordings: Recording[], time: number): Sample[] => {
    seek(time);
    return recordings.map(({ track }) => ({ time: toFloat(time, -1), value: track.sample() }));
  };

  const flush = (recording: Recording): void => {
    const kept = reduce(
      recording.pending,
      recording.track.isRotation,
      recording.track.tolerance / 2,
    );
    for (const key of kept.slice(1)) recording.keys.push(key);
    recording.pending = kept.slice(-1);
    if ((keyCount += kept.length) > MAX_KEYS) {
      throw new InputError(`the motion needs over ${MAX_KEYS} keys; shorten the range or slow it`);
    }
  };

  /** Records the span up to `to`, where the tracks have the values `ends`. */
  const refine = (recordings: Recording[], from: number, to: number, ends: Sample[]): void => {
    const starts = recordings.map(({ pending }) => pending[pending.length - 1]);
    const [first, last] = [toFloat(from, 1), toFloat(to, -1)];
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

    const stops = [...probes.map((time) => sampleAll(recordings, time)), ends];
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
      refine(remaining, bounds[span], bounds[span + 1], values);
    });
  };

  const recordings = tracks.map((track): Recording => ({ track, keys: [], pending: [] }));
  sampleAll(recordings, times[0]).forEach((sample, i) => {
    recordings[i].keys.push(sample);
    recordings[i].pending.push(sample);
  });
  for (let index = 1; index < times.length; index++) {
    refine(recordings, times[index - 1], times[index], sampleAll(recordings, times[index]));
    for (const recording of recordings) if (recording.pending.length > limit) flush(recording);
  }
  recordings.forEach(flush);
  return recordings.map(({ keys }) => keys);
}

function isStraight({ isRotation, tolerance }: Track, start: Sample, samples: Sample[]): boolean {
  const end = samples[samples.length - 1];
  const outrun = start.value.some((angle, i) => i > 3 && Math.abs(end.value[i] - angle) > 1);
  if (outrun) return false;
  const strayOf = deviation(start, end, isRotation);
  return samples.every((sample) => strayOf(sample) <= tolerance);
}
