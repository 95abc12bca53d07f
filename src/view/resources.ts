// What the view keeps on the graphics card. It is shared between items, and freed once unused.

import { BufferAttribute, BufferGeometry } from 'three';
import type { Warn } from '../document/errors.ts';
import type { Evaluator } from '../evaluate/evaluator.ts';
import { FEATURE_SIZES, featuresOf, type GeometryPart } from '../geometry/geometry.ts';
import type { Material } from '../kit/material.ts';
import { Images } from './images.ts';
import { Look, type Use } from './look.ts';
import { Pool } from './pool.ts';
import { Surroundings } from './surroundings.ts';

function geometryOf(part: GeometryPart): BufferGeometry {
  const geometry = new BufferGeometry().setIndex(new BufferAttribute(part.indices, 1));
  for (const [name, array] of featuresOf(part))
    geometry.setAttribute(name, new BufferAttribute(array, FEATURE_SIZES[name]));
  return geometry;
}

export class Resources {
  readonly images: Images;
  readonly surroundings = new Surroundings();
  /** Whether more than the time has changed since the last sweep. */
  isEdited = true;
  private readonly geometries = new Pool<GeometryPart, BufferGeometry>();
  private readonly looks = new Pool<string, Look>();
  /** The looks that have been brought up to date since the last sweep. */
  private readonly current = new Set<Look>();

  constructor(warn: Warn, onLoad: () => void) {
    this.images = new Images(warn, onLoad);
  }

  geometry(part: GeometryPart): BufferGeometry {
    return this.geometries.use(part, () => geometryOf(part));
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
