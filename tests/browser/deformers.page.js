// Runs in a page, beside harness.js: draws a scene's deformers by the graphics card or by the processor.

import { Scene } from 'three';
import { openScene } from '../../src/index.ts';
import { showScene } from '../../src/three.ts';
import { card } from '../../src/view/card-deformation.ts';
import { bytesOf, draw, rendererFor } from './harness.js';

const IGNORED = { get() {}, set() {}, configurable: true };

/**
 * For each step, which is a time or commands: the picture, whether the card deformed anything, and how many
 * materials such objects have had. The sun's shadow has a fixed frame, so that bounds change no pixel.
 *
 * Views are left open, so that the next scene finds the shaders that it has in common with them compiled.
 */
export async function drawDeformed(file, steps, { isOnCard, ...options }) {
  const renderer = await rendererFor(options.backend);
  // `showScene` sets it each time.
  if (!isOnCard) Object.defineProperty(card, 'createDeformation', IGNORED);
  const scene = await openScene(bytesOf(file));
  const world = new Scene();
  const view = showScene(scene, world);
  const frames = [];
  const materials = new Set();
  for (const step of steps) {
    if (typeof step === 'number') scene.setTime(step);
    else await scene.run(step);
    world.updateMatrixWorld();
    const { shadow } = view.objectOf('sun');
    Object.assign(shadow.camera, { left: -2, right: 2, top: 2, bottom: -2, near: -3, far: 3 });
    shadow.camera.updateProjectionMatrix();
    shadow.normalBias = 0.02;
    const picture = draw(renderer, world, { ...options, hasShadows: true });
    const deformed = [];
    world.traverseVisible((object) => object.customDepthMaterial && deformed.push(object));
    for (const { material } of deformed) materials.add(material);
    frames.push({ picture, isOnCard: deformed.length > 0, materials: materials.size });
  }
  delete card.createDeformation;
  return frames;
}
