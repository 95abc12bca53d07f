import { Vector3 } from 'three';
import type { Dice } from './dice.ts';
import type { Surface } from './surface.ts';

/** Light that comes to a spot from one direction, if nothing is in its way. */
export class Beam {
  readonly direction = new Vector3();
  /** The radiance over the density. */
  readonly light = new Vector3();
  /** By solid angle. It is infinite for a lamp without size. */
  density = 0.5;
  distance = 0.5;
  /** The kind of ray that finds what is in its way. */
  kind = 0;
}

export interface Source {
  /** Says whether it found any light. */
  draw(surface: Surface, dice: Dice, beam: Beam): boolean;
}
