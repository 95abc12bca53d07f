import { expect, test } from 'vitest';
import { channel, defineNode } from '../../src/kit.ts';
import { build, bytesOf, expectClose, open, textOf, valueAt } from '../support/scenes.js';

const create = (name, type) =>
  `channel.create ${name} ${type} item:a${type === 'choice' ? ' options:{x y z}' : ''}`;
const linked = (from, value, to) =>
  build(`
    item.create locator a
    ${create('from', from)}
    ${create('to', to)}
    ${value ? `channel.value {${value}} channel:{a:from}` : ''}
    channel.link add {a:from} {a:to}`);
const TURNED = [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0];

test.each([
  ['float', '2.5', 'integer', 3],
  ['float', '-0.2', 'boolean', true],
  ['boolean', 'on', 'distance', 1],
  ['angle', '180', 'float', Math.PI],
  ['percent', '25%', 'time', 0.25],
  ['integer', '9', 'choice', 'z'],
  ['choice', 'y', 'float', 1],
  ['choice', 'y', 'string', 'y'],
  ['vector', '1 2 3', 'string', '1 2 3'],
  ['float', '2', 'color', [2, 2, 2]],
  ['color', '1 2 3', 'vector', [1, 2, 3]],
  ['matrix', [...TURNED, 4, 5, 6, 1].join(' '), 'vector', [4, 5, 6]],
])('a %s of %s arrives at a %s', async (from, value, to, expected) => {
  expect(valueAt(await linked(from, value, to), 'a:to')).toEqual(expected);
});

test('rotations pass between matrices and quaternions', async () => {
  const [quaternion, matrix] = [
    [0, 0, Math.SQRT1_2, Math.SQRT1_2],
    [...TURNED, 0, 0, 0, 1],
  ];
  expectClose(valueAt(await linked('matrix', matrix.join(' '), 'quaternion'), 'a:to'), quaternion);
  expectClose(valueAt(await linked('quaternion', quaternion.join(' '), 'matrix'), 'a:to'), matrix);
});

test.each([
  ['string', 'float'],
  ['matrix', 'float'],
  ['vector', 'float'],
  ['float', 'quaternion'],
  ['geometry', 'material'],
  ['float', 'item'],
])('a link from a %s to a %s is refused, naming both', async (from, to) => {
  await expect(linked(from, '', to)).rejects.toThrow(
    `a:from to a:to: there is no conversion from ${from} to ${to}`,
  );
});

test('a link to a component wins over the link to its vector', async () => {
  const scene = await build(`
    item.create locator a
    channel.value {1 2 3} channel:{a:pivot}
    channel.link add {a:pivot} {a:pos}
    channel.link add {a:pivot.Z} {a:pos.X}`);
  expect(valueAt(scene, 'a:pos')).toEqual([3, 2, 3]);
});

test('add appends to an ordered input, and replace starts it again', async () => {
  const scene = await build(`
    item.create mesh a
    item.create material red
    item.create material blue
    channel.link add {blue:material} {a:partMaterials}
    channel.link add {red:material} {a:partMaterials}`);
  expect(valueAt(scene, 'a:partMaterials')).toEqual(['blue', 'red']);
  await scene.run('channel.link replace {red:material} {a:partMaterials}');
  expect(valueAt(scene, 'a:partMaterials')).toEqual(['red']);
});

test.each(['__proto__', 'constructor', 'Größe (m)', '<b>"x"'])(
  '%s is a name like any other',
  async (name) => {
    const scene = await build(`
    item.create locator {${name}}
    channel.create {${name}} float item:{${name}}
    channel.value 4 channel:{${name}:${name}}
    channel.link add {${name}:${name}} {${name}:pos.X}`);
    expect(valueAt(await open(bytesOf(await textOf(scene))), `${name}:pos.X`)).toBe(4);
  },
);

test('deleting a user channel takes its links, and undo brings both back', async () => {
  const scene = await linked('float', '2', 'float');
  await scene.run('channel.delete {a:from}');
  expect([valueAt(scene, 'a:to'), scene.diagnostics()]).toEqual([0, []]);
  await scene.run('app.undo');
  expect(valueAt(scene, 'a:to')).toBe(2);
});

test('a faulty declaration is refused, with its type named', () => {
  const node = { label: 'Odd', category: 'Math', help: 'Faulty.' };
  expect(() => defineNode({ ...node, type: 'math' })).toThrow(/math.*already defined/);
  expect(() => defineNode({ ...node, type: 'odd', outputs: { x: channel.float('X.') } })).toThrow(
    /odd.*compute/,
  );
});
