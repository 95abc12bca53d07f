import fc from 'fast-check';
import { Euler, Matrix4, Quaternion } from 'three';
import { expect, test } from 'vitest';
import { build, expectClose, openItems, valueAt } from '../support/scenes.js';

const number = fc.noBias(fc.integer({ min: -400, max: 400 })).map((x) => (x || 1) / 97);
const triple = fc.tuple(number, number, number);
const pose = fc.record({
  pos: triple,
  rot: triple,
  scl: triple,
  pivot: triple,
  shear: triple,
  orient: fc
    .tuple(number, number, number, number)
    .map((parts) => new Quaternion(...parts).normalize().toArray()),
  rotOrder: fc.constantFrom('XYZ', 'XZY', 'YXZ', 'YZX', 'ZXY', 'ZYX'),
});

function matrixOf({ pos, rot, scl, pivot, shear: [xy, xz, yz], orient, rotOrder }) {
  return [
    new Matrix4().makeTranslation(...pos),
    new Matrix4().makeTranslation(...pivot),
    new Matrix4().makeRotationFromQuaternion(new Quaternion(...orient)),
    new Matrix4().makeRotationFromEuler(new Euler(...rot, [...rotOrder].reverse().join(''))),
    new Matrix4().set(1, xy, xz, 0, 0, 1, yz, 0, 0, 0, 1, 0, 0, 0, 0, 1),
    new Matrix4().makeScale(...scl),
    new Matrix4().makeTranslation(...pivot.map((x) => -x)),
  ].reduce((product, factor) => product.multiply(factor));
}

const forPoses = (check) =>
  fc.assert(fc.asyncProperty(pose, pose, check), { seed: 3, numRuns: 100 });

test('the transform is T · T(pivot) · Q · R · Shear · S · T(−pivot), under the parent', () =>
  forPoses(async (outer, inner) => {
    const scene = await openItems([
      { id: 'child', type: 'mesh', parent: 'parent', values: inner },
      { id: 'parent', type: 'locator', values: outer },
    ]);
    expectClose(valueAt(scene, 'child:localMatrix'), matrixOf(inner).toArray());
    expectClose(
      valueAt(scene, 'child:worldMatrix'),
      matrixOf(outer).multiply(matrixOf(inner)).toArray(),
      1e-10,
    );
  }));

test('parenting in place keeps the world matrix, mirrored or sheared', () =>
  forPoses(async (outer, inner) => {
    const scene = await openItems([
      { id: 'child', type: 'locator', values: inner },
      { id: 'parent', type: 'locator', values: outer },
    ]);
    for (const command of [
      'item.parent child parent inPlace:1',
      'item.delete item:parent child:0',
    ]) {
      await scene.run(command);
      expectClose(valueAt(scene, 'child:worldMatrix'), matrixOf(inner).toArray(), 1e-6);
    }
  }));

test('hiding an item hides its children', async () => {
  const scene = await build('item.create locator a\nitem.create mesh b\nitem.parent b a');
  expect(valueAt(scene, 'b:worldVisible')).toBe(true);
  await scene.run('channel.value off channel:{a:visible}');
  expect(valueAt(scene, 'b:worldVisible')).toBe(false);
});
