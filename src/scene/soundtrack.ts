// The evaluated scene as things to hear. The editor and the exporter both read it.

import type { Clip } from '../media/audio/clip.ts';
import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import { isHeard } from '../kit/item-traits.ts';
import { requirePort } from '../kit/registry.ts';

export interface Voice {
  readonly id: string;
  /** Whether time can change how loud it is. */
  readonly isTimed: boolean;
  /** At the evaluator's time. A muted one has no gain. */
  clip(): Clip | null;
}

export function voicesOf(evaluator: Evaluator): Voice[] {
  const voices: Voice[] = [];
  for (const placed of evaluator.plan.items.values()) {
    if (!isHeard(placed.item)) continue;
    const [audio, mute] = ['audio', 'mute'].map((path) => requirePort(placed.item, path));
    voices.push({
      id: placed.item.id,
      isTimed: evaluator.isTimed(placed, audio) || evaluator.isTimed(placed, mute),
      clip() {
        const clip = evaluator.read(placed, audio) as Clip | null;
        return clip && evaluator.read(placed, mute) ? { ...clip, gain: 0 } : clip;
      },
    });
  }
  return voices;
}
