// `rigwire`: scenes, in Node and in the browser. Every name here is public for good.

import './builtins.ts';

export type { Diagnostic } from './plan/graph.ts';
export type { ChannelHandle } from './scene/handle.ts';
export { createScene, openScene } from './scene/open.ts';
export type { Scene, SceneOptions } from './scene/scene.ts';
export { exportScene } from './scene/writers.ts';
