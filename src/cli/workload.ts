import type { Shot } from '../render/order.ts';
import type { Statistics } from '../render/outputs.ts';
import type { Shoot } from '../render/shoot.ts';
import type { Written } from '../scene/files/source.ts';

/** The shots of a job, and what becomes of their files. */
export interface Workload {
  readonly shoot: Shoot;
  readonly shots: readonly Shot[];
  readonly pattern: string;
  stampOf(shot: Shot): string;
  keep(shot: Shot, written: Written, report: Statistics): Promise<void>;
}
