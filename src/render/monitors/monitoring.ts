// Hands an image of the scene to a monitor.

import { encode } from 'fast-png';
import {
  argument,
  itemArgument,
  nameArgument,
  outputArgument,
  regionArgument,
} from '../../commands/arguments.ts';
import { defineCommand } from '../../commands/define-command.ts';
import { read } from '../../commands/edit/editing.ts';
import { InputError, quote } from '../../core/errors.ts';
import type { Pixels } from '../../media/images/decode.ts';
import { pixelsOfTexture, samplerOfTexture } from '../../media/images/sample.ts';
import type { Texture } from '../../media/images/texture.ts';
import { monitors, type Monitor, type Picture } from '../../kit/define-monitor.ts';
import { layoutOf } from '../../kit/registry.ts';

/** The most pixels that are read. A larger region is subsampled. */
const MAX_SIDE = 1024;
const AS_IT_IS = {
  filter: 'nearest',
  wrapU: 'edge',
  wrapV: 'edge',
  offset: [0, 0],
  rotation: 0,
  scale: [1, 1],
} as unknown as Texture;

export function drawMonitor(
  monitor: Monitor,
  image: Picture<Float32Array>,
  width: number,
): Picture<Uint8ClampedArray> {
  const height = Math.max(1, Math.min(Math.round(width / (monitor.aspect || 2)), 4096));
  const data = new Uint8ClampedArray(4 * width * height).map((_, at) => (at % 4 === 3 ? 255 : 0));
  monitor.draw(image, { width, height, data });
  return { width, height, data };
}

/** The region is left, top, right and bottom, from 0 to 1. */
export function regionOfPixels(
  whole: Pixels,
  isSrgb: boolean,
  [left, top, right, bottom]: readonly number[] = [0, 0, 1, 1],
): Picture<Float32Array> {
  const [width, height] = [whole.width * (right - left), whole.height * (bottom - top)].map(
    (side) => Math.max(1, Math.min(Math.round(side), MAX_SIDE)),
  );
  const sample = samplerOfTexture(AS_IT_IS, isSrgb, whole);
  const data = new Float32Array(4 * width * height);
  for (let y = 0; y < height; y++) {
    const v = top + ((y + 0.5) / height) * (bottom - top);
    for (let x = 0; x < width; x++)
      sample(left + ((x + 0.5) / width) * (right - left), v, data, 4 * (y * width + x), 1);
  }
  return { width, height, data };
}

export function regionOfTexture(
  texture: Texture,
  region?: readonly number[],
): Picture<Float32Array> {
  return regionOfPixels(pixelsOfTexture(texture), texture.colorSpace === 'srgb', region);
}

defineCommand({
  name: 'image.monitor',
  label: 'Monitor an image',
  category: 'Files',
  class: 'sideEffect',
  isUnrecorded: true,
  help: 'Writes what a monitor makes of an image, as a PNG file.',
  example: 'image.monitor histogram {levels.png} item:{wood}',
  args: {
    monitor: nameArgument('The monitor.', () => monitors.entries.keys()),
    file: outputArgument('A .png file.', ({ monitor = 'monitor' }) => `${monitor}.png`),
    item: itemArgument('A node that gives a texture.', 'last'),
    region: argument.optional(regionArgument),
    width: argument.optional(argument.number('In pixels; 512 if left out.', 'integer', [8, 4096])),
  },
  enable: ({ item }) =>
    item &&
    layoutOf(item).ports.get('texture')?.role !== 'output' &&
    `${quote(item.name)} gives no texture`,
  async run({ monitor, file, item, region, width = 512 }, context) {
    const texture = read<Texture | null>(context, item.id, 'texture');
    if (!texture) throw new InputError(`${quote(item.name)} has no image`);
    await context.save(file, {
      bytes: encode(
        drawMonitor(monitors.require(monitor), regionOfTexture(texture, region), width),
      ),
    });
  },
});
