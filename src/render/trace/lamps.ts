// Point, spot and directional lights. A spot chooses among them by how much each would give it.

import { Vector3 } from 'three';
import { RAY, type Lamp } from '../world/world.ts';
import type { Beam, Source } from './beam.ts';
import type { Dice } from './dice.ts';
import { Frame, onSphere } from './frame.ts';
import type { Surface } from './surface.ts';

/** A lamp, as the last spot saw it. */
class Bulb {
  readonly toward = new Vector3();
  distance = Infinity;
  /** Times its colour, the light on a surface that faces it. */
  strength = 0.5;
  /** One less the cosine of half the angle that it fills. */
  width = 0.5;
  weight = 0.5;
  readonly color: Vector3;
  private readonly position?: Vector3;
  private readonly axis: Vector3;

  constructor(readonly lamp: Lamp) {
    this.color = new Vector3(...lamp.color);
    this.position = lamp.position && new Vector3(...lamp.position);
    this.axis = new Vector3(...lamp.axis);
    this.toward.copy(this.axis).negate();
    this.strength = 1;
    this.width = 2 * Math.sin(lamp.size / 2) ** 2;
  }

  seeFrom({ position, normal }: Surface): void {
    const { toward, color } = this;
    if (this.position) {
      const { size, range, cone } = this.lamp;
      const distance = toward.subVectors(this.position, position).length();
      toward.divideScalar(distance);
      const square = Math.min(1, (size / distance) ** 2);
      this.width = square / (1 + Math.sqrt(1 - square));
      this.distance = Math.max(distance - size, 0);
      this.strength = 1 / Math.max(distance, size, 1e-6) ** 2;
      if (range) this.strength *= Math.max(0, 1 - (distance / range) ** 4) ** 2;
      if (cone) {
        const share = Math.min(
          Math.max((-toward.dot(this.axis) - cone[1]) / (cone[0] - cone[1]), 0),
          1,
        );
        this.strength *= share * share * (3 - 2 * share);
      }
    }
    const height = toward.dot(normal) + Math.sqrt(2 * this.width);
    this.weight =
      height > 0 ? this.strength * (color.x + color.y + color.z) * (height + 0.1) || 0 : 0;
  }
}

export class Lamps implements Source {
  private readonly bulbs: Bulb[];
  /** A path can meet only those with a size. */
  readonly wide: Bulb[];
  private total = 0.5;
  private readonly frame = new Frame();

  constructor(lamps: readonly Lamp[]) {
    this.bulbs = lamps.map((lamp) => new Bulb(lamp));
    this.wide = this.bulbs.filter(({ lamp }) => lamp.size > 0);
  }

  draw(surface: Surface, dice: Dice, beam: Beam): boolean {
    const { bulbs } = this;
    let total = 0;
    for (const bulb of bulbs) {
      bulb.seeFrom(surface);
      total += bulb.weight;
    }
    this.total = total;
    if (!total) return false;
    let at = 0,
      rest = dice.u * total;
    while (at < bulbs.length - 1 && rest >= bulbs[at].weight) rest -= bulbs[at++].weight;
    const bulb = bulbs[at];
    if (bulb.width) {
      onSphere(1 - (bulb.width * rest) / bulb.weight, dice.v, beam.direction);
      this.frame.around(bulb.toward).toWorld(beam.direction, beam.direction);
    } else beam.direction.copy(bulb.toward);
    return this.fill(bulb, beam);
  }

  /** After `draw`: fills in the beam if its direction leads to this bulb. */
  meet(bulb: Bulb, beam: Beam): boolean {
    return beam.direction.dot(bulb.toward) > 1 - bulb.width && this.fill(bulb, beam);
  }

  private fill({ weight, width, color, strength, distance, lamp }: Bulb, beam: Beam): boolean {
    const chance = weight / this.total;
    beam.density = chance / (2 * Math.PI * width);
    // Over its cone, the mean cosine is 1 − width / 2.
    beam.light.copy(color).multiplyScalar(strength / (chance * (1 - width / 2)));
    beam.distance = distance;
    beam.kind = lamp.shadows ? RAY.shadow : 0;
    return chance > 0;
  }
}
