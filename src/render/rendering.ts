// Runs a render command's job from this thread, where there is no editor to take it over.

import type { CommandContext } from '../commands/context.ts';
import type { Written } from '../scene/files/source.ts';
import { InputError } from '../core/errors.ts';
import { internalsOf } from '../commands/scene/scene.ts';
import { fileOf, filesOf, requireDistinct, requireStill } from './files.ts';
import { pathTracer, renderShots, withoutRepeats } from './job.ts';
import type { RenderRequest } from './request.ts';
import { RenderScene } from './render-scene.ts';

export async function renderHere(
  { host, warn }: CommandContext,
  request: RenderRequest,
  pattern: string,
  save: (file: string, written: Written) => unknown,
): Promise<void> {
  requireStill(pattern);
  if (request.method === 'viewport')
    throw new InputError('only the editor has a viewport to draw with');
  const scene = internalsOf(host);
  const renderScene = RenderScene.of(scene, request);
  const shots = renderScene.shotsOf(request);
  const say = withoutRepeats(warn);
  requireDistinct(pattern, shots);
  const renderer = pathTracer(scene.evaluation.threads, say);
  try {
    await scene.job('Rendering', async (job) => {
      for await (const result of renderShots(renderScene, shots, renderer, job, say))
        await save(fileOf(pattern, result.shot), filesOf(pattern, result));
    });
  } finally {
    renderScene.scene.dispose();
  }
}
