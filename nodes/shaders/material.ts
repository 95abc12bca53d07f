import { channel, defineNode, PLAIN_MATERIAL } from 'rigwire/kit';

const unit = { range: [0, 1] } as const;
const tucked = { tucked: true };

defineNode({
  type: 'material',
  label: 'Material',
  category: 'Shading',
  help: 'A physically based surface, by the metallic-roughness model.',
  keywords: 'shader pbr colour color',
  inputs: {
    baseColor: channel.color('The colour of the surface.', {
      ...unit,
      default: PLAIN_MATERIAL.baseColor,
    }),
    metallic: channel.percent('How much like a metal it reflects.', unit),
    roughness: channel.percent('How blurred its reflections are.', {
      ...unit,
      default: PLAIN_MATERIAL.roughness,
    }),
    emissive: channel.color('The light that it gives off.', { ...tucked, range: [0, Infinity] }),
    opacity: channel.percent('How much it hides what is behind.', {
      ...unit,
      ...tucked,
      default: 1,
    }),
    alphaMode: channel.choice(
      'How opacity is used. `auto` blends when it is below 100%; `mask` cuts holes.',
      ['auto', 'opaque', 'mask', 'blend'],
      tucked,
    ),
    alphaCutoff: channel.percent('A mask cuts away what is less opaque than this.', {
      ...tucked,
      default: 0.5,
      range: [0, Infinity],
    }),
    doubleSided: channel.boolean('Whether the backs of faces are drawn.', tucked),
    unlit: channel.boolean('Shows the base colour as it is, whatever the light.', tucked),
    baseColorMap: channel.texture('Multiplies the base colour and the opacity.', tucked),
    metallicRoughnessMap: channel.texture('Blue multiplies metallic; green, roughness.', tucked),
    normalMap: channel.texture('Tilts the normals, in tangent space.', tucked),
    normalScale: channel.float('The strength of the normal map.', { ...tucked, default: 1 }),
    occlusionMap: channel.texture('Red darkens indirect light.', tucked),
    occlusionStrength: channel.percent('The strength of the occlusion map.', {
      ...unit,
      ...tucked,
      default: 1,
    }),
    emissiveMap: channel.texture('Multiplies the emissive colour.', tucked),
    item: channel.item('The item itself.', { follows: 'item', internal: true }),
  },
  outputs: { material: channel.material('Link it to a mesh.') },
  evaluate(inputs) {
    const automatic = inputs.opacity < 1 ? 'blend' : 'opaque';
    const alphaMode = inputs.alphaMode === 'auto' ? automatic : inputs.alphaMode;
    return { material: { ...inputs, alphaMode } };
  },
});
