// What the view keeps on the graphics card. It is shared between items, and freed once unused.

import {
  BufferAttribute,
  BufferGeometry,
  type Material as Shading,
  type Texture as Map2D,
} from 'three';
import type { Warn } from '../document/errors.ts';
import { FEATURE_SIZES, featuresOf, type GeometryPart } from '../geometry/geometry.ts';
import { MATERIAL_MAPS, type Material, type Texture } from '../kit/material.ts';
import { applyMaterial, createShading, variantOf } from './materials.ts';
import { createTexture, placeTexture, samplingOf } from './textures.ts';

class Pool<Key, Resource extends { dispose(): void }> {
  private readonly entries = new Map<Key, { resource: Resource; used: boolean }>();

  use(key: Key, create: () => Resource): Resource {
    let entry = this.entries.get(key);
    if (!entry) this.entries.set(key, (entry = { resource: create(), used: true }));
    entry.used = true;
    return entry.resource;
  }

  sweep(): void {
    for (const [key, entry] of this.entries) {
      if (!entry.used) {
        entry.resource.dispose();
        this.entries.delete(key);
      }
      entry.used = false;
    }
  }
}

export class Resources {
  private readonly geometries = new Pool<GeometryPart, BufferGeometry>();
  private readonly shadings = new Pool<string, Shading>();
  private readonly textures = new Pool<string, Map2D>();
  /** The shadings that have been brought up to date since the last sweep. */
  private readonly current = new Set<Shading>();

  constructor(
    private readonly warn: Warn,
    private readonly onLoad?: () => void,
  ) {}

  geometry(part: GeometryPart): BufferGeometry {
    return this.geometries.use(part, () => {
      const geometry = new BufferGeometry().setIndex(new BufferAttribute(part.indices, 1));
      for (const [name, array] of featuresOf(part)) {
        geometry.setAttribute(name, new BufferAttribute(array, FEATURE_SIZES[name]));
      }
      return geometry;
    });
  }

  /** A material item keeps its three.js material, so a new value compiles no shader. Each `use` has its own. */
  material(material: Material, part: GeometryPart, use = ''): Shading {
    const key = `${variantOf(material, part)} ${use}:${material.item ?? ''}`;
    const shading = this.shadings.use(key, () => createShading(material, part));
    if (this.current.has(shading)) return shading;
    this.current.add(shading);
    const maps = MATERIAL_MAPS.map((map) => {
      const texture = material[map];
      const isColor = map === 'baseColorMap' || map === 'emissiveMap';
      return [map, texture && this.texture(texture, isColor, `${material.item} ${map}`)];
    });
    applyMaterial(shading, material, part, Object.fromEntries(maps));
    return shading;
  }

  /** Frees whatever has not been asked for since the last sweep. */
  sweep(): void {
    for (const pool of [this.geometries, this.shadings, this.textures]) pool.sweep();
    this.current.clear();
  }

  private texture(texture: Texture, isColor: boolean, user: string): Map2D {
    const create = (): Map2D => createTexture(texture, isColor, this.warn, this.onLoad);
    return placeTexture(this.textures.use(`${samplingOf(texture)} ${user}`, create), texture);
  }
}
