// All that a scene has to hear, as one stereo sound.

import { mixInto } from '../media/audio/mix.ts';
import type { Sound } from '../media/audio/wav.ts';
import { InputError, type Warn } from '../core/errors.ts';
import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import { voicesOf } from './soundtrack.ts';

/** How often a second a gain that changes is read. */
const CONTROL_RATE = 480;
const MAX_SAMPLES = 2 ** 28;

/** Nothing, if the scene has no audio. It changes the evaluator's time. */
export function mixOf(
  evaluator: Evaluator,
  { start, end }: { start: number; end: number },
  warn: Warn,
  wantedRate?: number,
): Sound | undefined {
  const voices = voicesOf(evaluator).flatMap((voice) => {
    const clip = voice.clip();
    return clip ? { voice, clip } : [];
  });
  const ids = new Set(voicesOf(evaluator).map(({ id }) => id));
  for (const { item, message } of evaluator.diagnostics(false))
    if (ids.has(item)) warn(`${item}: ${message}`);
  if (!voices.length) return undefined;

  const rate = wantedRate ?? Math.max(...voices.map(({ clip }) => clip.sound.rate));
  const length = Math.round((end - start) * rate);
  if (length > MAX_SAMPLES)
    throw new InputError(
      `the range is too long; the limit is ${Math.floor(MAX_SAMPLES / rate)} s at ${rate} Hz`,
    );
  const channels = [new Float32Array(length), new Float32Array(length)];
  for (const { voice, clip } of voices) {
    const spans = voice.isTimed ? Math.ceil((end - start) * CONTROL_RATE) : 0;
    const gains = Array.from({ length: spans + 1 }, (_, at) => {
      evaluator.setTime(start + (at && ((end - start) * at) / spans));
      return voice.clip()?.gain ?? 0;
    });
    mixInto(channels, rate, start, clip, gains);
    const count = clip.sound.channels.length;
    if (count > 2) warn(`${voice.id}: its ${count} channels are mixed down to two`);
  }
  if (channels.some((samples) => samples.some((x) => Math.abs(x) > 1.001))) {
    warn('the mix is louder than full scale, and is clipped; lower a gain');
  }
  return { rate, channels };
}
