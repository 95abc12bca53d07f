import fc from 'fast-check';
import { Matrix4, Quaternion, Vector3 } from 'three';
import { expect, test } from 'vitest';
import {
  movedBy,
  orientedBy,
  rotationChannelOf,
  turnedBy,
} from '../../src/editor/viewport/posing.ts';
import { item } from '../support/particles.js';
import { rig } from '../support/rigs.js';

const triple = (low, high) =>
  fc.array(fc.integer({ min: low, max: high }), { minLength: 3, maxLength: 3 });
const ORDERS = ['XYZ', 'XZY', 'YXZ', 'YZX', 'ZXY', 'ZYX'];

async function posed(outer, inner, rotOrder, size) {
  const scene = await rig(
    item('locator', 'arm', { rot: outer.join(' '), scl: `${size} 2 2`, pos: '1 2 3' }),
    item('locator', 'hand', { rot: inner.join(' '), rotOrder, pos: '0 1 0' }),
    'item.parent hand arm',
  );
  const get = (path) => scene.channel(`hand:${path}`).get();
  return {
    get,
    set: (path, value) => scene.channel(`hand:${path}`).set(value),
    world: () => new Matrix4().fromArray(get('worldMatrix')),
  };
}

test('a handle moves and turns an item in the world as three.js would, under a mirrored parent too', async () => {
  const check = async (outer, inner, order, size, [x, y, z], degrees) => {
    const { get, set, world } = await posed(outer, inner, order, size);
    const [offset, before] = [new Vector3(x, y, z), world()];
    const turn = new Quaternion().setFromAxisAngle(
      new Vector3(x, y, 7).normalize(),
      (degrees * Math.PI) / 180,
    );
    set('pos', movedBy(get, offset));
    set('rot', turnedBy(get, turn, get('rot')));
    const expected = new Matrix4().makeRotationFromQuaternion(turn).multiply(before);
    expected.setPosition(offset.add(new Vector3().setFromMatrixPosition(before)));
    world().elements.forEach((value, at) => expect(value).toBeCloseTo(expected.elements[at], 6));
  };
  await fc.assert(
    fc.asyncProperty(
      triple(-180, 180),
      triple(-180, 180),
      fc.constantFrom(...ORDERS),
      fc.constantFrom(2, -2),
      triple(-5, 5),
      fc.integer({ min: -170, max: 170 }),
      check,
    ),
    { seed: 8, numRuns: 40 },
  );
});

test('a turn can go to orient instead, whatever rot holds, and keeps to the side of the last value', async () => {
  const check = async (outer, inner, order, size, [x, y, z], degrees) => {
    const { get, set, world } = await posed(outer, inner, order, size);
    set('orient', new Quaternion(x, y, z, -3).normalize().toArray());
    const [before, old] = [world(), get('orient')];
    const turn = new Quaternion().setFromAxisAngle(
      new Vector3(y, z, 7).normalize(),
      (degrees * Math.PI) / 180,
    );
    set('orient', orientedBy(get, turn, old));
    const expected = new Matrix4()
      .makeRotationFromQuaternion(turn)
      .multiply(before)
      .copyPosition(before);
    world().elements.forEach((value, at) => expect(value).toBeCloseTo(expected.elements[at], 6));
    expect(new Quaternion(...old).dot(new Quaternion(...get('orient')))).toBeGreaterThan(0);
  };
  await fc.assert(
    fc.asyncProperty(
      triple(-180, 180),
      triple(-180, 180),
      fc.constantFrom(...ORDERS),
      fc.constantFrom(2, -2),
      triple(-5, 5),
      fc.integer({ min: -170, max: 170 }),
      check,
    ),
    { seed: 8, numRuns: 40 },
  );
});

test('a turn goes to the channel whose keys play, or else to one that an action has keys on', () => {
  const curves = (...paths) => new Map(paths.map((path) => [path, [{ time: 0 }]]));
  const actions = new Map([['walk', curves('pos.X', 'orient')]]);
  const items = [
    { keys: curves() },
    { keys: curves('orient') },
    { keys: curves(), actions },
    { keys: curves('rot.Y'), actions },
  ];
  expect(items.map(rotationChannelOf)).toEqual(['rot', 'orient', 'orient', 'rot']);
});

test.each([0, 1, 2])(
  'turning on about axis %i counts whole turns, and never flips',
  async (axis) => {
    const { get } = await posed([0, 0, 0], [0, 0, 0], 'ZXY', 2);
    let angles = [0, 0, 0];
    for (let step = 1; step <= 20; step++)
      angles = turnedBy(
        get,
        new Quaternion().setFromAxisAngle(new Vector3().setComponent(axis, 1), step / 2),
        angles,
      );
    angles.forEach((angle, at) => expect(angle).toBeCloseTo(at === axis ? 10 : 0, 6));
  },
);
