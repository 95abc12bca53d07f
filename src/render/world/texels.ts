// For a bake: which point of a mesh each texel shows.

import { InputError, quote, type Warn } from '../../core/errors.ts';
import { UNCOVERED, pad, rasterize } from '../../shade/raster.ts';
import type { Texels, World } from './world.ts';

/** A texel outside the charts shows the same point as the nearest within them, so that no filter sees a seam. */
export function texelsOf(
  { groups, instances, ids, width: size }: World,
  mesh: { id: string; name: string },
  warn: Warn,
): Texels {
  const texels = {
    instances: new Int32Array(size * size).fill(UNCOVERED),
    triangles: new Int32Array(size * size),
    weights: new Float32Array(2 * size * size),
  };
  let overlaps = false;
  instances.groups.forEach((group, instance) => {
    const {
      shape: { part, tree },
      id,
    } = groups[group];
    if (ids.get(id) !== mesh.id || !part) return;
    // The instances of one mesh all have its UVs, so the first is baked.
    if (instances.groups[instance - 1] === group) {
      overlaps = true;
      return;
    }
    if (!part.features.uv)
      throw new InputError(
        `${quote(mesh.name)} has no UVs to bake into; a UV projection node gives it some`,
      );
    const { owners, weights, overlapping } = rasterize(part.features.uv, part.indices, size);
    const places = new Uint32Array(tree.order.length);
    tree.order.forEach((triangle, place) => (places[triangle] = place));
    overlaps ||= overlapping.size > 0;
    owners.forEach((triangle, texel) => {
      if (triangle === UNCOVERED) return;
      const [second, third] = [6 * triangle, 6 * triangle + 3].map((at) =>
        Math.max(
          0,
          weights[at] * (texel % size) +
            weights[at + 1] * Math.floor(texel / size) +
            weights[at + 2],
        ),
      );
      texels.instances[texel] = instance;
      texels.triangles[texel] = places[triangle];
      texels.weights.set(
        [second, third].map((weight) => weight / Math.max(1, second + third)),
        2 * texel,
      );
    });
  });
  if (texels.instances.every((instance) => instance === UNCOVERED))
    throw new InputError(`${quote(mesh.name)} shows no polygons within the UV square`);
  if (overlaps)
    warn(`the UVs of ${quote(mesh.name)} overlap, so some polygons get the texels of others`);

  const sources = new Uint32Array(size * size).map((_, texel) => texel);
  pad(sources, { owners: texels.instances, size });
  return {
    instances: texels.instances.map((_, texel) => texels.instances[sources[texel]]),
    triangles: texels.triangles.map((_, texel) => texels.triangles[sources[texel]]),
    weights: texels.weights.map((_, at) => texels.weights[2 * sources[at >> 1] + (at & 1)]),
  };
}
