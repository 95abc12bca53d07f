// `rigwire`: scenes, in Node and in the browser. Every name here is public for good.

import './builtins.ts';

export type {
  ChannelHandle,
  Sandbox,
  Scene,
  SceneEvents,
  SceneItem,
  SceneLink,
} from './commands/public.ts';
export type { Diagnostic } from './plan/graph.ts';
export { createScene, loadPlugin, openScene } from './scene/open.ts';
export type { SceneOptions } from './scene/scene.ts';
export { exportScene } from './scene/writers.ts';
