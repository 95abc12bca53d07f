// A sound opens as an audio item, and a scene is written as the mix of its audio items.

import { soundOf } from '../../media/audio/clip.ts';
import { isWav, writeWav } from '../../media/audio/wav.ts';
import { assetPath } from '../../scene/files/assets.ts';
import { defineReader } from '../../scene/files/readers.ts';
import { stemOf } from '../../scene/files/source.ts';
import { InputError } from '../../core/errors.ts';
import { FORMAT_VERSION, type SceneFile } from '../../document/schema.ts';
import { DEFAULT_SETTINGS } from '../../document/types.ts';
import { isHeard } from '../../kit/item-traits.ts';
import { warnOfPlayback } from '../../commands/scene/export-notes.ts';
import { internalsOf } from '../../commands/scene/scene.ts';
import { mixOf } from '../../scene/mixdown.ts';
import { defineWriter } from '../../commands/scene/writers.ts';

const format = { name: 'WAV sound', extensions: ['.wav'] };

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
    const sound = mixOf(internalsOf(scene).forkForExport(), scene.range, warn);
    if (!sound) throw new InputError('the scene has no audio');
    warnOfPlayback(internalsOf(scene).store, warn, isHeard);
    return { bytes: writeWav(sound) };
  },
});
