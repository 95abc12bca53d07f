import fc from 'fast-check';
import { expect, test } from 'vitest';
import { partsOf } from '../../src/geometry/bins.ts';
import { createGeometry } from '../../src/geometry/geometry.ts';
import { decodeMesh, encodeMesh } from '../../src/geometry/mesh-file.ts';
import { indicesOf } from '../../src/geometry/triangulate.ts';
import { Euler, Triangle, Vector3 } from 'three';
import { deformer, mapOf, meshAt, model, rowsOf, shown } from '../support/meshes.js';
import { key } from '../support/particles.js';
import { expectClose } from '../support/scenes.js';

const number = (min, max) => fc.integer({ min: 1000 * min, max: 1000 * max }).map((x) => x / 1000);

test('any star-shaped face, at any slant, is covered once by triangles that face its way', () => {
  const radii = fc.array(number(0.2, 3), { minLength: 4, maxLength: 24 });
  const property = fc.property(
    radii,
    fc.tuple(number(0, 6), number(0, 6), number(0, 6)),
    (own, angles) => {
      const [step, turn] = [(2 * Math.PI) / own.length, new Euler(...angles)];
      const points = own.map((radius, at) =>
        new Vector3(Math.cos(at * step), Math.sin(at * step), 0)
          .multiplyScalar(radius)
          .applyEuler(turn),
      );
      const { polygons } = createGeometry({
        points: Float32Array.from(points.flatMap((point) => [...point])),
        corners: Uint32Array.from(own.keys()),
        starts: own.length,
      });
      const triangles = rowsOf(indicesOf(polygons)).map(
        (corners) => new Triangle(...corners.map((at) => points[at])),
      );
      const front = new Vector3(0, 0, 1).applyEuler(turn);
      const area = own.reduce(
        (sum, radius, at) => sum + (radius * own.at(at - 1) * Math.sin(step)) / 2,
        0,
      );
      expectClose(
        triangles.reduce((sum, triangle) => sum + triangle.getArea(), 0),
        area,
        1e-5,
      );
      expectClose(
        triangles.reduce(
          (sum, triangle) =>
            sum + triangle.getArea() * triangle.getNormal(new Vector3()).dot(front),
          0,
        ),
        area,
        1e-5,
      );
    },
  );
  fc.assert(property, { seed: 6, numRuns: 300 });
});

test('a cube has 8 points, and its UVs and normals have seams that make 24 vertices', async () => {
  const { mesh } = await model('cube');
  expect([mesh.points.length / 3, mapOf(mesh, 'uv').domain]).toEqual([8, 'corner']);
  expect(partsOf(mesh).map(({ features }) => features.position.length / 3)).toEqual([24]);
});

test('nodes share the arrays that they leave alone', async () => {
  const scene = await model(
    'grid',
    ['transformGeometry', { offset: '1 0 0' }],
    'weightMap',
    'polygonTag',
  );
  await scene.run(deformer('twist', 'twist', { limit: 0, 'pos.Y': -1 }));
  const [first, moved, tagged, bent] = [
    'n0:geometry',
    'n1:geometry',
    'n3:geometry',
    'mesh:shape',
  ].map((address) => meshAt(scene, address));
  for (const later of [moved, tagged, bent]) {
    expect(later.polygons).toBe(first.polygons);
    expect(mapOf(later, 'uv').values).toBe(mapOf(first, 'uv').values);
  }
  expect(tagged.points).toBe(moved.points);
  expect(partsOf(bent)[0].indices).toBe(partsOf(tagged)[0].indices);
});

test('moving a mesh rebuilds nothing, even with deformers that go with it', async () => {
  const scene = await model('sphere', 'subdivide');
  await scene.run(
    [
      'deformer.add twist {mesh}',
      'deformer.add bend {mesh}',
      key('mesh:pos.X', 0, 0),
      key('mesh:pos.X', 1, 7.3),
      key('mesh:rot.Z', 0, 0),
      key('mesh:rot.Z', 1, 77),
    ].join('\n'),
  );
  const positionsAt = (time) => {
    scene.setTime(time);
    shown(scene).updateMatrixWorld();
    return scene.view.objectOf('mesh').children[0].geometry.attributes.position.array;
  };
  const first = positionsAt(0);
  for (const time of [0.1, 0.37, 1]) expect(positionsAt(time)).toBe(first);
});

test('normals follow a deformation, and hard edges stay hard', async () => {
  const scene = await model(['cylinder', { segments: 64, sides: 64, radius: 0.1 }]);
  await scene.run(deformer('bend', 'bend', { 'pos.Y': -0.5, angle: 90 }));
  const { position, normal } = partsOf(meshAt(scene, 'mesh:shape'))[0].features;
  const radius = 2 / Math.PI;
  const kinds = rowsOf(position).map(([x, y, z], at) => {
    // It is a quarter of a torus about (radius, −0.5), with a cap at each end.
    const out = new Vector3(x - radius, y + 0.5, 0).setLength(radius);
    const wall = new Vector3(x - radius, y + 0.5, z).sub(out).normalize();
    const own = new Vector3().fromArray(normal, 3 * at);
    return [wall, new Vector3(0, -1, 0), new Vector3(1, 0, 0)].findIndex(
      (wanted) => own.angleTo(wanted) < 0.04,
    );
  });
  expect([-1, 1, 2].map((kind) => kinds.filter((own) => own === kind).length)).toEqual([0, 64, 64]);
});

test('a mesh file holds every kind of map, and a damaged one is refused', async () => {
  const { mesh } = await model(
    'cube',
    ['selectByRule', { type: 'edge' }],
    ['crease', { selection: 'selected' }],
    ['weightMap', { selection: 'selected' }],
    'colorMap',
    ['polygonTag', { angle: 10 }],
  );
  const bytes = encodeMesh(mesh);
  expect(decodeMesh(bytes)).toEqual({ ...mesh, problems: undefined });
  for (let length = 0; length < bytes.length; length += 7)
    expect(() => decodeMesh(bytes.slice(0, length))).toThrow(/ends early/);
  const property = fc.property(fc.nat(bytes.length - 1), fc.nat(255), (at, byte) => {
    let read;
    try {
      read = decodeMesh(bytes.with(at, byte));
    } catch (error) {
      return void expect(error.name).toBe('Error');
    }
    expect(
      partsOf(read).every(({ indices, features }) =>
        indices.every((index) => 3 * index < features.position.length),
      ),
    ).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
