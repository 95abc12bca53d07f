// Particles that were recorded frame by frame, and their playback.

import { cached, concatenate } from '../core/arrays.ts';
import { blendFrames } from './blend.ts';
import {
  EMPTY_CLOUD,
  EVENT_SIZE,
  hashOf,
  type Cloud,
  type Frame,
  type Particles,
} from './cloud.ts';
import { Digest } from '../core/digest.ts';
import { decodeFrames, encodeFrame } from './frame-file.ts';

const SAME_TIME = 1e-7;

/** The bytes of one frame of a recording, with all the events since the time `since`. */
export function recordFrame(particles: Particles | null, since: number, time: number): Uint8Array {
  const rows: Float32Array[] = [];
  let ageMax = 0;
  for (const frame of particles?.frames(since, time) ?? []) {
    rows.push(
      frame.events.map((value, at) => (at % EVENT_SIZE === 1 ? value + time - frame.time : value)),
    );
    ({ ageMax } = frame);
  }
  const events = concatenate(Float32Array, rows);
  const { count, ids, columns } = particles?.cloud() ?? EMPTY_CLOUD;
  return encodeFrame({ time, count, ids, columns, ageMax, events });
}

const framesIn = cached(decodeFrames);

/**
 * The particles of a frozen cache's file at a time. Before its first frame and after its last, it shows that
 * frame. Throws if the bytes are damaged.
 */
export function recordedParticles(bytes: Uint8Array, time: number): Particles {
  const frames = framesIn(bytes);
  const between = (): Cloud => {
    const before =
      frames.findLast((frame) => frame.time <= time + SAME_TIME) ?? frames[0] ?? EMPTY_CLOUD;
    const after = frames.find((frame) => frame.time >= time - SAME_TIME) ?? before;
    return before === after ? before : blendFrames(before, after, time);
  };
  let cloud: Cloud | undefined;
  const within = (from: number, to: number): Frame[] =>
    frames.filter((frame) => frame.time > from + SAME_TIME && frame.time <= to + SAME_TIME);
  const particles: Particles = {
    cloud: () => (cloud ??= between()),
    frames: within,
    key() {
      const { events = new Float32Array() } = within(-Infinity, time).at(-1) ?? {};
      return hashOf(particles.cloud()) + new Digest().array(events).hex();
    },
  };
  return particles;
}
