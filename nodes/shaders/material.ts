import { channel, defineNode } from 'rigwire/kit';
import { MATERIAL_INPUTS, PLAIN_MATERIAL } from '../../src/api/internal.ts';

const material = {
  category: 'Shading',
  outputs: { material: channel.material('Link it to a mesh.') },
};

defineNode({
  ...material,
  type: 'material',
  label: 'Material',
  help: 'A physically based surface. Wire textures, or any modifiers, to its inputs.',
  keywords: 'shader pbr colour color glass',
  preview: 'material',
  inputs: {
    ...MATERIAL_INPUTS,
    item: channel.item('The item itself.', { follows: 'item', internal: true }),
  },
  evaluate: ({ item }) => ({ material: { item } }),
});

defineNode({
  ...material,
  type: 'materialMask',
  label: 'Material mask',
  help: "Gives the polygons with a tag a material of their own. An imported model's tags are its materials' names.",
  keywords: 'assign polygon tag',
  inputs: {
    tag: channel.string('The polygon tag.', { default: 'top' }),
    tagged: channel.material('For the polygons that have it.'),
    others: channel.material('For the rest. It may be another mask.'),
  },
  evaluate({ tag, tagged, others }) {
    const rest = others ?? PLAIN_MATERIAL;
    return {
      material: tagged
        ? { item: rest.item, byTag: [[tag, tagged] as const, ...(rest.byTag ?? [])] }
        : rest,
    };
  },
});
