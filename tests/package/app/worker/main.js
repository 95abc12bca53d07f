import { playScene } from 'rigwire/three';
import { Group } from 'three';
import './plug-in.js';

const ownWorker = () => new Worker(new URL('./simulation.js', import.meta.url), { type: 'module' });

/** Where a scene's `follower` is at one second, and where that was computed. */
globalThis.play = async (file, isOwn) => {
  const warnings = [];
  let onLoad;
  const player = await playScene(file, new Group(), {
    worker: isOwn ? ownWorker : true,
    onWarning: (text) => warnings.push(text),
    onLoad: () => onLoad?.(),
  });
  player.isPlaying = false;
  player.setTime(1);
  const follower = player.objectOf('follower');
  if (!warnings.length) await new Promise((resolve) => (onLoad = resolve));
  player.object.updateMatrixWorld();
  const height = follower.matrixWorld.elements[13];
  const stepsHere = globalThis.steps ?? 0;
  const { count } = player.channel('sim:particles').get();
  globalThis.steps = 0;
  player.dispose();
  return { height, count, stepsHere, warnings };
};
