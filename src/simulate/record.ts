// Records what is linked to a point cache, frame by frame over the scene's range.

import { InputError } from '../document/errors.ts';
import type { Evaluator } from '../evaluate/evaluator.ts';
import { readChannels } from '../evaluate/read-channels.ts';
import { concatenate } from '../geometry/arrays.ts';
import type { Particles } from '../geometry/cloud.ts';
import { recordFrame } from '../geometry/recording.ts';
import type { Job } from '../log/jobs.ts';
import type { PlacedItem } from '../plan/graph.ts';
import { checkSpan, framesOf } from './bake.ts';

const MAX_BYTES = 500e6;

/** It sets the evaluator's time. */
export async function record(
  evaluator: Evaluator,
  id: string,
  job: Pick<Job, 'progress'>,
): Promise<Uint8Array> {
  const { settings } = evaluator.version.document;
  const [first, last] = framesOf(settings);
  checkSpan([first, last]);
  const parts: Uint8Array[] = [];
  let size = 0;
  for (let frame = first; frame <= last; frame++) {
    evaluator.setTime(frame / settings.fps);
    const source = readChannels(evaluator, evaluator.plan.items.get(id) as PlacedItem, ['source'])
      .source as Particles | null;
    parts.push(recordFrame(source, (frame - 1) / settings.fps, frame / settings.fps));
    size += parts[parts.length - 1].length;
    if (size > MAX_BYTES) {
      throw new InputError(
        `the frames pass the limit of ${MAX_BYTES / 1e6} MB at frame ${frame}; shorten the range`,
      );
    }
    await job.progress((frame - first) / (last - first || 1));
  }
  return concatenate(Uint8Array, parts);
}
