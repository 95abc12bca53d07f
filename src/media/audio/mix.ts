// Clips as the two channels that are heard.

import { playedAt, sampleAfter, type Clip } from './clip.ts';

/** How many of a clip's samples count on either side of a place between two of them. */
const LOBES = 8;

type Pan = readonly [left: number, right: number];

const HALF_POWER = Math.SQRT1_2;
const FRONT: Pan[] = [
  [1, 0],
  [0, 1],
];
const CENTER: Pan = [HALF_POWER, HALF_POWER];
const LEFT: Pan = [HALF_POWER, 0];
const RIGHT: Pan = [0, HALF_POWER];
/** In the order of WAVE's channel mask. The centre and the surrounds are 3 dB down, as in ITU-R BS.775. */
const SPEAKERS: Pan[] = [
  ...[...FRONT, CENTER, CENTER, LEFT, RIGHT], // 5.1
  ...[...FRONT, CENTER, LEFT, RIGHT], // beside the centre, behind, and at the sides
  ...[CENTER, LEFT, CENTER, RIGHT, LEFT, CENTER, RIGHT], // overhead
];
/** By the count of channels, for a file that has no mask: stereo, 3.0, quadraphonic, 5.0, 5.1, 6.1 and 7.1. */
const USUAL_MASKS = [0, 0, 0x3, 0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f];

/** How much a channel gives to the left and to the right. One that has no speaker gives to both. */
export function panOf(channel: number, count: number, speakers?: number): Pan {
  if (count === 1) return [1, 1];
  const mask = (speakers ?? 0) % 2 ** SPEAKERS.length || (USUAL_MASKS[count] ?? 0x3);
  return SPEAKERS.filter((_, bit) => mask & (1 << bit))[channel] ?? CENTER;
}

const sinc = (x: number): number => (x ? Math.sin(Math.PI * x) / (Math.PI * x) : 1);
const FINE = 512;
const LANCZOS = Float64Array.from({ length: LOBES * FINE + 2 }, (_, at) =>
  at < LOBES * FINE ? sinc(at / FINE) * sinc(at / FINE / LOBES) : 0,
);

/** Adds a clip to a stereo pair that starts at a time. `gains` are spread evenly over it. */
export function mixInto(
  pair: readonly Float32Array[],
  rate: number,
  start: number,
  clip: Clip,
  gains: readonly number[],
): void {
  const { channels, speakers } = clip.sound;
  const { length } = pair[0];
  // Played faster, it is filtered more widely, so that what no longer fits does not fold back.
  const stretch = Math.max(1, (clip.pitch * clip.sound.rate) / rate);
  channels.forEach((samples, channel) => {
    const [left, right] = panOf(channel, channels.length, speakers);
    const read = (played: number): number => {
      const at = sampleAfter(clip, played);
      return at < 0 ? 0 : samples[at];
    };
    for (let index = 0; index < length; index++) {
      const place = playedAt(clip, start + index / rate);
      const reach = LOBES * stretch;
      if (place < -reach || (!clip.loop && place > clip.last - clip.first + reach)) continue;
      let sum = 0;
      if (stretch === 1 && Math.abs(place - Math.round(place)) < 1e-4)
        sum = read(Math.round(place));
      else {
        for (let played = Math.ceil(place - reach); played < place + reach; played++) {
          const fine = (Math.abs(played - place) / stretch) * FINE;
          const cell = Math.floor(fine);
          sum +=
            (read(played) * (LANCZOS[cell] + (LANCZOS[cell + 1] - LANCZOS[cell]) * (fine - cell))) /
            stretch;
        }
      }
      const along = (index / length) * (gains.length - 1);
      const at = Math.floor(along);
      sum *= gains[at] + ((gains[at + 1] ?? gains[at]) - gains[at]) * (along - at);
      pair[0][index] += sum * left;
      pair[1][index] += sum * right;
    }
  });
}
