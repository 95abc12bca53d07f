// Every deformer under a parent that mirrors, stretches or shears: with its mesh, and without it.

import { Matrix3, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import * as kit from '../../src/kit.ts';
import { requireType } from '../../src/kit/registry.ts';
import { expectAt, meshOf, PARENTS, top, turnAbout, typesIn } from '../support/awkward.js';
import { deformer, pointsAt } from '../support/meshes.js';
import { item } from '../support/particles.js';
import { locator, rig } from '../support/rigs.js';

const placed = (type, values) => [deformer(type, 'own', values), 'item.parent own top'];
const shifted = (point, x, y, z) => point.clone().add(new Vector3(x, y, z));

/** The commands that add each, and where it takes a point of a sphere, in the parent's space. */
const CASES = {
  transformDeformer: {
    add: placed('transformDeformer', { offset: '1 0 0', turn: '0 0 30', stretch: '1 2 1' }),
    move: ({ x, y, z }) =>
      shifted(new Vector3(x, 2 * y, z).applyMatrix4(turnAbout([0, 0, 1], 30)), 1, 0, 0),
  },
  twist: {
    add: placed('twist', { angle: 60, limit: 0 }),
    move: (point) => point.clone().applyMatrix4(turnAbout([0, 1, 0], 60 * point.y)),
  },
  bend: {
    add: placed('bend', { angle: 90, length: 10, pos: '0 -5 0' }),
    move({ x, y, z }) {
      const radius = 10 / (Math.PI / 2);
      const angle = (y + 5) / radius;
      return new Vector3(
        radius - (radius - x) * Math.cos(angle),
        (radius - x) * Math.sin(angle) - 5,
        z,
      );
    },
  },
  lattice: {
    // The cage's corners are moved by a linear map, which the lattice then is throughout.
    add: [
      meshOf('box', ['cage', { size: '9 9 9' }], 'top'),
      deformer('transformDeformer', 'squash', { stretch: '1 0.5 2', offset: '0 0 1' }, 'box'),
      'item.parent squash top',
      deformer('lattice', 'own', { cage: 'box:surface' }),
    ],
    move: ({ x, y, z }) => new Vector3(x, y / 2, 2 * z + 1),
  },
  skin: {
    add: [
      locator('bone', { pos: '0 1 0' }, 'top'),
      'skin.bind items:{mesh bone}',
      'channel.value {70 0 0} {bone:rot}',
    ],
    move: (point) =>
      shifted(shifted(point, 0, -1, 0).applyMatrix4(turnAbout([1, 0, 0], 70)), 0, 1, 0),
  },
  // The rest have no place of their own, or work in the mesh's space wherever they are.
  curveDeformer: {
    isOfMesh: true,
    add: [
      meshOf('rail', ['polyline', { points: '1 0 0, 1 0 5' }], 'top'),
      deformer('curveDeformer', 'own', {
        curve: 'rail:surface',
        axis: 'Z',
        follows: 'up',
        offset: 1,
      }),
    ],
    move: (point) => shifted(point, 1, 0, 1.5),
  },
  push: {
    isOfMesh: true,
    tolerance: 5e-3,
    add: deformer('push', 'own', { distance: 0.25 }),
    move: (point) => point.clone().setLength(0.75),
  },
  morph: {
    isOfMesh: true,
    add: [
      meshOf('large', ['sphere', { radius: 1 }]),
      'deformer.add morph items:{mesh large} name:own',
      'channel.value 0.5 {own:strength}',
    ],
    move: (point) => point.clone().multiplyScalar(1.5),
  },
  vertexOperator: {
    isOfMesh: true,
    add: [item('point', 'each'), deformer('vertexOperator', 'own', { offset: 'each:pos' })],
    move: (point, parent) => point.clone().applyMatrix4(parent).add(point),
  },
};

test('every deformer has a case', () => {
  const types = typesIn(
    ({ category, layout }) => category === 'Deformers' && layout.ports.has('deformer'),
  );
  expect(Object.keys(CASES).sort()).toEqual(types);
});

const vectorsAt = (scene, address) => pointsAt(scene, address).map((row) => new Vector3(...row));

describe.each(PARENTS)('under a parent that is $kind', (parent) => {
  const { matrix } = parent;
  const inverse = matrix.clone().invert();

  async function expectMoved(holder, add, move, tolerance = 2e-5) {
    const scene = await rig(top(parent), meshOf('mesh', ['sphere', { radius: 0.5 }], holder), add);
    const expected = vectorsAt(scene, 'meshShape:geometry').flatMap((point) => [...move(point)]);
    expectAt(pointsAt(scene).flat(), expected, tolerance);
    expect(scene.diagnostics()).toEqual([]);
  }

  test.each(Object.keys(CASES))('%s, with its mesh', async (type) => {
    const { add, move, tolerance } = CASES[type];
    await expectMoved('top', add, (point) => move(point, matrix), tolerance);
  });

  test.each(Object.keys(CASES).filter((type) => !CASES[type].isOfMesh))(
    '%s, on a mesh outside',
    async (type) => {
      const { add, move } = CASES[type];
      await expectMoved(undefined, add, (point) =>
        move(point.applyMatrix4(inverse)).applyMatrix4(matrix),
      );
    },
  );

  test('a curve deformer lays the axis of a mesh outside on the curve', async () => {
    const scene = await rig(
      top(parent),
      meshOf('mesh', ['polyline', { points: '0 0 0, 0 0 1' }]),
      CASES.curveDeformer.add,
    );
    const [start, end] = [0, 5].map((z) => new Vector3(1, 0, z).applyMatrix4(matrix));
    const along = end.sub(start).normalize();
    const expected = [1, 2].flatMap((far) => [...start.clone().addScaledVector(along, far)]);
    expectAt(pointsAt(scene).flat(), expected, 1e-5);
  });

  test("a plug-in's deformer gets normals that are at right angles to the surface in its own space", async () => {
    const type = `normalProbe${PARENTS.indexOf(parent)}`;
    kit.defineDeformer({
      type,
      label: type,
      category: 'Math',
      help: 'Moves each point to its normal.',
      extends: requireType('locator'),
      inputs: {},
      usesNormal: true,
      move: (_, { normal }) => normal,
    });
    const scene = await rig(top(parent), meshOf('mesh', ['plane']), placed(type));
    const normal = new Vector3(0, 1, 0).applyNormalMatrix(new Matrix3().getNormalMatrix(inverse));
    expectAt(pointsAt(scene)[0], normal.applyMatrix4(matrix), 1e-5);
  });
});
