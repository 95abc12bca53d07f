// `rigwire/three`: a scene inside an application's own three.js scene.

export { playScene, type Player, type PlayerOptions } from './view/player/player.ts';
export { showScene, type SceneView } from './view/scene-view.ts';
