import type { Shot } from '../render/request.ts';
import type { Statistics } from '../render/outputs.ts';
import type { RenderScene } from '../render/render-scene.ts';
import type { Written } from '../scene/files/source.ts';

/** The shots of a job, and what becomes of their files. */
export interface Workload {
  readonly renderScene: RenderScene;
  readonly shots: readonly Shot[];
  readonly pattern: string;
  stampOf(shot: Shot): string;
  keep(shot: Shot, written: Written, report: Statistics): Promise<void>;
}
