// A picture opens as an image node.

import { assetPath } from '../../scene/files/assets.ts';
import { defineReader } from '../../scene/files/readers.ts';
import { stemOf } from '../../scene/files/source.ts';
import { InputError, messageOf } from '../../core/errors.ts';
import { FORMAT_VERSION, type SceneFile } from '../../document/schema.ts';
import { decoders, loadDecoders } from '../../media/images/decode.ts';
import { sizeOfImage } from '../../media/images/size.ts';
import { imageType } from '../../media/images/texture.ts';

defineReader({
  name: 'Image',
  extensions: ['.png', '.jpg', '.jpeg', '.webp', '.hdr', '.exr'],
  recognizes: (bytes) => imageType(bytes) !== undefined,
  async read({ name, bytes }, warn) {
    const type = imageType(bytes);
    if (!type) throw new InputError('not a PNG, JPEG, WebP, HDR or EXR image');
    sizeOfImage(bytes);
    await loadDecoders([bytes]);
    try {
      decoders[type]?.check(bytes);
    } catch (error) {
      warn(messageOf(error));
    }
    const file = assetPath(name, bytes);
    const items = [{ id: stemOf(name) || 'image', type: 'image', values: { file } }];
    const scene: SceneFile = { format: 'rigwire', version: FORMAT_VERSION, items };
    return { scene, assets: new Map([[file, bytes]]) };
  },
});
