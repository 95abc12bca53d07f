// Images to glTF textures. One that comes from a file is not encoded again, as a rule.

import { TextureInfo, type Texture as GltfTexture } from '@gltf-transform/core';
import { EXTTextureWebP, KHRTextureTransform } from '@gltf-transform/extensions';
import { encode } from 'fast-png';
import { imageName } from '../../media/images/cube.ts';
import { portableImage } from '../../media/images/portable.ts';
import { imageType, type Texture } from '../../media/images/texture.ts';
import type { ImageUse } from '../../fields/inputs.ts';
import type { Exporter } from './exporter.ts';
import { WRAP_MODES } from './io.ts';
import { call, type Holder } from './slots.ts';

export class TextureExporter {
  private readonly images = new Map<Uint8Array, GltfTexture>();

  constructor(private readonly exporter: Exporter) {}

  /** `animate` hears of the fields that may change, by their way from the texture's own JSON. */
  addPlain(
    holder: Holder,
    slot: string,
    { use, uvSet }: { use: ImageUse; uvSet?: number },
    animate: (path: string, sample: () => number | readonly number[]) => void,
  ): void {
    const { gltf } = this.exporter;
    const texture = use.read() as Texture;
    const { offset, rotation, scale } = texture;
    const bytes = portableImage(texture.bytes);
    const type = imageType(bytes) ?? texture.type;
    if (type === 'webp') gltf.createExtension(EXTTextureWebP).setRequired(true);
    const image = this.images.get(bytes) ?? this.create(imageName(texture.path), bytes, type);
    this.images.set(bytes, image);

    const filter = texture.filter === 'nearest' ? 'NEAREST' : 'LINEAR';
    const info = attach(holder, slot, image)
      .setTexCoord(uvSet ?? texture.uvSet)
      .setWrapS(WRAP_MODES[texture.wrapU])
      .setWrapT(WRAP_MODES[texture.wrapV])
      .setMagFilter(TextureInfo.MagFilter[filter])
      .setMinFilter(TextureInfo.MinFilter[texture.mipmaps ? `${filter}_MIPMAP_LINEAR` : filter]);
    if (!use.isTimed && !rotation && !offset.some(Boolean) && scale.every((factor) => factor === 1))
      return;
    const transform = gltf.createExtension(KHRTextureTransform).createTransform();
    transform
      .setOffset([offset[0], offset[1]])
      .setRotation(rotation)
      .setScale([scale[0], scale[1]]);
    info.setExtension(transform.extensionName, transform);
    for (const field of use.isTimed ? (['offset', 'rotation', 'scale'] as const) : []) {
      animate(
        `extensions/${transform.extensionName}/${field}`,
        () => (use.read() ?? texture)[field],
      );
    }
  }

  addBaked(holder: Holder, slot: string, name: string, data: Uint8Array, uvSet: number): void {
    const size = Math.sqrt(data.length / 4);
    const bytes = encode({ width: size, height: size, data });
    attach(holder, slot, this.create(name, bytes, 'png'))
      .setTexCoord(uvSet)
      .setWrapS(WRAP_MODES.edge)
      .setWrapT(WRAP_MODES.edge);
  }

  private create(name: string, bytes: Uint8Array, type: string): GltfTexture {
    this.exporter.buffer();
    return this.exporter.gltf
      .createTexture(name)
      .setImage(bytes as Uint8Array<ArrayBuffer>)
      .setMimeType(`image/${type}`);
  }
}

function attach(holder: Holder, slot: string, image: GltfTexture): TextureInfo {
  call(holder, 'set', `${slot}Texture`, image);
  return call(holder, 'get', `${slot}TextureInfo`);
}
