// What the view keeps on the graphics card. It is shared between items, and freed once unused.

import type { BufferGeometry } from 'three';
import type { Warn } from '../core/errors.ts';
import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import type { GeometryPart } from '../geometry/part.ts';
import type { Material } from '../kit/material.ts';
import { Buffers } from './buffers.ts';
import { Images } from './images.ts';
import { Look, type Use } from './look.ts';
import { Pool } from './pool.ts';
import { Surroundings } from './surroundings.ts';

export class Resources {
  readonly images: Images;
  readonly surroundings = new Surroundings();
  /** Whether more than the time has changed since the last sweep. */
  isEdited = true;
  private readonly geometries = new Pool<object, Buffers>();
  private readonly looks = new Pool<string, Look>();
  /** The looks that have been brought up to date since the last sweep. */
  private readonly current = new Set<Look>();

  constructor(warn: Warn, onLoad: () => void) {
    this.images = new Images(warn, onLoad);
  }

  /** A user whose shape changes gives itself as `owner`, and has its own buffers written again. */
  geometry(part: GeometryPart, owner: object = part): BufferGeometry {
    return this.geometries.use(owner, () => new Buffers()).holding(part);
  }

  /** Users that give an `owner` do not share the look with others. */
  look(evaluator: Evaluator, material: Material, use: Use, owner = ''): Look {
    const look = this.looks.use(
      JSON.stringify([use, owner, material.item]),
      () => new Look(material, use, this.surroundings),
    );
    if (this.current.has(look)) return look;
    this.current.add(look);
    look.update(evaluator, this.isEdited);
    look.program.updateImages(this.images);
    return look;
  }

  /** Frees whatever has not been asked for since the last sweep. */
  sweep(): void {
    for (const pool of [this.geometries, this.looks, this.images]) pool.sweep();
    this.current.clear();
    this.isEdited = false;
  }
}
