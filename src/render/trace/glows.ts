// Triangles that give off light, chosen by how much.

import { Triangle } from 'three';
import { RAY, ROW, type Shape, type World } from '../world/world.ts';
import type { Beam, Source } from './beam.ts';
import type { Dice } from './dice.ts';
import { Odds } from './odds.ts';
import { Pose } from './pose.ts';
import { Spot } from './ray.ts';
import { Surface } from './surface.ts';

function areasOf({ keys: [corners] }: Shape): Odds {
  const triangle = new Triangle();
  return new Odds(corners.length / 9, (index) => {
    [triangle.a, triangle.b, triangle.c].forEach((corner, at) =>
      corner.fromArray(corners, 9 * index + 3 * at),
    );
    return triangle.getArea();
  });
}

export class Glows implements Source {
  readonly exist: boolean;
  /** By group. */
  private readonly triangles: (Odds | undefined)[];
  private readonly instances: Odds;
  private readonly spot = new Spot();
  private readonly surface: Surface;

  constructor(private readonly world: World) {
    const { groups, finishes, instances } = world;
    this.triangles = groups.map(({ shape, finish }) =>
      finishes[finish].glow ? areasOf(shape) : undefined,
    );
    const pose = new Pose();
    this.instances = new Odds(
      this.triangles.some(Boolean) ? instances.groups.length : 0,
      (instance) => {
        const group = instances.groups[instance];
        const area = this.triangles[group]?.total;
        return area
          ? area *
              finishes[groups[group].finish].glow *
              Math.abs(pose.place(instances, instance, { time: 0 }).determinant) ** (2 / 3)
          : 0;
      },
    );
    this.exist = this.instances.total > 0;
    this.surface = new Surface(world);
  }

  draw({ position, spot: { time } }: Surface, dice: Dice, beam: Beam): boolean {
    const { spot, surface, world } = this;
    spot.instance = this.instances.choose(dice);
    spot.primitive = (this.triangles[world.instances.groups[spot.instance]] as Odds).choose(dice);
    const reach = Math.sqrt(dice.u);
    spot.u = reach * dice.v;
    spot.v = reach - spot.u;
    spot.time = time;
    surface.moveTo(spot);
    const distance = beam.direction.subVectors(surface.position, position).length();
    surface.view.copy(beam.direction.divideScalar(distance));
    beam.density = this.densityOf(surface) * distance * distance;
    beam.light
      .fromArray(world.finishes[surface.group.finish].row, ROW.emissive)
      .divideScalar(beam.density);
    beam.distance = distance * (1 - 1e-5) - 1e-6;
    beam.kind = RAY.indirect;
    return beam.density > 0 && beam.density < Infinity;
  }

  /** How likely a spot is to be drawn, by solid angle at a distance of 1. */
  densityOf(surface: Surface): number {
    const { instance, primitive } = surface.spot;
    const triangles = this.triangles[this.world.instances.groups[instance]];
    if (!triangles || !this.exist) return 0;
    return (
      (this.instances.chanceOf(instance) * triangles.chanceOf(primitive)) /
      (surface.area() * Math.abs(surface.faceNormal.dot(surface.view)))
    );
  }
}
