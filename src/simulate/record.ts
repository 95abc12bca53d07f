// Records what is linked to a point cache, frame by frame over the scene's range.

import { InputError } from '../core/errors.ts';
import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import { concatenate } from '../core/arrays.ts';
import type { Particles } from '../geometry/cloud.ts';
import { recordFrame, type LatestAttributes } from '../geometry/recording.ts';
import { requirePort } from '../kit/registry.ts';
import type { Job } from '../core/jobs.ts';
import type { PlacedItem } from '../graph/plan/graph.ts';
import { checkSpan, framesOf } from './bake.ts';

const MAX_BYTES = 500e6;
/** Past this size, a recording that is heading over the limit is first run through without keeping its frames. */
const DOUBTFUL_BYTES = 50e6;

/** It sets the evaluator's time. `isMeasured` says that the frames are known to fit. */
export async function record(
  evaluator: Evaluator,
  id: string,
  job: Pick<Job, 'progress'>,
  isMeasured = false,
): Promise<Uint8Array> {
  const { settings } = evaluator.version.document;
  const [first, last] = framesOf(settings);
  checkSpan([first, last]);
  const placed = evaluator.plan.items.get(id) as PlacedItem;
  const port = requirePort(placed.item, 'source');
  let parts: Uint8Array[] | undefined = [];
  let size = 0;
  const latest: LatestAttributes = new Map();
  for (let frame = first; frame <= last; frame++) {
    evaluator.setTime(frame / settings.fps);
    const source = evaluator.read(placed, port) as Particles | null;
    const part = recordFrame(source, (frame - 1) / settings.fps, frame / settings.fps, latest);
    parts?.push(part);
    size += part.length;
    // The first frame tells nothing of the rest, since it has the attributes that they only repeat.
    const isHeadingPast = frame > first && size + (last - frame) * part.length > MAX_BYTES;
    // Particles that time does not change take as much in every frame.
    if (size > MAX_BYTES || (isHeadingPast && !evaluator.isTimed(placed, port))) {
      const at =
        size > MAX_BYTES ? frame : frame + Math.floor((MAX_BYTES - size) / part.length) + 1;
      throw new InputError(
        `the frames pass the limit of ${MAX_BYTES / 1e6} MB at frame ${at}; shorten the range`,
      );
    }
    if (isHeadingPast && size > DOUBTFUL_BYTES && !isMeasured) parts = undefined;
    await job.progress((frame - first) / (last - first || 1));
  }
  return parts ? concatenate(Uint8Array, parts) : record(evaluator, id, job, true);
}
