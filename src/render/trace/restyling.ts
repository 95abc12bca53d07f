// Component shaders. They take a pixel's mean light and not that of one path, which a step or a ramp
// would turn into noise that never clears.

import type { World } from '../world/world.ts';
import { LIT_SIZE, type Path } from './path.ts';
import { Ray } from './ray.ts';
import { Routine } from './routine.ts';

const PLACES = Array.from({ length: LIT_SIZE }, (_, at) => at);

/** The samples of a pixel that began on one finish. */
interface Share {
  readonly routine: Routine;
  readonly ray: Ray;
  readonly sum: Float64Array;
  weight: number;
}

export class Restyling {
  private readonly shares = new Map<number, Share>();
  private readonly open: Share[] = [];

  constructor(
    private readonly world: World,
    private readonly path: Path,
  ) {}

  /** At a path's first surface. Gives where its light must be added, if the finish has shaders. */
  hold(weight: number): Float64Array | undefined {
    const { surface } = this.path;
    const { finish } = surface.group;
    const { components } = this.world.finishes[finish];
    if (!components || !weight) return undefined;
    let share = this.shares.get(finish);
    if (!share)
      this.shares.set(
        finish,
        (share = {
          routine: new Routine(components, PLACES),
          ray: new Ray(),
          sum: new Float64Array(LIT_SIZE),
          weight: 0,
        }),
      );
    if (!share.weight) {
      this.open.push(share);
      share.ray.hit.copy(surface.spot);
      share.ray.direction.copy(surface.view).negate();
    }
    share.weight += weight;
    return share.sum;
  }

  /** At the end of a pixel. */
  release(into: Float64Array): void {
    const { path } = this;
    const { lit, surface } = path;
    for (let share; (share = this.open.pop()); share.weight = 0) {
      for (let at = 0; at < LIT_SIZE; at++) lit[at] = share.sum[at] / share.weight;
      surface.moveTo(share.ray.hit, share.ray);
      share.routine.run(surface, path, lit);
      for (let at = 0; at < LIT_SIZE; at++) into[at] += lit[at] * share.weight;
      share.sum.fill(0);
    }
  }
}
