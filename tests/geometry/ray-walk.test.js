import { DoubleSide, Ray, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { rayWalk } from '../../src/geometry/ray-walk.ts';
import { searchTreeOf, treeOfSurface } from '../../src/geometry/search-tree.ts';
import { trianglesOf } from '../../src/geometry/triangles.ts';
import { random } from '../../src/kernel/noise.ts';
import { item } from '../support/particles.js';
import { meshAt } from '../support/meshes.js';
import { build } from '../support/scenes.js';

test.each(['torus', 'cube', 'grid'])('rays meet a %s where three-mesh-bvh says', async (type) => {
  const geometry = meshAt(await build(item(type, 'shape')), 'shape:geometry');
  const bvh = searchTreeOf(trianglesOf(geometry));
  const tree = treeOfSurface({ geometry });
  let hits = 0;
  for (let index = 0; index < 1500; index++) {
    // Every other ray runs along the mesh's own lines, through edges and corners and in the planes of boxes.
    const snap = (x, steps) => (index % 2 ? x : Math.round(x * steps) / steps);
    const vector = (first, steps) =>
      new Vector3(...[0, 1, 2].map((axis) => snap(2 * random(index, first + axis) - 1, steps)));
    const ray = new Ray(vector(0, 4).multiplyScalar(0.5), vector(3, 1).normalize());
    if (!ray.direction.length()) continue;
    const reach = index % 3 ? [0, Infinity] : [0.1, 0.6];
    rayWalk.origin.set(ray.origin.toArray());
    rayWalk.direction.set(ray.direction.toArray());
    rayWalk.reach.set(reach);
    expect(rayWalk.crossings(tree)).toBe(bvh.raycast(ray, DoubleSide, ...reach).length);
    const hit = bvh.raycastFirst(ray, DoubleSide, ...reach);
    expect(rayWalk.nearest(tree)).toBe(hit?.faceIndex ?? -1);
    if (!hit) continue;
    expect([...rayWalk.hit.subarray(0, 4)]).toEqual([...hit.point.toArray(), hit.distance]);
    hits++;
  }
  expect(hits).toBeGreaterThan(100);
});
