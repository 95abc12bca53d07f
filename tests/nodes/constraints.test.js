import fc from 'fast-check';
import { Euler, Matrix4, Object3D, Quaternion, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { kernelOf, onSimd } from '../support/back-ends.js';
import { burst, item, particlesAt, simulation } from '../support/particles.js';
import { expectExact, locator, moving, partsOf, placeOf, rig, worldOf } from '../support/rigs.js';
import { expectClose, valueAt } from '../support/scenes.js';

const POSED = { pos: [1, 2, 3], rot: [20, -40, 70], scl: [2, 0.5, 1.5] };
const OTHER = { pos: [-4, 1, 2], rot: [-65, 110, 15], scl: [3, 3, 3] };
const pair = (...commands) => rig(locator('a', POSED), locator('b', OTHER), commands);
const expectSame = (a, b, tolerance = 1e-12) => expectClose(a.toArray(), b.toArray(), tolerance);
const expectTurn = (a, b) => expectClose(Math.abs(a.dot(b)), 1);

test('position, rotation and scale constraints blend their own part by weight, and chain', async () => {
  const scene = await pair();
  const [a, b] = ['a', 'b'].map((id) => partsOf(scene, id));
  for (const type of ['position', 'rotation', 'scale']) {
    await scene.run(
      `select.item a\nselect.item b add\nconstraint.add ${type} name:${type}\nchannel.value 25% {${type}:weight}`,
    );
  }
  await scene.run('channel.value {0 4 0} {position:offset}');
  const { position, rotation, scale } = partsOf(scene, 'a');
  expectSame(position, a.position.lerp(b.position.add(new Vector3(0, 4, 0)), 0.25));
  expectTurn(rotation, a.rotation.slerp(b.rotation, 0.25));
  expectSame(scale, a.scale.lerp(b.scale, 0.25));
});

test.each(['position', 'rotation', 'scale', 'parent', 'aim', 'distance'])(
  'a %s constraint keeps its offset, and is one undo step',
  async (type) => {
    const scene = await pair('channel.value {0.3 0 -0.2} {a:shear}', 'channel.value -2 {a:scl.X}');
    const before = worldOf(scene, 'a');
    await scene.run(`constraint.add ${type} items:{a b} keepOffset:1`);
    expectSame(worldOf(scene, 'a'), before);
    await scene.run('app.undo');
    expect([scene.store.items.size, scene.store.find('a').links.size]).toEqual([2, 0]);
  },
);

test('an aim is what three.js looks along, with any pair of axes', async () => {
  const scene = await pair('constraint.add aim {a b} aim');
  const object = new Object3D();
  object.position.set(...POSED.pos);
  object.lookAt(...OTHER.pos);
  expectTurn(partsOf(scene, 'a').rotation, object.quaternion);
  expectClose(partsOf(scene, 'a').scale.toArray(), POSED.scl);

  const forward = placeOf(scene, 'b').sub(object.position).normalize();
  const up = new Vector3(0, 1, 0)
    .projectOnPlane(forward)
    .normalize()
    .applyAxisAngle(forward, Math.PI / 6);
  const unit = (name) => new Vector3().setComponent('XYZ'.indexOf(name.at(-1)), name[1] ? -1 : 1);
  const names = ['X', 'Y', 'Z', '-X', '-Y', '-Z'];
  for (const [axis, upAxis] of names.flatMap((a) =>
    names.filter((b) => a.at(-1) !== b.at(-1)).map((b) => [a, b]),
  )) {
    await scene.run(
      `channel.value {${axis}} {aim:axis}\nchannel.value {${upAxis}} {aim:upAxis}\nchannel.value 30 {aim:roll}`,
    );
    const { rotation } = partsOf(scene, 'a');
    expectSame(unit(axis).applyQuaternion(rotation), forward);
    expectSame(unit(upAxis).applyQuaternion(rotation), up);
  }
});

test.each(['0 5 0', '0 0 0'])(
  'an aim at %s, where up or the aim has no direction, still gives a rotation',
  async (pos) => {
    const scene = await rig(locator('a'), locator('b', { pos }), 'constraint.add aim {a b}');
    expectClose([worldOf(scene, 'a').determinant(), scene.diagnostics().length], [1, 0]);
  },
);

test.each([
  ['exact', 2, 2],
  ['within', 2, 2],
  ['within', 9, 5],
  ['beyond', 9, 9],
  ['beyond', 2, 5],
])('a distance that is %s %d from 5 is %d', async (mode, distance, expected) => {
  const scene = await rig(
    locator('a', { pos: [3, 4, 1] }),
    locator('b', { pos: [0, 0, 1] }),
    'constraint.add distance {a b} d',
    `channel.value ${mode} {d:mode}`,
    `channel.value ${distance} {d:distance}`,
  );
  expectClose(placeOf(scene, 'a').toArray(), [0.6 * expected, 0.8 * expected, 1]);
});

test('a parent constraint carries, and hands over without a jump', async () => {
  const scene = await pair(
    locator('c', { scl: [1, 2, 3] }),
    moving('b:pos.X', -4, 6),
    moving('c:rot.Y', 0, 120),
    'constraint.add parent {a b c} carry',
    'scene.range 0 1',
  );
  const carried = (by, from, to, start) =>
    worldOf(scene, by, to)
      .multiply(worldOf(scene, by, from).invert())
      .multiply(start);
  const [start, handed] = [worldOf(scene, 'a', 0), worldOf(scene, 'a', 0.5)];
  expectSame(handed, carried('b', 0, 0.5, start));
  await scene.run(
    'select.time 0.5\nconstraint.switch carry\nselect.time 0.75\nconstraint.switch carry -1',
  );
  expectSame(worldOf(scene, 'a', 0.25), carried('b', 0, 0.25, start));
  expectSame(worldOf(scene, 'a', 0.6), carried('c', 0.5, 0.6, handed));
  expectSame(worldOf(scene, 'a', 1), carried('c', 0.5, 0.75, handed));
  await expectExact(scene);
});

test('a wrong selection or a loop is refused, and leaves nothing behind', async () => {
  const scene = await pair('item.parent b a', 'item.create math m');
  await expect(scene.run('constraint.add aim')).rejects.toThrow('nothing is selected');
  await expect(scene.run('constraint.add aim {a}')).rejects.toThrow('and then its target');
  await expect(scene.run('constraint.add aim {a m}')).rejects.toThrow('no place in space');
  await expect(scene.run('constraint.add twoBoneIK {b}')).rejects.toThrow('grandparent');
  await expect(scene.run('constraint.add position {a b}')).rejects.toThrow(/loop.*b:worldMatrix/);
  expect(scene.store.items.size).toBe(3);
});

const limb = (knee, ...more) =>
  rig(
    locator('body', { pos: [1, 0, 0], rot: [10, 20, 30] }),
    locator('hip', { rot: [5, 0, 40] }, 'body'),
    locator('knee', { pos: [0, -3, 0], rot: knee }, 'hip'),
    locator('foot', { pos: [0, -4, 0] }, 'knee'),
    locator('goal'),
    locator('pole', { pos: [2, 1, 9] }),
    more,
  );
const point = fc.tuple(
  ...[0, 1, 2].map(() => fc.integer({ min: -60, max: 60 }).map((n) => n / 10 + 0.01)),
);

test.each([[[0, 0, 0]], [[35, 10, 0]]])(
  'a limb posed at %j reaches as far as it can, with its knee toward the pole',
  async (knee) => {
    const scene = await limb(knee, 'constraint.add twoBoneIK {foot goal pole} ik');
    const check = (target) => {
      scene.channel('goal:pos').set(target);
      const [hip, middle, foot, goal, pole] = ['hip', 'knee', 'foot', 'goal', 'pole'].map((id) =>
        placeOf(scene, id).sub(new Vector3(1, 0, 0)),
      );
      expectSame(foot, goal.clone().clampLength(1, 7), 1e-7);
      expectClose(
        [
          hip.length(),
          middle.length(),
          middle.distanceTo(foot),
          worldOf(scene, 'knee').determinant(),
        ],
        [0, 3, 4, 1],
      );
      const [out, toPole] = [middle, pole].map((vector) => vector.clone().projectOnPlane(goal));
      expectClose(out.dot(toPole), out.length() * toPole.length(), 1e-6);
    };
    fc.assert(fc.property(point, check), { seed: 3, numRuns: 200 });
  },
);

test('a limb without a pole stays as posed, and its weight fades to that pose with its bones whole', async () => {
  const scene = await limb([35, 10, 0]);
  const posed = ['hip', 'knee'].map((id) => worldOf(scene, id));
  await scene.run('constraint.add twoBoneIK {foot} ik');
  ['hip', 'knee'].forEach((id, at) => expectSame(worldOf(scene, id), posed[at], 1e-9));
  await scene.run('channel.value {3 1 2} {foot goal:pos}\nchannel.value 0.4 {ik:weight}');
  expectClose(partsOf(scene, 'knee').scale.toArray(), [1, 1, 1]);
  expectClose(
    placeOf(scene, 'knee').applyMatrix4(worldOf(scene, 'hip').invert()).toArray(),
    [0, -3, 0],
  );
  await scene.run('channel.value 0 {ik:weight}');
  ['hip', 'knee'].forEach((id, at) => expectSame(worldOf(scene, id), posed[at], 1e-9));
});

test('softness eases the reach exponentially, and the solver runs on SIMD too', async () => {
  const scene = await limb(
    [0, 0, 0],
    'constraint.add twoBoneIK {foot goal pole} ik',
    'channel.value 0.5 {ik:softness}',
  );
  for (const [far, reached] of [
    [6, 6],
    [6.75, 7 - 0.5 * Math.exp(-0.5)],
    [8, 7 - 0.5 * Math.exp(-3)],
  ]) {
    scene.channel('goal:pos').set([1, -far, 0]);
    expectClose(placeOf(scene, 'foot').toArray(), [1, -reached, 0], 1e-9);
  }
  const { roots, row } = kernelOf(scene, 'ik', 'lowerOutput');
  expectClose(onSimd(roots, [row]), valueAt(scene, 'ik:lowerOutput'), 1e-4);
});

test('a chain reaches its goal with its bones whole, whatever came before (E1)', async () => {
  const ids = [0, 1, 2, 3, 4, 5, 6].map((at) => `j${at}`);
  const scene = await rig(
    ids.map((id, at) => locator(id, { pos: [0, at && 1, 0] }, ids[at - 1])),
    locator('goal'),
    'constraint.add chainIK {j0 j6 goal}',
  );
  const check = (target) => {
    scene.channel('goal:pos').set(target);
    const points = ids.map((id) => placeOf(scene, id));
    expectSame(points[6], new Vector3(...target).clampLength(0, 6), 1e-5);
    expectClose(
      points.slice(1).map((next, at) => next.distanceTo(points[at])),
      [1, 1, 1, 1, 1, 1],
    );
  };
  fc.assert(fc.property(point, check), {
    seed: 4,
    numRuns: 100,
    examples: [[[0, 3, 0]], [[0, -2, 0]], [[0, 0, 0]]],
  });
});

test('a particle constraint rides one particle', async () => {
  const scene = await simulation(
    {},
    burst(5, { speed: 2 }),
    item('particleConstraint', 'ride', { particles: 'sim:particles', id: 3 }),
  );
  expectClose(
    valueAt(scene, 'ride:matrixOutput', 0.5).slice(12, 15),
    particlesAt(scene, 0.5)[3].pos,
  );
  await scene.run('channel.value 5 {ride:id}');
  expect(valueAt(scene, 'ride:isAlive')).toBe(false);
});

test('the stack, the switches and the overrides of a locator act in their stated order', async () => {
  const scene = await pair(
    'item.parent a b',
    'transform.add pre a before',
    'transform.add post a after',
    'transform.add post a last',
    'channel.value 30 {before:rot.X}',
    'channel.value 2 {after:scl.Y}',
    'channel.value 5 {last:pos.Y}',
  );
  const turn = (angles) =>
    new Quaternion().setFromEuler(new Euler(...angles.map((x) => (x * Math.PI) / 180), 'YXZ'));
  const matrix = ({ pos = [0, 0, 0], rot = [0, 0, 0], scl = [1, 1, 1] }) =>
    new Matrix4().compose(new Vector3(...pos), turn(rot), new Vector3(...scl));
  const local = [{ pos: [0, 5, 0] }, { scl: [1, 2, 1] }, POSED, { rot: [30, 0, 0] }]
    .map(matrix)
    .reduce((a, b) => a.multiply(b));
  expectSame(worldOf(scene, 'a'), matrix(OTHER).multiply(local));
  for (const part of ['Pos', 'Rot', 'Scl']) {
    await scene.run(`channel.value 0 {a:inherit${part}}`);
    const carried = part === 'Pos' ? local : matrix(OTHER).multiply(local);
    expectSame(
      worldOf(scene, 'a'),
      matrix({ ...OTHER, [part.toLowerCase()]: undefined })
        .multiply(local)
        .copyPosition(carried),
    );
    await scene.run('app.undo');
  }
  await scene.run(
    [
      ...locator('c', { pos: [7, 8, 9], scl: [4, 5, 6] }).flat(),
      'channel.link add {c:pos} {a:wposMatrix}',
      'channel.link add {b:worldMatrix} {a:wrotMatrix}',
      'channel.link add {c:scl} {a:wsclMatrix}',
    ].join('\n'),
  );
  expectSame(worldOf(scene, 'a'), matrix({ pos: [7, 8, 9], rot: OTHER.rot, scl: [4, 5, 6] }));
});

test('zeroing and parenting move nothing, and a place in the world can be set through all of it', async () => {
  const scene = await pair('channel.value {1 0 2} {a:pivot}', 'channel.value {0.2 0 0} {a:shear}');
  const before = worldOf(scene, 'a');
  await scene.run('transform.zero {a}');
  expect(['pos', 'rot', 'scl'].map((path) => valueAt(scene, `a:${path}`))).toEqual([
    [0, 0, 0],
    [0, 0, 0],
    [1, 1, 1],
  ]);
  expectSame(worldOf(scene, 'a'), before);
  await scene.run('channel.value 0 {a:inheritScl}\nitem.parent a b inPlace:1');
  expectSame(worldOf(scene, 'a'), before);
  await scene.run('item.worldPosition {5 6 7} a\nitem.worldRotation {10 20 30} a');
  expectClose(
    [await scene.run('item.worldPosition ? a'), await scene.run('item.worldRotation ? a')].flat(),
    [5, 6, 7, 10, 20, 30],
  );
});

test.each([
  ['a sheared parent', ['channel.value {0.4 0 0.3} {p:shear}', moving('p:scl.X', 1, 3)]],
  ['a mirrored parent and child', ['channel.value {1 -2 1} {p:scl}', 'channel.value -1 {a:scl.Z}']],
  [
    'a parent that scales through nothing',
    [moving('p:scl.Y', 1, -1), 'channel.value 0 {a:inheritScl}'],
  ],
])('constraints export exactly under %s', async (_, commands) => {
  const scene = await pair(
    locator('p'),
    locator('tip', { pos: [0, 1, 0] }, 'a'),
    'item.parent a p',
    moving('b:pos.Z', 2, -5),
    moving('p:rot.Z', 0, 50),
    commands,
    'constraint.add aim {a b}',
    'scene.range 0 1',
  );
  await expectExact(scene);
});

test('a plain constraint exports with no helper, and bakes to keys that need none', async () => {
  const scene = await limb(
    [20, 0, 0],
    moving('goal:pos', '3 -4 0', '-2 -3 2', '0 3 -4'),
    'constraint.add twoBoneIK {foot goal pole} ik',
    'scene.range 0 1',
  );
  expect((await expectExact(scene)).nodes).toHaveLength(6);
  const frames = [0, 5, 13, 24].map((frame) => frame / 24);
  const before = frames.map((time) => worldOf(scene, 'foot', time));
  await scene.run('item.bake {hip knee}\nitem.delete ik');
  frames.forEach((time, at) => expectSame(worldOf(scene, 'foot', time), before[at], 1e-9));
});
