import { expect, test } from 'vitest';
import { invoke } from '../../src/commands/syntax/parse.ts';
import { argument, defineCommand } from '../../src/kit.ts';
import { build, textOf, valueAt } from '../support/scenes.js';

const EDITS = [
  'item.create locator a',
  'item.create mesh b',
  'item.create mesh c',
  'item.create math m',
  'channel.value {1 2 3} channel:{a:pos}',
  'item.parent b a inPlace:1',
  'item.parent c a 0',
  'channel.create lift distance item:b',
  'channel.key 1 2 {b:lift}',
  'channel.link add {b:lift} {m:input1}',
  'item.name Body item:b',
  'schematic.move b 10 20',
  'scene.range 1 9 30',
  'channel.reset {a:pos}',
  'item.delete item:a',
];

test('undo and redo pass through every state exactly', async () => {
  const scene = await build();
  const states = [await textOf(scene)];
  const after = async (command) => (await scene.run(command), textOf(scene));
  for (const edit of EDITS) states.push(await after(edit));
  expect(new Set(states).size).toBe(states.length);
  for (const state of states.toReversed().slice(1)) expect(await after('app.undo')).toBe(state);
  for (const state of states.slice(1)) expect(await after('app.redo')).toBe(state);
});

test('a run that fails leaves the scene, the time and the history as they were', async () => {
  const scene = await build('item.create locator a\nitem.create locator b\napp.undo');
  const before = await textOf(scene);
  await expect(scene.run('app.undo\nitem.create math\nselect.time 3\nnonsense')).rejects.toThrow(
    'line 4',
  );
  expect([await textOf(scene), scene.time]).toEqual([before, 0]);
  await scene.run('app.redo');
  expect(valueAt(scene, 'b:pos.X')).toBe(0);
});

test('a drag is one step, and a query or a change of time is none', async () => {
  const scene = await build('item.create locator a');
  const gesture = {};
  for (const value of [1, 2, 3]) {
    await scene.perform([invoke('channel.value', { value, channel: 'a:pos.X' })], {
      step: 'Drag',
      gesture,
    });
  }
  await scene.run('select.time 1\nchannel.value ? channel:{a:pos.X}\napp.undo');
  expect(valueAt(scene, 'a:pos.X')).toBe(0);
  await scene.run('app.redo');
  expect(valueAt(scene, 'a:pos.X')).toBe(3);
});

test("a plug-in's command is one step, however many it runs", async () => {
  defineCommand({
    name: 'row.create',
    help: 'Adds locators.',
    example: 'row.create 3',
    args: { count: argument.number('How many.') },
    run: async ({ count }, { run }) => void (await run('item.create locator\n'.repeat(count))),
  });
  const scene = await build('row.create 3');
  expect(scene.store.items.size).toBe(3);
  await scene.run('app.undo');
  expect(scene.store.items.size).toBe(0);
});

test('undoing a step that left the selection alone leaves it alone too', async () => {
  const scene = await build('item.create math a\nitem.create math b\nselect.item a set');
  await scene.run('channel.value 1 channel:{a:input1}\nselect.item b set\napp.undo');
  expect(scene.selection.ids).toEqual(['b']);
  await scene.run('app.redo');
  expect(scene.selection.ids).toEqual(['b']);
});
