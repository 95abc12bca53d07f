import { expect, test } from 'vitest';
import { invoke } from '../../src/commands/syntax/parse.ts';
import { model } from '../support/meshes.js';
import { build, valueAt } from '../support/scenes.js';

const selectionOf = async (scene) => [
  await scene.run('select.item ?'),
  await scene.run('select.type ?'),
  await scene.run('select.element ? type:polygon item:mesh'),
];

test('undo brings back what was selected before each step, and redo what was after it', async () => {
  const scene = await model('cube');
  const steps = [
    ['select.element {0 2} type:polygon item:mesh', 'mesh.operate extrude'],
    ['select.element {1 7}', 'mesh.operate subdivide'],
    [
      'select.element 3',
      '# Command Block Begin: Two\nmesh.delete\nselect.element 0\nmesh.tag a\n# Command Block End: Two',
    ],
    ['select.type item\nselect.item n0', 'item.duplicate'],
  ];
  const seen = [];
  for (const [select, edit] of steps) {
    await scene.run(select);
    const before = await selectionOf(scene);
    await scene.run(edit);
    seen.push({ before, after: await selectionOf(scene) });
  }
  expect(seen[0].before).toEqual([['mesh'], 'polygon', [0, 2]]);
  await scene.run('select.drop item');
  for (const { before } of seen.toReversed()) {
    await scene.run('app.undo');
    expect(await selectionOf(scene)).toEqual(before);
  }
  for (const { after } of seen) {
    await scene.run('app.redo');
    expect(await selectionOf(scene)).toEqual(after);
  }
});

test('redo selects a new item that was selected after it was made', async () => {
  const scene = await build(
    'item.create locator a\nselect.item a\nitem.create locator b\nselect.item b',
  );
  await scene.run('app.undo');
  expect(await scene.run('select.item ?')).toEqual(['a']);
  await scene.run('app.redo');
  expect(await scene.run('select.item ?')).toEqual(['b']);
});

test('a cancelled gesture leaves no step, and what could be redone still can', async () => {
  const scene = await build('item.create locator a\nchannel.value 7 {a:pos.Y}\napp.undo');
  const { past, future } = scene.history.state;
  const options = { step: 'Move', gesture: {}, refires: true };
  for (const value of [1, 2])
    await scene.perform([invoke('channel.value', { value, channel: 'a:pos.X' })], options);
  await scene.perform([], options);
  expect(scene.history.state.past).toBe(past);
  expect(scene.history.state.future).toBe(future);
  await scene.run('app.redo');
  expect(valueAt(scene, 'a:pos')).toEqual([0, 7, 0]);
});
