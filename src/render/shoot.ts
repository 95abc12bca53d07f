export { RenderScene as Shoot } from './render-scene.ts'; // TRANSITION
