import fc from 'fast-check';
import { Matrix4, Quaternion, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { commandRegistry } from '../../src/commands/define-command.ts';
import { channel, defineNode } from '../../src/kit.ts';
import { requireType } from '../../src/kit/registry.ts';
import { item } from '../support/particles.js';
import { build, expectClose, valueAt } from '../support/scenes.js';

const { values } = commandRegistry
  .require('constraint.add')
  .menu.find(({ label }) => label === 'Aim');
const FROM_MENU = `constraint.add aim {a b} aim axis:${values.axis}`;
const pair = (type, rot, pos) => `${item(type, 'a', { rot })}\n${item('locator', 'b', { pos })}`;
const worldOf = (scene) => new Matrix4().fromArray(valueAt(scene, 'a:worldMatrix'));

test.each(['3 0 0', '-3 0 0', '0 3 0', '0 -3 0', '0 0 3', '0 0 -3'])(
  'an item that points an axis at %s already does not turn when the menu aims it there',
  async (pos) => {
    const scene = await build(pair('locator', '90 0 180', pos));
    const before = worldOf(scene).elements;
    await scene.run(FROM_MENU);
    expectClose(worldOf(scene).elements, before, 1e-9);
  },
);

test('the nearest axis aims, and the item turns by less than a right angle', async () => {
  const triple = (max) => fc.array(fc.integer({ min: -max, max }), { minLength: 3, maxLength: 3 });
  async function check(rot, pos) {
    const scene = await build(pair('locator', rot.join(' '), pos.join(' ')));
    const before = worldOf(scene);
    await scene.run(FROM_MENU);
    const [old, now] = [before, worldOf(scene)].map((matrix) =>
      new Vector3(...pos).transformDirection(matrix.clone().invert()).toArray(),
    );
    expectClose(
      Math.abs(old[now.findIndex((x) => Math.abs(x) > 1 - 1e-9)]),
      Math.max(...old.map(Math.abs)),
      1e-8,
    );
    const [from, to] = [before, worldOf(scene)].map((matrix) =>
      new Quaternion().setFromRotationMatrix(matrix),
    );
    expect(from.angleTo(to)).toBeLessThan(Math.PI / 2);
  }
  const target = triple(9).filter((pos) => pos.some(Boolean));
  await fc.assert(fc.asyncProperty(triple(180), target, check), { seed: 6, numRuns: 30 });
});

test.each([
  ['locator', 'constraint.add aim {a b} aim', 'Z'],
  ['locator', 'constraint.add aim {a b} aim axis:-Y', '-Y'],
  ['camera', FROM_MENU, '-Z'],
])('a %s under "%s" aims %s', async (type, command, axis) => {
  const scene = await build(`${pair(type, '0 0 0', '3 0 0')}\n${command}`);
  expect(valueAt(scene, 'aim:axis')).toBe(axis);
  await expect(scene.run('constraint.add position {a b} axis:X')).rejects.toThrow('only an aim');
});

test("a plug-in's type that draws a spot light is aimed along −Z, as the built-in one is", async () => {
  const draws = { kind: 'light', shape: 'spot' };
  const inputs = { innerAngle: channel.angle('Its core.'), outerAngle: channel.angle('Its edge.') };
  const declaration = { label: 'Torch', category: 'Lights', help: 'A torch.', draws, inputs };
  defineNode({ ...declaration, type: 'torch', extends: requireType('pointLight') });
  const scene = await build(`${pair('torch', '0 0 0', '3 0 4')}\nconstraint.add aim {a b}`);
  expectClose(worldOf(scene).elements.slice(8, 11), [-0.6, 0, -0.8], 1e-9);
});
