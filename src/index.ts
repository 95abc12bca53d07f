// `rigwire`: scenes, in Node and in the browser. Every name here is public for good.

import './builtins.ts';

export type {
  ChannelHandle,
  Sandbox,
  Scene,
  SceneEvents,
  SceneItem,
  SceneLink,
} from './scene/public.ts';
export type { Diagnostic } from './graph/plan/graph.ts';
export { createScene, loadPlugin, openScene } from './commands/scene/open.ts';
export type { SceneOptions } from './commands/scene/scene.ts';
export { exportScene } from './commands/scene/writers.ts';
