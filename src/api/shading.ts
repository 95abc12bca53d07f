// Materials, images and sound.

export { defineImage, defineShader } from '../kit/define-shading.ts';
export { COMPONENTS } from '../kit/component-shader.ts';
export {
  /** @deprecated Take a material from a `material` node. Null is the plain one. */
  MATERIAL_INPUTS,
  /** @deprecated Take a material from a `material` node. Null is the plain one. */
  PLAIN_MATERIAL,
} from '../kit/material.ts';
export {
  /** @deprecated Take a clip from an `audio` node. */
  loadClip,
} from '../media/audio/clip.ts';
export { listen } from '../media/audio/spectrum.ts';
export {
  /** @deprecated Take a texture from an `image` node. */
  sizeOfImage,
} from '../media/images/size.ts';
export {
  /** @deprecated Take a texture from an `image` node. */
  imageType,
} from '../media/images/texture.ts';
