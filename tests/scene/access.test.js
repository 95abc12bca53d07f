import { expect, test } from 'vitest';
import { build } from '../support/scenes.js';

test('items and links are read by type, and stay current', async () => {
  const scene = await build('item.create time clock');
  const [top, camera] = [
    await scene.command('item.create', { type: 'locator', name: 'a "b" }' }),
    await scene.command('item.create', { type: 'camera' }),
  ].map((id) => scene.item(id));
  await scene.command('item.parent', { item: camera, parent: top });
  await scene.command('item.channel', { name: 'rot', value: [0, 180, 0], item: top });
  await scene.run(
    'channel.link add clock:time camera:pos.X\nitem.name Eye camera\nselect.item Eye',
  );
  expect([
    camera.name,
    camera.parent.id,
    top.children.map(String),
    scene.selected().map(String),
  ]).toEqual(['Eye', 'a "b" }', ['camera'], ['camera']]);
  expect(scene.items('locator').map(({ type }) => type)).toEqual(['locator', 'camera']);
  expect(top.channel('rot.Y').get()).toBe(Math.PI);
  expect(camera.channels).toContainEqual({ name: 'worldMatrix', type: 'matrix', role: 'output' });
  expect([scene.links('clock'), scene.links(top)]).toEqual([
    [{ from: 'clock:time', to: 'camera:pos.X' }],
    [],
  ]);
  await scene.run('item.delete');
  expect(camera.exists).toBe(false);
  expect(() => camera.name).toThrow('no longer in the scene');
});

test('listeners hear what has lasted, and one that throws stops nothing', async () => {
  const [scene, heard] = [await build('item.create locator a'), []];
  const stops = ['change', 'time', 'selection'].map((name) =>
    scene.on(name, (event) => heard.push([name, event])),
  );
  scene.on('time', () => JSON.parse('{'));
  await scene.run('item.create math b\nitem.name A a\nselect.item b\nselect.time 2');
  await scene.run('item.create math c\nselect.time 3\nnonsense').catch(() => undefined);
  await scene.run('app.undo\napp.undo');
  stops.forEach((stop) => stop());
  await scene.run('app.redo');
  expect(heard).toEqual([
    ['change', { added: ['b'], removed: [], changed: ['a'] }],
    ['time', 2],
    ['selection', ['b']],
    ['change', { added: [], removed: ['b'], changed: ['a'] }],
    ['selection', []],
  ]);
  expect(scene.warnings).toEqual([expect.stringContaining('a listener for time failed')]);
});

test('commands and blocks are heard as they begin and end', async () => {
  const [scene, heard] = [await build(), []];
  scene.on('command', ({ phase, text, depth, error }) =>
    heard.push([phase, text, depth, error].join()),
  );
  await scene
    .block('Both', () => scene.run('item.create math\nitem.delete x'))
    .catch(() => undefined);
  expect(heard).toEqual([
    'begin,Both,0,',
    'begin,item.create type:math,1,',
    'end,item.create type:math,1,',
    'begin,item.delete item:x,1,',
    'end,item.delete item:x,1,there is no item "x"',
    'end,Both,0,line 2: item.delete: there is no item "x"',
  ]);
});
