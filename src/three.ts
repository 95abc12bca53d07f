// `rigwire/three`: a scene inside an application's own three.js scene.

export { showScene, type SceneView } from './view/scene-view.ts';
