// How much of a beam gets past what is in its way.

import { Vector3 } from 'three';
import { RAY, ROW, type World } from '../world/world.ts';
import type { Beam } from './beam.ts';
import type { Finder } from './finder.ts';
import { Paint } from './paint.ts';
import { Ray } from './ray.ts';
import type { Setting } from './routine.ts';
import { Surface } from './surface.ts';

/** A ray passes through no more surfaces that are see-through. */
export const MAX_VEILS = 256;

export class Shadows {
  private readonly ray = new Ray();
  private readonly surface: Surface;
  private readonly paint: Paint;
  private readonly tint = new Vector3();

  constructor(
    world: World,
    private readonly finder: Finder,
    setting: Setting,
  ) {
    this.surface = new Surface(world);
    this.paint = new Paint(world, setting);
  }

  /** Dims the beam's light, and says whether any is left. */
  dim(from: Surface, beam: Beam): boolean {
    const { ray, finder } = this;
    if (!beam.kind) return true;
    ray.direction.copy(beam.direction);
    ray.kind = beam.kind;
    if (beam.kind === RAY.shadow) from.launchShadow(ray);
    else from.launch(ray);
    ray.far = beam.distance;
    if (finder.isBlocked(ray)) return false;
    this.surface.footprint = from.footprint;
    return !finder.isVeiled || this.filter(beam);
  }

  /** No path finds a lamp behind glass, so a lamp's light goes straight through. Other light comes by paths. */
  private filter({ light, distance, kind }: Beam): boolean {
    const { ray, surface, paint, tint } = this;
    const { row } = paint;
    for (let veils = 0; veils < MAX_VEILS && this.finder.find(ray); veils++) {
      distance -= ray.far;
      surface.moveTo(ray.hit, ray);
      paint.apply(surface);
      const clear =
        kind === RAY.shadow
          ? row[ROW.opacity] * row[ROW.transmission] * (1 - row[ROW.metallic])
          : 0;
      if (surface.isBack && row[ROW.thickness] > 0) tint.setScalar(1);
      else tint.fromArray(row, ROW.baseColor);
      light.multiply(tint.multiplyScalar(clear).addScalar(1 - row[ROW.opacity]));
      if (!(light.manhattanLength() > 0)) return false;
      surface.launch(ray);
      ray.far = distance;
    }
    return true;
  }
}
