// Every constraint, with its item and its target under a parent that mirrors, stretches or shears.

import { Euler, MathUtils, Matrix3, Matrix4, Triangle, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import {
  axisOf,
  expectAlong,
  expectAt,
  meshOf,
  PARENTS,
  setAll,
  top,
  turnAbout,
  typesIn,
} from '../support/awkward.js';
import { cornersOf, shown } from '../support/meshes.js';
import { burst, item, WEIGHTLESS } from '../support/particles.js';
import { expectExact, locator, placeOf, rig, worldOf } from '../support/rigs.js';
import { expectClose, valueAt } from '../support/scenes.js';

const UP = new Vector3(0, 1, 0);
const PAIR = [
  locator('a', { pos: '0.2 0.9 -0.4', rot: '20 45 -30' }, 'top'),
  locator('t', { pos: '1 2 3', rot: '-50 10 70', scl: '1 2 1.5' }, 'top'),
];
const CHAIN = [
  locator('a', { pos: '0.2 0.9 -0.4', rot: '20 45 -30' }, 'top'),
  locator('b', { pos: '0 -1 0.2', rot: '30 0 10' }, 'a'),
  locator('c', { pos: '0 -1 0' }, 'b'),
  locator('d', { pos: '0.1 -0.5 0' }, 'c'),
];

const freeOf = (scene, id) => new Matrix4().fromArray(valueAt(scene, `${id}:freeMatrix`));
const way = (scene, from, to) => placeOf(scene, to).sub(placeOf(scene, from));
const across = (vector, axis) => vector.clone().projectOnPlane(axis.clone().normalize());
const run = (scene, ...commands) => scene.run(commands.flat(Infinity).join('\n'));

/** The item has the lengths, the angles and the handedness that it had. */
function expectRigid(scene, id = 'a', before = freeOf(scene, id)) {
  const measures = (matrix) => {
    const linear = new Matrix3().setFromMatrix4(matrix);
    return [...linear.clone().transpose().multiply(linear).elements, linear.determinant()];
  };
  expectClose(measures(worldOf(scene, id)), measures(before), 1e-9);
}

/** One axis points exactly along a direction, and another leans toward a second. */
function expectFacing(scene, [first, along], [second, toward], tolerance) {
  const world = worldOf(scene, 'a');
  expectAlong(axisOf(world, first), along, tolerance);
  expectAlong(across(axisOf(world, second), along), across(toward, along), tolerance);
  expectRigid(scene);
}

async function expectReach(scene, bones, constrain) {
  const end = bones.at(-1);
  const lengths = () => bones.slice(1).map((id, at) => way(scene, bones[at], id).length());
  const [before, shapes] = [lengths(), bones.map((id) => worldOf(scene, id))];
  const reach = 0.8 * before.reduce((sum, length) => sum + length);
  const goal = new Vector3(2, -3, 1).setLength(reach).add(placeOf(scene, 'a'));
  await run(scene, locator('goal', { pos: [...goal].join(' ') }), constrain);
  expectAt(placeOf(scene, end), goal, 1e-6);
  expectClose(lengths(), before, 1e-9);
  bones.forEach((id, at) => expectRigid(scene, id, shapes[at]));
}

const CASES = {
  async positionConstraint(scene, parent) {
    await run(scene, PAIR, 'constraint.add position items:{a t}');
    expectAt(placeOf(scene, 'a'), new Vector3(1, 2, 3).applyMatrix4(parent));
    expectRigid(scene);
  },

  async rotationConstraint(scene) {
    await run(scene, PAIR, 'constraint.add rotation items:{a t}');
    const target = worldOf(scene, 't');
    expectFacing(scene, [0, axisOf(target, 0)], [1, axisOf(target, 1)]);
  },

  async scaleConstraint(scene) {
    await run(scene, PAIR, 'constraint.add scale items:{a t}');
    // The length of X, the area between X and Y, and the volume with its sign.
    const sizes = (matrix) => [
      axisOf(matrix, 0).length(),
      axisOf(matrix, 0).cross(axisOf(matrix, 1)).length(),
      matrix.determinant(),
    ];
    expectClose(sizes(worldOf(scene, 'a')), sizes(worldOf(scene, 't')), 1e-9);
    for (const axis of [0, 1, 2])
      expectAlong(axisOf(worldOf(scene, 'a'), axis), axisOf(freeOf(scene, 'a'), axis));
  },

  async parentConstraint(scene) {
    await run(scene, PAIR, 'constraint.add parent items:{a t}');
    const offset = worldOf(scene, 't').invert().multiply(freeOf(scene, 'a'));
    await run(scene, setAll('t', { rot: '10 80 5', pos: '-1 0 2' }));
    expectClose(worldOf(scene, 'a').elements, worldOf(scene, 't').multiply(offset).elements, 1e-9);
  },

  async distanceConstraint(scene) {
    await run(scene, PAIR);
    const place = way(scene, 't', 'a').setLength(0.75).add(placeOf(scene, 't'));
    await run(
      scene,
      'constraint.add distance items:{a t} name:own',
      setAll('own', { distance: 0.75 }),
    );
    expectAt(placeOf(scene, 'a'), place);
    expectRigid(scene);
  },

  async aimConstraint(scene) {
    await run(scene, PAIR, 'constraint.add aim items:{a t} name:own');
    const AXES = ['X', 'Y', 'Z', '-X', '-Y', '-Z'];
    const signed = (at, vector) => [at % 3, vector.clone().multiplyScalar(at < 3 ? 1 : -1)];
    const toward = way(scene, 'a', 't');
    for (const [aim, axis] of AXES.entries()) {
      for (const [up, upAxis] of AXES.entries()) {
        if (up % 3 === aim % 3) continue;
        await run(scene, setAll('own', { axis, upAxis }));
        expectFacing(scene, signed(aim, toward), signed(up, UP));
      }
    }
    await run(scene, setAll('own', { axis: 'Z', upAxis: 'Y', roll: 40 }));
    expectFacing(scene, [2, toward], [1, UP.clone().applyMatrix4(turnAbout([...toward], 40))]);

    await run(scene, setAll('own', { roll: 0 }));
    const angle = axisOf(freeOf(scene, 'a'), 2).angleTo(toward);
    await run(scene, setAll('own', { weight: 0 }));
    expectClose(axisOf(worldOf(scene, 'a'), 2).angleTo(toward), angle, 1e-9);
  },

  async pathConstraint(scene, parent) {
    const corners = [
      [0, 0, 0],
      [2, 1, 0],
      [2, 1, 3],
    ];
    const points = corners.map((corner) => corner.join(' ')).join(', ');
    await run(scene, PAIR, meshOf('rail', ['polyline', { points }], 'top'));
    await run(
      scene,
      'constraint.add path items:{a rail} name:own',
      setAll('own', { percent: 0.1 }),
    );
    const [start, bend, end] = corners.map((corner) => new Vector3(...corner).applyMatrix4(parent));
    const along = bend.clone().sub(start);
    const travelled = 0.1 * (along.length() + end.distanceTo(bend));
    expectAt(placeOf(scene, 'a'), along.clone().setLength(travelled).add(start), 1e-6);
    expectFacing(scene, [2, along], [1, UP], 1e-6);
  },

  async geometryConstraint(scene, parent) {
    await run(scene, PAIR, meshOf('floor', ['plane', { size: 40 }], 'top'));
    await run(
      scene,
      'constraint.add geometry items:{a floor} name:own',
      setAll('own', { lift: 0.1 }),
    );
    const normal = UP.clone().applyNormalMatrix(new Matrix3().getNormalMatrix(parent));
    const floor = new Triangle(...cornersOf(shown(scene)));
    const height = axisOf(freeOf(scene, 'a'), 3).sub(floor.a).dot(normal);
    expectAt(
      placeOf(scene, 'a'),
      axisOf(freeOf(scene, 'a'), 3).addScaledVector(normal, 0.1 - height),
      1e-6,
    );
    expectAlong(axisOf(worldOf(scene, 'a'), 1), normal, 1e-6);
    expectRigid(scene);
  },

  async uvConstraint(scene, parent) {
    await run(scene, PAIR, meshOf('floor', ['plane', { size: 2 }], 'top'));
    await run(
      scene,
      'constraint.add uv items:{a floor} name:own',
      setAll('own', { uv: '0.75 0.5' }),
    );
    const normal = UP.clone().applyNormalMatrix(new Matrix3().getNormalMatrix(parent));
    expectAt(placeOf(scene, 'a'), new Vector3(0.5, 0, 0).applyMatrix4(parent), 1e-6);
    expectFacing(scene, [1, normal], [0, axisOf(parent, 0)], 1e-6);
  },

  async particleConstraint(scene) {
    await run(
      scene,
      PAIR,
      item('particleSim', 'sim', WEIGHTLESS),
      burst(1, { pos: '1 2 3', speed: 2 }),
      item('particleConstraint', 'own', {
        matrixInput: 'a:freeMatrix',
        particles: 'sim:particles',
        align: 1,
      }),
      'channel.link add {own:matrixOutput} {a:constraint}',
    );
    const [before, after] = [0.5, 1].map((time) => placeOf(scene, 'a', time));
    expectClose(after.distanceTo(new Vector3(1, 2, 3)), 2, 1e-4);
    expectAlong(axisOf(worldOf(scene, 'a'), 2), after.sub(before), 1e-4);
    expectRigid(scene);
  },

  async twoBoneIK(scene) {
    await run(scene, CHAIN, locator('pole', { pos: '3 1 4' }, 'top'));
    await expectReach(scene, ['a', 'b', 'c'], 'constraint.add twoBoneIK items:{c goal pole}');
    const line = way(scene, 'a', 'c');
    expectAlong(across(way(scene, 'a', 'b'), line), across(way(scene, 'a', 'pole'), line));
  },

  async chainIK(scene) {
    await run(scene, CHAIN);
    await expectReach(scene, ['a', 'b', 'c', 'd'], 'constraint.add chainIK items:{a d goal}');
  },
};

test('every constraint has a case', () => {
  expect(Object.keys(CASES).sort()).toEqual(typesIn(({ category }) => category === 'Constraints'));
});

describe.each(PARENTS)('under a parent that is $kind', (parent) => {
  test.each(Object.keys(CASES))('%s', async (type) => {
    const scene = await rig(top(parent), 'scene.range 0 0.25');
    await CASES[type](scene, parent.matrix);
    expect(scene.diagnostics()).toEqual([]);
    await expectExact(scene);
  });

  test.each(['position', 'rotation', 'scale', 'parent', 'aim', 'distance'])(
    'with its offset kept, a %s constraint leaves the item as it is',
    async (kind) => {
      const scene = await rig(
        top(parent),
        PAIR,
        locator('outside', { pos: '2 1 0', rot: '0 30 60' }),
      );
      for (const target of ['t', 'outside']) {
        await scene.run(`constraint.add ${kind} items:{a ${target}} keepOffset:1`);
        expectClose(worldOf(scene, 'a').elements, freeOf(scene, 'a').elements, 1e-9);
      }
    },
  );
});

describe.each(PARENTS)('an aim under a parent that is $kind', (parent) => {
  const sceneOf = () => rig(top(parent), PAIR);

  /** The rotation of a matrix: along its X, and with its XY plane. A mirror counts as one of X. */
  function uprightOf(matrix) {
    const x = axisOf(matrix, 0).setLength(Math.sign(matrix.determinant()));
    const y = across(axisOf(matrix, 1), x).normalize();
    return new Matrix4().makeBasis(x, y, x.clone().cross(y));
  }

  test.each(['X', 'Z'])('stays put with a saved offset from its upright %s', async (axis) => {
    const scene = await sceneOf();
    const forward = way(scene, 'a', 't').normalize();
    const up = across(UP, forward).normalize();
    const side = forward.clone().cross(up);
    const aimed = new Matrix4().makeBasis(
      ...(axis === 'X' ? [forward, up, side] : [side.negate(), up, forward]),
    );
    const kept = aimed.invert().multiply(uprightOf(freeOf(scene, 'a')));
    const { x, y, z } = new Euler().setFromRotationMatrix(kept, 'YXZ');
    await run(
      scene,
      item('aimConstraint', 'own', {
        matrixInput: 'a:freeMatrix',
        target: 't:worldMatrix',
        axis,
        offset: [x, y, z].map(MathUtils.radToDeg).join(' '),
      }),
      'channel.link add {own:matrixOutput} {a:constraint}',
    );
    expectClose(worldOf(scene, 'a').elements, freeOf(scene, 'a').elements, 1e-9);
    await run(scene, setAll('own', { offset: '0 0 0' }));
    expectAlong(axisOf(worldOf(scene, 'a'), 'XYZ'.indexOf(axis)), forward);
  });

  test('that is added by command hardly turns for a tiny offset', async () => {
    const scene = await sceneOf();
    await run(scene, 'constraint.add aim items:{a t} name:own axis:X');
    await run(scene, setAll('own', { offset: '0 0.0001 0', upAxis: 'Z' }));
    expectAlong(axisOf(worldOf(scene, 'a'), 0), way(scene, 'a', 't'), 1e-5);
  });
});
