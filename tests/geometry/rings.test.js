// A vertex's ring gives the normal that the processor gives the deformed mesh.

import { Vector3 } from 'three';
import { expect, test } from 'vitest';
import { partsOf } from '../../src/geometry/bins.ts';
import { createGeometry, moved } from '../../src/geometry/geometry.ts';
import { hasShortRings, ringTableOf } from '../../src/geometry/rings.ts';
import { reversed } from '../../src/geometry/transform.ts';
import { random } from '../../src/kernel/noise.ts';
import { model } from '../support/meshes.js';

/** What the vertex shader does. */
function ringNormal(table, vertex, own, points) {
  const [start, length, along, across] = table.subarray(4 * vertex);
  const stepAt = (step) => 4 * start + 2 * (step % length);
  const offsetAt = (step) => new Vector3().fromArray(points, 3 * table[stepAt(step)]).sub(own);
  const mean = new Vector3();
  const sideways = new Vector3();
  for (let step = 0; step < length; step++) {
    mean.add(offsetAt(step).cross(offsetAt(step + 1)));
    sideways.addScaledVector(offsetAt(step), table[stepAt(step) + 1]);
  }
  sideways.projectOnPlane(mean.normalize()).normalize();
  return mean.multiplyScalar(along).addScaledVector(sideways, across);
}

const shaken = (points, seed) => points.map((x, at) => x + 0.05 * random(seed, at));

function expectSameNormals(base) {
  const bent = moved(base, shaken(base.points, 1));
  const gaps = partsOf(base).flatMap((part, index) => {
    const table = ringTableOf(base, part);
    const { position, normal } = partsOf(bent)[index].features;
    return Array.from(part.points, (_, vertex) =>
      ringNormal(
        table,
        vertex,
        new Vector3().fromArray(position, 3 * vertex),
        bent.points,
      ).distanceTo(new Vector3().fromArray(normal, 3 * vertex)),
    );
  });
  expect(gaps.length).toBeGreaterThan(5);
  expect(Math.max(...gaps)).toBeLessThan(1e-4);
}

test.for(['cube', 'cylinder', 'cone', 'sphere', 'torus', 'grid'])('on a %s', async (shape) => {
  const { mesh } = await model(shape);
  expectSameNormals(mesh);
});

test('on a shape that is deformed already, and mirrored', async () => {
  const { mesh } = await model('cylinder');
  const mirrored = shaken(mesh.points, 2).map((x, at) => (at % 3 ? x : -x));
  expectSameNormals({ ...reversed(moved(mesh, mirrored)), isReversed: true });
});

const withNormals = (points, corners, normal) =>
  createGeometry({
    points: Float32Array.from(points.flat()),
    corners: Uint32Array.from(corners.flat()),
    starts: 3,
    maps: [
      {
        kind: 'normal',
        name: 'normal',
        domain: 'point',
        values: Float32Array.from(points.flatMap(() => normal)),
      },
    ],
  });

test('with edited normals, on faces that only touch, that come apart, and that lie back to back', () => {
  const fan = [
    [0, 0, 0],
    [1, 0, 0],
    [1, 1, 0],
    [-1, 0, 0.3],
    [-1, -1, 0],
    [0, 0, 0],
    [-0.5, 1, 0],
    [3, 0, 0],
    [4, 0, 0],
    [4, 1, 0],
  ];
  const faces = [
    [0, 1, 2],
    [0, 3, 4],
    [5, 2, 6],
    [7, 8, 9],
    [9, 8, 7],
  ];
  expectSameNormals(withNormals(fan, faces, [0.6, 0, 0.8]));
});

test('a point among four quads walks eight steps, and a face of thousands of sides is too long', async () => {
  const { mesh } = await model('torus');
  const [part] = partsOf(mesh);
  const table = ringTableOf(mesh, part);
  expect(new Set(Array.from(part.points, (_, vertex) => table[4 * vertex + 1]))).toEqual(
    new Set([8]),
  );
  const corners = Uint32Array.from({ length: 2000 }, (_, at) => at);
  expect(hasShortRings({ starts: Uint32Array.of(0, 2000), corners })).toBe(false);
  expect(hasShortRings(mesh.polygons)).toBe(true);
});
