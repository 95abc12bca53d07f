// A picture opens as an image node.

import { assetPath } from '../../commands/assets.ts';
import { defineReader } from '../../commands/readers.ts';
import { stemOf } from '../../commands/source.ts';
import { InputError, messageOf } from '../../document/errors.ts';
import { FORMAT_VERSION, type SceneFile } from '../../document/schema.ts';
import { decoders, loadDecoders } from '../../images/decode.ts';
import { sizeOfImage } from '../../images/size.ts';
import { imageType } from '../../images/texture.ts';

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
