// Does a command's job in this thread, and on the tracer's own.

import type { CommandContext } from '../commands/context.ts';
import type { Written } from '../scene/files/source.ts';
import { InputError } from '../core/errors.ts';
import { internalsOf } from '../commands/scene/scene.ts';
import { fileOf, filesOf, requireDistinct, requireStill } from './files.ts';
import { pathTracer, takeShots, withoutRepeats } from './job.ts';
import type { Order } from './order.ts';
import { Shoot } from './shoot.ts';

export async function renderHere(
  { runner, warn }: CommandContext,
  order: Order,
  pattern: string,
  save: (file: string, written: Written) => unknown,
): Promise<void> {
  requireStill(pattern);
  if (order.method === 'viewport')
    throw new InputError('only the editor has a viewport to draw with');
  const scene = internalsOf(runner.host);
  const shoot = Shoot.of(scene, order);
  const shots = shoot.shotsOf(order);
  const say = withoutRepeats(warn);
  requireDistinct(pattern, shots);
  const renderer = pathTracer(scene.simulator.workshop.threads, say);
  try {
    await scene.job('Rendering', async (job) => {
      for await (const print of takeShots(shoot, shots, renderer, job, say))
        await save(fileOf(pattern, print.shot), filesOf(pattern, print));
    });
  } finally {
    shoot.scene.dispose();
  }
}
