// The channels that the plain-function passes of a simulation read. Only those that time changes are read for each step.

import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { readChannels } from '../../graph/evaluate/read-channels.ts';
import type { PlacedItem } from '../../graph/plan/graph.ts';
import { IDENTITY } from '../../kernel/matrix.ts';
import type { Moment } from '../../kit/filter.ts';
import { requirePort } from '../../kit/registry.ts';
import { fingerprintOf, keyedValuesOf } from '../fingerprint.ts';

export type Settings = Moment<Record<string, unknown>>;

/** Those of one filter, or of the simulation itself. */
export class SampledSettings {
  readonly isTimed: boolean;
  /** As of the last `read`. It is the same object at every time, unless `isTimed`. */
  values!: Settings;
  /** What stands for `values` in a step's key. */
  fingerprint = '';
  private readonly timedPaths: readonly string[];
  private channels?: Record<string, unknown>;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly placed: PlacedItem,
    private readonly paths: readonly string[],
    private readonly readsAttributes = false,
  ) {
    this.timedPaths = paths.filter((path) =>
      evaluator.isTimed(placed, requirePort(placed.item, path)),
    );
    this.isTimed = this.timedPaths.length > 0;
  }

  /** At the evaluator's time. */
  read(): Settings {
    const { evaluator, placed, channels: known } = this;
    if (known && !this.isTimed) return this.values;
    const read = readChannels(evaluator, placed, known ? this.timedPaths : this.paths);
    const channels = Object.assign(known ?? read, read);
    this.fingerprint = fingerprintOf(keyedValuesOf(placed.item, channels, this.readsAttributes));
    this.channels = channels;
    return (this.values = { worldMatrix: IDENTITY, ...channels });
  }
}
