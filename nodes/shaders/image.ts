import { channel, defineImage, luminanceOf } from 'rigwire/kit';
import { imageType } from '../../src/api/internal.ts';
import { onSurface } from './texture.ts';

const tucked = { tucked: true };
const WRAP_MODES = ['repeat', 'mirror', 'edge'];

defineImage({
  type: 'image',
  label: 'Image',
  category: 'Textures',
  icon: 'picture',
  help: 'A picture. Wire its colour to any input, or its texture to a map or an environment.',
  preview: 'color',
  keywords: 'texture map png jpeg webp hdr exr',
  inputs: {
    file: channel.file('A PNG, JPEG, WebP, HDR or EXR file.', tucked),
    point: onSurface,
    colorSpace: channel.choice('`srgb` for colours, and `linear` for data such as heights.', [
      'srgb',
      'linear',
    ]),
    wrapU: channel.choice('What lies beyond the left and right edges.', WRAP_MODES, tucked),
    wrapV: channel.choice('What lies beyond the top and bottom edges.', WRAP_MODES, tucked),
    filter: channel.choice('How it looks when enlarged.', ['smooth', 'nearest'], tucked),
    mipmaps: channel.boolean('Whether it is averaged when small.', { ...tucked, default: true }),
    uvSet: channel.integer('Which UVs it uses as a map.', {
      ...tucked,
      label: 'UV set',
      range: [0, 1],
    }),
    offset: channel.vector2('Shifts the UVs.', tucked),
    rotation: channel.angle('Turns the UVs about their origin.', tucked),
    scale: channel.vector2('Multiplies the UVs.', { ...tucked, default: [1, 1] }),
  },
  outputs: {
    color: channel.color('Its colour there.'),
    value: channel.float('The brightness of that colour.'),
    alpha: channel.percent('Its opacity there.', tucked),
  },
  texture({ file: { path, bytes }, ...placement }) {
    if (!path) return null;
    if (!bytes) throw new Error(`the file ${path} is missing`);
    const type = imageType(bytes);
    if (!type) throw new Error(`${path} is not a PNG, JPEG, WebP, HDR or EXR image`);
    return { ...placement, path, bytes, type };
  },
  lookUp({ point: [u, v] }, read) {
    const [red, green, blue, alpha] = read(u, v);
    return { color: [red, green, blue], value: luminanceOf([red, green, blue]), alpha };
  },
});
