// `rigwire/three`: a scene inside an application's own three.js scene.

export { playScene, type Player, type PlayerOptions } from './view/player/player.ts';
export type { SceneView } from './view/scene-view.ts';
export { showScene } from './view/show-scene.ts';
