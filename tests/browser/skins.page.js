// Runs in a page, beside harness.js: draws a scene's skins and morphs by the graphics card or by the processor.

import { card } from '../../src/view/card-deformation.ts';
import { draw, rendererFor, stage } from './harness.js';

/** For each time, the picture and how many objects the card deformed. Shadows have a fixed frame. */
export async function drawSkinned(file, times, { isOnCard, ...options }) {
  const renderer = await rendererFor(options.backend);
  // Showing a scene installs the card's deformers, unless they cannot be written.
  const { createDeformation } = card;
  if (!isOnCard)
    Object.defineProperty(card, 'createDeformation', {
      get: () => undefined,
      set() {},
      configurable: true,
    });
  const { scene, world, view } = await stage(file);
  const frames = times.map((time) => {
    scene.setTime(time);
    const { shadow } = view.objectOf('sun');
    Object.assign(shadow.camera, { left: -2, right: 2, top: 2, bottom: -2, near: -3, far: 3 });
    shadow.camera.updateProjectionMatrix();
    shadow.normalBias = 0.02;
    const picture = draw(renderer, world, { ...options, hasShadows: true });
    let deformed = 0;
    world.traverseVisible((object) => (deformed += Number(Boolean(object.customDepthMaterial))));
    return { picture, deformed };
  });
  view.dispose();
  scene.dispose();
  Object.defineProperty(card, 'createDeformation', { value: createDeformation, writable: true });
  return frames;
}
