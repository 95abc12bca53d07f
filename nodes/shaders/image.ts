import { channel, defineNode, imageType } from 'rigwire/kit';

const tucked = { tucked: true };
const WRAP_MODES = ['repeat', 'mirror', 'edge'];

defineNode({
  type: 'image',
  label: 'Image',
  category: 'Shading',
  icon: 'picture',
  help: "A picture laid on a surface by its UVs. Link it to one of a material's maps.",
  keywords: 'texture map png jpeg',
  inputs: {
    file: channel.file('A PNG, JPEG or WebP file.', tucked),
    wrapU: channel.choice('What lies beyond the left and right edges.', WRAP_MODES, tucked),
    wrapV: channel.choice('What lies beyond the top and bottom edges.', WRAP_MODES, tucked),
    filter: channel.choice('How it looks when enlarged.', ['smooth', 'nearest'], tucked),
    mipmaps: channel.boolean('Whether it is averaged when small.', { ...tucked, default: true }),
    uvSet: channel.integer('Which UVs it uses.', { ...tucked, label: 'UV set', range: [0, 1] }),
    offset: channel.vector2('Shifts the UVs.', tucked),
    rotation: channel.angle('Turns the UVs about their origin.', tucked),
    scale: channel.vector2('Multiplies the UVs.', { ...tucked, default: [1, 1] }),
  },
  outputs: { texture: channel.texture('The picture, with its placement.') },
  evaluate({ file: { path, bytes }, ...placement }) {
    if (!path) return { texture: null };
    if (!bytes) throw new Error(`the file ${path} is missing`);
    const type = imageType(bytes);
    if (!type) throw new Error(`${path} is not a PNG, JPEG or WebP image`);
    return { texture: { ...placement, path, bytes, mimeType: `image/${type}` } };
  },
});
