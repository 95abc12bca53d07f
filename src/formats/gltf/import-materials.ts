// glTF materials and textures to material and image nodes.

import { TextureInfo, type Material, type Texture } from '@gltf-transform/core';
import type { EmissiveStrength, Transform } from '@gltf-transform/extensions';
import { stemOf } from '../../commands/source.ts';
import { imageType, MATERIAL_MAPS } from '../../kit/material.ts';
import { getMap, once, WRAP_MODES } from './io.ts';
import type { SceneBuilder } from './scene-builder.ts';

/** Gives the function that finds the output channel for a material, or for glTF's default one. */
export function materialImporter(builder: SceneBuilder): (material: Material | null) => string {
  const imageOf = imageImporter(builder);
  return once((material) => {
    const item = builder.add('material', material?.getName() || 'material');
    if (!material) {
      builder.set(item, { baseColor: [1, 1, 1], metallic: 1, roughness: 1 });
      return `${item.id}:material`;
    }
    const [red, green, blue, opacity] = material.getBaseColorFactor();
    const strength = material.getExtension<EmissiveStrength>('KHR_materials_emissive_strength');
    const alphaMode = material.getAlphaMode().toLowerCase();
    builder.set(item, {
      baseColor: [red, green, blue],
      metallic: material.getMetallicFactor(),
      roughness: material.getRoughnessFactor(),
      emissive: material.getEmissiveFactor().map((x) => x * (strength?.getEmissiveStrength() ?? 1)),
      opacity,
      alphaMode: alphaMode === (opacity < 1 ? 'blend' : 'opaque') ? 'auto' : alphaMode,
      alphaCutoff: material.getAlphaCutoff(),
      doubleSided: material.getDoubleSided(),
      unlit: material.getExtension('KHR_materials_unlit') !== null,
      normalScale: material.getNormalScale(),
      occlusionStrength: material.getOcclusionStrength(),
    });
    for (const map of MATERIAL_MAPS) {
      const slot = getMap(material, map);
      const image = slot && imageOf(...slot);
      if (image) builder.link(item, map, [image]);
    }
    return `${item.id}:material`;
  });
}

function imageImporter(
  builder: SceneBuilder,
): (texture: Texture, info: TextureInfo) => string | undefined {
  const nameOf = (texture: Texture): string => stemOf(texture.getName()) || 'image';
  const fileOf = once((texture: Texture): string | undefined => {
    const bytes = texture.getImage() ?? new Uint8Array();
    const type = imageType(bytes);
    // The bytes are copied, so that the scene does not keep the whole glTF file alive.
    if (type) return builder.addAsset(`${nameOf(texture)}.${type}`, new Uint8Array(bytes));
    if (bytes.length) {
      builder.omissions.add('images other than PNG, JPEG and WebP are left out', nameOf(texture));
    }
    return undefined;
  });

  const channels = new Map<string, string>();
  return (texture, info) => {
    const file = fileOf(texture);
    if (!file) return undefined;
    const values = { file, ...placementOf(info) };
    if (values.uvSet > 1) {
      builder.omissions.add('textures on a third or later UV set are left out', nameOf(texture));
      return undefined;
    }
    const key = JSON.stringify(values);
    if (!channels.has(key)) {
      const item = builder.add('image', nameOf(texture));
      builder.set(item, values);
      channels.set(key, `${item.id}:texture`);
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
