// Particles that were recorded frame by frame, and their playback.

import { cached, concatenate } from '../core/arrays.ts';
import { exactValuesOf, isData, type Attribute, type ExactValues } from './attribute.ts';
import { blendFrames } from './blend.ts';
import {
  carriedBy,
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

/** By kind and name: an attribute as a recording has last stored it. */
export type LatestAttributes = Map<string, ExactValues>;

/**
 * The bytes of one frame of a recording, with all the events since the time `since`. Of what the particles carry it
 * keeps data, UVs and colours, and only where they differ from `latest`, which it brings up to date.
 */
export function recordFrame(
  particles: Particles | null,
  since: number,
  time: number,
  latest: LatestAttributes,
): Uint8Array {
  const rows: Float32Array[] = [];
  let ageMax = 0;
  for (const frame of particles?.frames(since, time) ?? []) {
    rows.push(
      frame.events.map((value, at) => (at % EVENT_SIZE === 1 ? value + time - frame.time : value)),
    );
    ({ ageMax } = frame);
  }
  const events = concatenate(Float32Array, rows);
  const cloud = particles?.cloud() ?? EMPTY_CLOUD;
  const kept = carriedBy(cloud).filter(
    (own) => isData(own) || own.kind === 'uv' || own.kind === 'color',
  );
  const repeats = kept.filter((own) => isSame(latest.get(keyOf(own)), exactValuesOf(own)));
  latest.clear();
  for (const own of kept) latest.set(keyOf(own), exactValuesOf(own).slice());
  const { count, ids, columns } = cloud;
  const attributes = kept.length ? kept : undefined;
  return encodeFrame({ time, count, ids, columns, ageMax, events, attributes }, repeats);
}

const keyOf = ({ kind, name }: Attribute): string => `${kind} ${name}`;

function isSame(old: ExactValues | undefined, values: ExactValues): boolean {
  return old?.length === values.length && values.every((value, at) => value === old[at]);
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
    get sourceAttributes() {
      return particles.cloud().attributes;
    },
    key() {
      const { events = new Float32Array() } = within(-Infinity, time).at(-1) ?? {};
      return hashOf(particles.cloud()) + new Digest().array(events).hex();
    },
  };
  return particles;
}
