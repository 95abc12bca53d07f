// Materials, images and sound.

export { COMPONENTS, defineImage, defineShader } from '../kit/define-shading.ts';
export { MATERIAL_INPUTS, PLAIN_MATERIAL } from '../kit/material.ts';
export { loadClip } from '../media/audio/clip.ts';
export { listen } from '../media/audio/spectrum.ts';
export { sizeOfImage } from '../media/images/size.ts';
export { imageType } from '../media/images/texture.ts';
