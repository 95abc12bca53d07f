// glTF materials and textures to material and image nodes.

import { TextureInfo, type Material, type Texture } from '@gltf-transform/core';
import type {
  Clearcoat,
  EmissiveStrength,
  IOR,
  Transform,
  Volume,
} from '@gltf-transform/extensions';
import { stemOf } from '../../scene/files/source.ts';
import type { ItemFile } from '../../document/schema.ts';
import { imageType, isFloat } from '../../media/images/texture.ts';
import { once, WRAP_MODES } from './io.ts';
import type { SceneBuilder } from '../common/scene-builder.ts';
import { call, findHolder, SLOTS, textureIn, type Slot } from './slots.ts';

const MAPS_ALONE: Slot[] = [
  { name: 'normal', map: 'normalMap', factors: {} },
  { name: 'occlusion', map: 'occlusionMap', factors: {} },
];

/** Gives the id of an image item. */
type ImageOf = (texture: Texture, info: TextureInfo, slot: Slot) => string | undefined;

/** Gives the function that finds the output channel for a material, or for glTF's default one. */
export function materialImporter(builder: SceneBuilder): (material: Material | null) => string {
  const imageOf = imageImporter(builder);
  return once((material) => {
    const item = builder.add('material', material?.getName() || 'material');
    if (!material) {
      builder.set(item, { baseColor: [1, 1, 1], metallic: 1, roughness: 1 });
      return `${item.id}:material`;
    }
    const opacity = material.getAlpha();
    const alphaMode = material.getAlphaMode().toLowerCase();
    builder.set(item, {
      alphaMode: alphaMode === (opacity < 1 ? 'blend' : 'opaque') ? 'auto' : alphaMode,
      alphaCutoff: material.getAlphaCutoff(),
      doubleSided: material.getDoubleSided(),
      unlit: material.getExtension('KHR_materials_unlit') !== null,
      ior: material.getExtension<IOR>('KHR_materials_ior')?.getIOR(),
      normalScale: material.getNormalScale(),
      occlusionStrength: material.getOcclusionStrength(),
    });
    for (const slot of [...SLOTS, ...MAPS_ALONE])
      importSlot(builder, imageOf, item, material, slot);
    if (material.getExtension<Clearcoat>('KHR_materials_clearcoat')?.getClearcoatNormalTexture()) {
      builder.omissions.add("a clear coat's own normal map is left out", item.id);
    }
    if (
      Number.isFinite(
        material.getExtension<Volume>('KHR_materials_volume')?.getAttenuationDistance(),
      )
    ) {
      builder.omissions.add('the colour within a volume is left out', item.id);
    }
    return `${item.id}:material`;
  });
}

/** An extension's texture has no map to go to, so its colour is wired, through a factor if it has one. */
function importSlot(
  builder: SceneBuilder,
  imageOf: ImageOf,
  item: ItemFile,
  material: Material,
  slot: Slot,
): void {
  const holder = findHolder(material, slot.extension);
  if (!holder) return;
  const found = textureIn(holder, slot.name);
  const image = found && imageOf(...found, slot);
  if (image && slot.map) builder.link(item, slot.map, [`${image}:texture`]);
  const strength =
    material
      .getExtension<EmissiveStrength>('KHR_materials_emissive_strength')
      ?.getEmissiveStrength() ?? 1;

  for (const [name, inputs] of Object.entries(slot.factors)) {
    const factors = [call<number>(holder, 'get', `${name}Factor`)]
      .flat()
      .map((x) => (name === 'emissive' ? x * strength : x));
    for (const [input, parts] of Object.entries(inputs)) {
      const own = factors.splice(0, parts.length);
      builder.set(item, { [input]: own.length > 1 ? own : own[0] });
      if (!image || slot.map) continue;
      parts.forEach((part, at) => {
        let source = `${image}:${part === 3 ? 'alpha' : `color.${'RGB'[part]}`}`;
        if (own[at] !== 1) {
          const product = builder.add('math', `${item.id} ${input}`);
          builder.set(product, { operation: 'mul', input2: own[at] });
          builder.link(product, 'input1', [source]);
          source = `${product.id}:output`;
        }
        builder.link(item, own.length > 1 ? `${input}.${'RGB'[at]}` : input, [source]);
      });
    }
  }
}

function imageImporter(builder: SceneBuilder): ImageOf {
  const nameOf = (texture: Texture): string => stemOf(texture.getName()) || 'image';
  const fileOf = once((texture: Texture): string | undefined => {
    const bytes = texture.getImage() ?? new Uint8Array();
    const type = imageType(bytes);
    // The bytes are copied, so that the scene does not keep the whole glTF file alive.
    if (type && !isFloat(type))
      return builder.addAsset(`${nameOf(texture)}.${type}`, new Uint8Array(bytes));
    if (bytes.length) {
      builder.omissions.add('images other than PNG, JPEG and WebP are left out', nameOf(texture));
    }
    return undefined;
  });

  const channels = new Map<string, string>();
  return (texture, info, { map: isMap, isSrgb }) => {
    const file = fileOf(texture);
    if (!file) return undefined;
    const values = { file, colorSpace: isMap || isSrgb ? 'srgb' : 'linear', ...placementOf(info) };
    if (values.uvSet > 1) {
      builder.omissions.add('textures on a third or later UV set are left out', nameOf(texture));
      return undefined;
    }
    const key = JSON.stringify([values, values.uvSet && !isMap]);
    if (!channels.has(key)) {
      const item = builder.add('image', nameOf(texture));
      builder.set(item, values);
      if (values.uvSet && !isMap) {
        const sample = builder.add('surfaceSample', `${item.id} UVs`);
        for (const axis of 'XY') builder.link(item, `point.${axis}`, [`${sample.id}:uv1.${axis}`]);
      }
      channels.set(key, item.id);
    }
    return channels.get(key);
  };
}

function placementOf(info: TextureInfo): Record<string, unknown> & { uvSet: number } {
  const transform = info.getExtension<Transform>('KHR_texture_transform');
  const wrap = (mode: number): string | undefined =>
    Object.keys(WRAP_MODES).find((name) => WRAP_MODES[name] === mode);
  const { NEAREST, LINEAR } = TextureInfo.MinFilter;
  return {
    wrapU: wrap(info.getWrapS()),
    wrapV: wrap(info.getWrapT()),
    filter: info.getMagFilter() === NEAREST ? 'nearest' : 'smooth',
    mipmaps: info.getMinFilter() !== NEAREST && info.getMinFilter() !== LINEAR,
    uvSet: transform?.getTexCoord() ?? info.getTexCoord(),
    offset: transform?.getOffset(),
    rotation: transform?.getRotation(),
    scale: transform?.getScale(),
  };
}
