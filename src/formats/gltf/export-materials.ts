// Evaluated materials to glTF's own. Images are written as the bytes that they came in.

import { TextureInfo, type GLTF, type Material as GltfMaterial } from '@gltf-transform/core';
import type { Document } from '@gltf-transform/core';
import { EXTTextureWebP, KHRMaterialsEmissiveStrength } from '@gltf-transform/extensions';
import { KHRMaterialsUnlit, KHRTextureTransform } from '@gltf-transform/extensions';
import { stemOf } from '../../commands/source.ts';
import { MATERIAL_MAPS, type Material, type Texture } from '../../kit/material.ts';
import type { Exporter } from './exporter.ts';
import { once, setMap, WRAP_MODES } from './io.ts';

export function materialExporter(exporter: Exporter): (material: Material) => GltfMaterial {
  const { gltf, document } = exporter;
  const imageOf = once((bytes: Uint8Array) => {
    exporter.buffer();
    return gltf.createTexture().setImage(bytes as Uint8Array<ArrayBuffer>);
  });

  return once((material) => {
    const [red, green, blue] = material.baseColor;
    const strength = Math.max(1, ...material.emissive);
    const [r, g, b] = material.emissive.map((value) => value / strength);
    const result = gltf
      .createMaterial(document.items.get(material.item ?? '')?.name ?? 'Plain')
      .setBaseColorFactor([red, green, blue, material.opacity])
      .setMetallicFactor(material.metallic)
      .setRoughnessFactor(material.roughness)
      .setEmissiveFactor([r, g, b])
      .setAlphaMode(material.alphaMode.toUpperCase() as GLTF.MaterialAlphaMode)
      .setAlphaCutoff(material.alphaCutoff)
      .setNormalScale(material.normalScale)
      .setOcclusionStrength(material.occlusionStrength)
      .setDoubleSided(material.doubleSided);
    if (strength > 1) {
      const extension = gltf.createExtension(KHRMaterialsEmissiveStrength).createEmissiveStrength();
      result.setExtension(extension.extensionName, extension.setEmissiveStrength(strength));
    }
    if (material.unlit) {
      const extension = gltf.createExtension(KHRMaterialsUnlit).createUnlit();
      result.setExtension(extension.extensionName, extension);
    }
    for (const map of MATERIAL_MAPS) {
      const texture = material[map];
      if (!texture) continue;
      if (texture.mimeType === 'image/webp') gltf.createExtension(EXTTextureWebP).setRequired(true);
      const name = stemOf(texture.path).replace(/-[a-z\d]{14}$/, '');
      const image = imageOf(texture.bytes).setName(name).setMimeType(texture.mimeType);
      placeTexture(gltf, setMap(result, map, image), texture);
    }
    return result;
  });
}

function placeTexture(gltf: Document, info: TextureInfo, texture: Texture): void {
  const { offset, rotation, scale } = texture;
  const filter = texture.filter === 'nearest' ? 'NEAREST' : 'LINEAR';
  info
    .setTexCoord(texture.uvSet)
    .setWrapS(WRAP_MODES[texture.wrapU])
    .setWrapT(WRAP_MODES[texture.wrapV])
    .setMagFilter(TextureInfo.MagFilter[filter])
    .setMinFilter(TextureInfo.MinFilter[texture.mipmaps ? `${filter}_MIPMAP_LINEAR` : filter]);
  if (!rotation && !offset.some(Boolean) && scale.every((factor) => factor === 1)) return;
  const transform = gltf.createExtension(KHRTextureTransform).createTransform();
  transform.setOffset([offset[0], offset[1]]).setRotation(rotation).setScale([scale[0], scale[1]]);
  info.setExtension(transform.extensionName, transform);
}
