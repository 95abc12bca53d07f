// A sound opens as an audio item, and a scene is written as the mix of its audio items.

import { soundOf } from '../../audio/clip.ts';
import { mixInto } from '../../audio/mix.ts';
import { isWav, writeWav } from '../../audio/wav.ts';
import { assetPath } from '../../commands/assets.ts';
import { defineReader } from '../../commands/readers.ts';
import { stemOf } from '../../commands/source.ts';
import { InputError } from '../../document/errors.ts';
import { FORMAT_VERSION, type SceneFile } from '../../document/schema.ts';
import { DEFAULT_SETTINGS } from '../../document/types.ts';
import { internalsOf } from '../../scene/scene.ts';
import { voicesOf } from '../../scene/soundtrack.ts';
import { defineWriter } from '../../scene/writers.ts';

const format = { name: 'WAV sound', extensions: ['.wav'] };
/** How often a second a gain that changes is read. */
const CONTROL_RATE = 480;
const MAX_SAMPLES = 2 ** 28;

defineReader({
  ...format,
  recognizes: isWav,
  read({ name, bytes }, warn) {
    const { rate, channels, flaw } = soundOf(bytes);
    if (flaw) warn(flaw);
    const { fps } = DEFAULT_SETTINGS;
    const file = assetPath(name, bytes);
    const items = [{ id: stemOf(name) || 'audio', type: 'audio', values: { file } }];
    const end = Math.max(1, Math.ceil((channels[0].length / rate) * fps)) / fps;
    const scene: SceneFile = { format: 'rigwire', version: FORMAT_VERSION, end, items };
    return { scene, assets: new Map([[file, bytes]]) };
  },
});

defineWriter({
  ...format,
  write(scene, _, warn) {
    const { start, end } = scene.range;
    const evaluator = internalsOf(scene).forkForExport();
    const voices = voicesOf(evaluator).flatMap((voice) => {
      const clip = voice.clip();
      return clip ? { voice, clip } : [];
    });
    const ids = new Set(voicesOf(evaluator).map(({ id }) => id));
    for (const { item, message } of evaluator.diagnostics(false))
      if (ids.has(item)) warn(`${item}: ${message}`);
    if (!voices.length) throw new InputError('the scene has no audio');

    const rate = Math.max(...voices.map(({ clip }) => clip.sound.rate));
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
    return { bytes: writeWav({ rate, channels }) };
  },
});
