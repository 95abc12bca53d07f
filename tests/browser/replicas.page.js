// Runs in a page, beside harness.js: draws a scene's moving replicas as the card or the processor poses them.

import { replicaCard } from '../../src/view/instances/card-replicas.ts';
import { draw, rendererFor, stage } from './harness.js';

/** For each step, the picture and how many meshes the card posed. Shadows have a fixed frame. */
export async function drawReplicas(file, steps, { isOnCard, ...options }) {
  const renderer = await rendererFor(options.backend);
  replicaCard.leastCount = isOnCard ? 0 : Infinity;
  const { scene, world, view } = await stage(file);
  const frames = [];
  for (const step of steps) {
    if (typeof step === 'number') scene.setTime(step);
    else await scene.run(step);
    const { shadow } = view.objectOf('sun');
    Object.assign(shadow.camera, { left: -2, right: 2, top: 2, bottom: -2, near: -3, far: 3 });
    shadow.camera.updateProjectionMatrix();
    shadow.normalBias = 0.02;
    const picture = draw(renderer, world, { ...options, hasShadows: true });
    const posed = view.objectOf('copies').children.filter(({ material }) => material.positionNode);
    frames.push({ picture, posed: posed.length });
  }
  view.dispose();
  scene.dispose();
  return frames;
}
