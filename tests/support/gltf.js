// Independent readers of glTF: the Khronos validator, and three.js's loader and animation mixer.

import validator from 'gltf-validator';
import { AnimationMixer, LoopOnce } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { expect } from 'vitest';

export async function expectValid(bytes) {
  const { issues } = await validator.validateBytes(bytes);
  expect(issues.messages.filter(({ severity }) => severity === 0)).toEqual([]);
}

/** Loads a GLB and plays its clips, each one that animates nothing an earlier one does. */
export async function play(bytes) {
  const loader = new GLTFLoader().register(() => ({
    name: 'no pictures',
    loadTexture: async () => null,
  }));
  const { scene, animations, parser } = await loader.parseAsync(new Uint8Array(bytes).buffer, '');
  const nodes = await parser.getDependencies('node');
  const taken = new Set();
  const clips = animations.filter(({ tracks }) => {
    if (tracks.some(({ name }) => taken.has(name))) return false;
    for (const { name } of tracks) taken.add(name);
    return true;
  });
  const mixer = new AnimationMixer(scene);
  return {
    scene,
    nodes,
    json: parser.json,
    named: (name) => nodes.filter((_, index) => parser.json.nodes[index].name === name),
    seek(time) {
      for (const clip of clips) {
        Object.assign(mixer.clipAction(clip).reset().play(), {
          loop: LoopOnce,
          clampWhenFinished: true,
        });
      }
      mixer.setTime(time);
      // Some files hold rotations that are not quite of unit length.
      for (const node of nodes) node.quaternion.normalize();
      scene?.updateMatrixWorld(true);
    },
  };
}

/** Times all through a range, most of them between frames. */
export function timesIn({ start, end }, count = 41) {
  return [
    start,
    end,
    ...Array.from(
      { length: count },
      (_, i) => start + (((i + 1) * Math.SQRT2) % 1) * (end - start),
    ),
  ];
}
