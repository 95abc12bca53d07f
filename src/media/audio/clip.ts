// A sound, as it lies on the timeline.

import { InputError, located, quote } from '../../core/errors.ts';
import { readWav, type Sound } from './wav.ts';
import { cached } from '../../core/arrays.ts';

export interface Clip {
  readonly path: string;
  readonly sound: Sound;
  /** The scene's time at which it begins. */
  readonly start: number;
  /** The part that plays, in samples: from the first up to, and without, the last. */
  readonly first: number;
  readonly last: number;
  readonly gain: number;
  /** 2 is an octave up, and twice as fast. */
  readonly pitch: number;
  readonly loop: boolean;
}

export type Placement = Pick<Clip, 'start' | 'gain' | 'pitch' | 'loop'> & {
  trimStart: number;
  trimEnd: number;
};

export const soundOf = cached(readWav);

/** Nothing, if no file is chosen. */
export function loadClip(
  { path, bytes }: { path: string; bytes?: Uint8Array },
  { trimStart, trimEnd, ...placement }: Placement,
): Clip | null {
  if (!path) return null;
  if (!bytes) throw new InputError(`the file ${quote(path)} is missing`);
  let sound: Sound;
  try {
    sound = soundOf(bytes);
  } catch (error) {
    throw located(path, error);
  }
  const { length } = sound.channels[0];
  const first = Math.min(Math.round(trimStart * sound.rate), length);
  return {
    ...placement,
    path,
    sound,
    first,
    last: Math.max(first, length - Math.round(trimEnd * sound.rate)),
  };
}

/** How many samples it has played by a time, whether or not it has that many. */
export const playedAt = ({ start, pitch, sound }: Clip, time: number): number =>
  (time - start) * pitch * sound.rate;

/** The sample that it plays after this many others; or −1, where it is silent. */
export function sampleAfter({ first, last, loop }: Clip, played: number): number {
  if (played < 0 || last === first) return -1;
  return played < last - first ? first + played : loop ? first + (played % (last - first)) : -1;
}
