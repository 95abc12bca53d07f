// What a spot's material comes to.

import { Vector3 } from 'three';
import { ROW, ROW_SIZE, type Finish, type World } from '../world/world.ts';
import { Routine, type Setting } from './routine.ts';
import type { Surface } from './surface.ts';

export class Paint {
  readonly row = new Float64Array(ROW_SIZE);
  finish: Finish;
  private readonly routines: (Routine | undefined)[];
  private readonly tilted = new Vector3();

  constructor(
    private readonly world: World,
    private readonly setting: Setting,
  ) {
    this.finish = world.finishes[0];
    this.routines = world.finishes.map(() => undefined);
    if (this.finish) this.row.set(this.finish.row);
  }

  /** It also tilts the surface's normal. */
  apply(surface: Surface): void {
    const { row, tilted } = this;
    const { finish: index, shape } = surface.group;
    const finish = this.world.finishes[index];
    if (finish !== this.finish) for (let at = 0; at < ROW_SIZE; at++) row[at] = finish.row[at];
    this.finish = finish;
    if (shape.colors) {
      // The opacity follows the base colour in a row.
      for (let at = 0; at < 4; at++)
        row[ROW.baseColor + at] =
          shape.colors[4 * shape.tree.order[surface.spot.primitive] + at] || 0;
    }
    if (!finish.varying) return;
    (this.routines[index] ??= new Routine(finish.varying.program, finish.varying.places)).run(
      surface,
      this.setting,
      row,
    );
    if (!tilted.fromArray(row, ROW.normal).lengthSq()) return;
    surface.pose.turnNormal(tilted);
    surface.normal.copy(surface.isBack ? tilted.negate() : tilted);
  }
}
