// What the view keeps on the graphics card. It is shared between items, and freed once unused.

import type { BufferGeometry } from 'three';
import type { Warn } from '../core/errors.ts';
import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import type { GeometryPart } from '../geometry/part.ts';
import type { Material } from '../kit/material.ts';
import { Buffers } from './buffers.ts';
import { Images } from './images.ts';
import { MaterialBinding, type Use } from './material-binding.ts';
import { Pool } from './pool.ts';
import { EnvironmentNodes } from './environment-nodes.ts';

export class Resources {
  readonly images: Images;
  readonly surroundings = new EnvironmentNodes();
  /** Whether more than the time has changed since the last sweep. */
  isEdited = true;
  private readonly geometries = new Pool<object, Buffers>();
  private readonly bindings = new Pool<string, MaterialBinding>();
  /** The bindings that have been brought up to date since the last sweep. */
  private readonly current = new Set<MaterialBinding>();
  /** The bindings that were in use at the last sweep, and those of them that time changes. */
  private inUse: MaterialBinding[] = [];
  private timed: MaterialBinding[] = [];

  constructor(warn: Warn, onLoad: () => void) {
    this.images = new Images(warn, onLoad);
  }

  /** A user whose shape changes gives itself as `owner`, and has its own buffers written again. */
  geometry(part: GeometryPart, owner: object = part): BufferGeometry {
    return this.geometries.use(owner, () => new Buffers()).holding(part);
  }

  /** Users that give an `owner` do not share the binding with others. */
  binding(evaluator: Evaluator, material: Material, use: Use, owner = ''): MaterialBinding {
    const binding = this.bindings.use(
      JSON.stringify([use, owner, material.item]),
      () => new MaterialBinding(material, use, this.surroundings),
    );
    if (this.current.has(binding)) return binding;
    this.current.add(binding);
    binding.update(evaluator, this.isEdited);
    binding.updateImages(this.images);
    return binding;
  }

  /** Starts a visit to every item, which a sweep ends. */
  begin(): void {
    for (const pool of [this.geometries, this.bindings, this.images]) pool.begin();
    this.current.clear();
  }

  /** Brings materials up to date without a visit to their users. Says whether that was enough. */
  refresh(evaluator: Evaluator): boolean {
    let isEnough = true;
    for (const binding of this.isEdited ? this.inUse : this.timed) {
      const { version } = binding;
      binding.update(evaluator, this.isEdited);
      binding.updateImages(this.images);
      isEnough &&= binding.version === version;
    }
    return isEnough;
  }

  /** Frees whatever has not been asked for since `begin`. */
  sweep(): void {
    for (const pool of [this.geometries, this.bindings, this.images]) pool.sweep();
    this.inUse = [...this.current];
    this.timed = this.inUse.filter(({ isTimed }) => isTimed);
    this.current.clear();
    this.isEdited = false;
  }
}
