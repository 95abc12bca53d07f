// What travels on a material channel, and the inputs that every material has. They follow glTF's
// metallic-roughness model.

import { channel } from './channel.ts';

export interface Material {
  /** The id of the item that has its inputs. Without one, all are at their defaults. */
  readonly item: string | null;
  /** Other materials for the polygons with these tags. The first that fits counts. */
  readonly byTag?: readonly (readonly [tag: string, material: Material])[];
}

/** The material of whatever has none: every input at its default. */
export const PLAIN_MATERIAL: Material = { item: null };

function materialFor(material: Material, tag: string | undefined): Material {
  for (let found; (found = material.byTag?.find(([wanted]) => wanted === tag));)
    material = found[1];
  return material;
}

/** From a mesh's `material` and `partMaterials`. */
export function materialOfPart(
  { tag, slot }: { tag: string; slot: number },
  whole: Material | null,
  byPart: readonly Material[],
): Material {
  const chosen = materialFor(whole ?? PLAIN_MATERIAL, tag);
  return chosen.item === null && byPart[slot] ? materialFor(byPart[slot], tag) : chosen;
}

const tucked = { tucked: true };
const seen = { ...tucked, default: true };
const share = { range: [0, 1], mayVary: true } as const;
const rare = { ...share, ...tucked };
const open = { ...rare, range: [0, Infinity] } as const;
const lit = { usedIf: { unlit: [false] } };
const height = { ...tucked, mayVary: true, softRange: [0, 1] } as const;

/** Those that may vary can be wired from textures and samples. */
export const MATERIAL_INPUTS = {
  baseColor: channel.color('The colour of the surface.', { ...share, default: [0.6, 0.6, 0.6] }),
  metallic: channel.percent('How much like a metal it reflects.', { ...share, ...lit }),
  roughness: channel.percent('How blurred its reflections are.', {
    ...share,
    ...lit,
    default: 0.5,
  }),
  emissive: channel.color('The light that it gives off.', open),
  opacity: channel.percent('How much it hides what is behind.', { ...rare, default: 1 }),
  stencil: channel.percent('Cuts the surface away wherever it is above 50%.', rare),
  bump: channel.float('A height that tilts the normals.', height),
  bumpDepth: channel.distance("A bump of 1, in the mesh's own space.", {
    ...tucked,
    default: 0.02,
    softRange: [0, 0.2],
  }),
  displacement: channel.float("A height that moves the mesh's points along their normals.", height),
  displacementDepth: channel.distance('A displacement of 1.', {
    ...tucked,
    default: 0.1,
    softRange: [0, 1],
  }),
  clearcoat: channel.percent('A clear varnish on top.', { ...rare, ...lit }),
  clearcoatRoughness: channel.percent("How blurred the varnish's reflections are.", {
    ...rare,
    ...lit,
  }),
  sheen: channel.color('The glow of cloth at its edges.', { ...rare, ...lit }),
  sheenRoughness: channel.percent('How wide that glow is.', { ...rare, ...lit, default: 0.5 }),
  transmission: channel.percent('How much light passes through, as in glass.', { ...rare, ...lit }),
  ior: channel.float('The index of refraction.', {
    ...tucked,
    label: 'IOR',
    default: 1.5,
    range: [1, 10],
    softRange: [1, 2.5],
  }),
  thickness: channel.distance('How far light travels inside it. 0 is a thin wall.', {
    ...open,
    softRange: [0, 2],
  }),
  subsurface: channel.color('The light that seeps round to its dark side, as in wax.', {
    ...rare,
    ...lit,
  }),
  shaders: channel.ordered(
    channel.shader('Component shaders, which change the light that it sends back.', tucked),
  ),
  alphaMode: channel.choice(
    'How opacity is used. `auto` blends if it can be below 100%; `mask` cuts holes.',
    ['auto', 'opaque', 'mask', 'blend'],
    tucked,
  ),
  alphaCutoff: channel.percent('A mask cuts away what is less opaque than this.', {
    ...tucked,
    default: 0.5,
    range: [0, Infinity],
    usedIf: { alphaMode: ['mask'] },
  }),
  doubleSided: channel.boolean('Whether the backs of faces are drawn.', tucked),
  castShadows: channel.boolean('Whether it casts shadows.', { ...tucked, default: true }),
  receiveShadows: channel.boolean('Whether shadows fall on it.', { ...tucked, default: true }),
  seenDirectly: channel.boolean('Whether the camera of a traced render sees it.', seen),
  seenIndirectly: channel.boolean(
    'Whether it lights and darkens matt surfaces in a traced render.',
    seen,
  ),
  seenInReflections: channel.boolean('Whether it shows in traced reflections.', seen),
  seenInRefractions: channel.boolean('Whether it shows through traced glass.', seen),
  unlit: channel.boolean('Shows the base colour as it is, whatever the light.', tucked),
  baseColorMap: channel.texture('Multiplies the base colour and the opacity.', tucked),
  metallicRoughnessMap: channel.texture('Blue multiplies metallic; green, roughness.', tucked),
  normalMap: channel.texture('Tilts the normals, in tangent space.', tucked),
  normalScale: channel.float('The strength of the normal map.', { ...tucked, default: 1 }),
  occlusionMap: channel.texture('Red darkens indirect light.', tucked),
  occlusionStrength: channel.percent('The strength of the occlusion map.', {
    ...tucked,
    range: [0, 1],
    default: 1,
  }),
  emissiveMap: channel.texture('Multiplies the emissive colour.', tucked),
  bakeSize: channel.integer('The side of the textures that an export bakes, in pixels.', {
    ...tucked,
    default: 1024,
    range: [16, 8192],
  }),
};

export type MaterialInput = keyof typeof MATERIAL_INPUTS;

/** @internal The input that says whether each kind of ray sees a surface. */
export const SEEN = {
  camera: 'seenDirectly',
  indirect: 'seenIndirectly',
  reflection: 'seenInReflections',
  refraction: 'seenInRefractions',
} as const;
