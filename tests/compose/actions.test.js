import { expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { expectValid, play } from '../support/gltf.js';
import { item, key } from '../support/particles.js';
import { expectExact, locator, reopened, rig } from '../support/rigs.js';
import { expectClose, open, valueAt } from '../support/scenes.js';

const ramp = (channel, end, value) => [key(channel, 0, 0), key(channel, end, value)];
const dancer = (...more) =>
  rig(
    locator('a', { pos: [7, 8, 9] }),
    locator('b'),
    'channel.link add {a:pos.X} {b:pos.Z}',
    'action.create walk',
    ramp('a:pos.X', 1, 2),
    'action.create jump',
    ramp('a:pos.X', 2, -4),
    ramp('a:pos.Y', 2, 6),
    more,
  );

test('one action plays at a time, over the scene, and is saved', async () => {
  const scene = await dancer('action.activate', ramp('a:pos.Z', 1, 10), ramp('a:pos.X', 1, 100));
  for (const [action, expected] of [
    ['', [50, 8, 5]],
    ['walk', [1, 8, 5]],
    ['jump', [-1, 1.5, 5]],
  ]) {
    await scene.run(`action.activate {${action}}`);
    for (const copy of [scene, await reopened(scene)])
      expectClose(valueAt(copy, 'a:pos', 0.5), expected);
  }
  await scene.run('item.delete jump');
  expectClose(valueAt(await reopened(scene), 'a:pos', 0.5), [50, 8, 5]);
  await scene.run('app.undo');
  expectClose(valueAt(scene, 'b:pos.Z', 0.5), -1);
});

test("the scene's keys can move into an action", async () => {
  const scene = await rig(locator('a'), ramp('a:pos.X', 1, 2), 'action.create go fromScene:1');
  expect(valueAt(scene, 'a:pos.X', 1)).toBe(2);
  await scene.run('action.activate');
  expect(valueAt(scene, 'a:pos.X', 1)).toBe(0);
});

test('each action exports as a clip of its name and length, and comes back as that action', async () => {
  const scene = await dancer();
  const { json } = await expectExact(scene);
  const lengthOf = ({ samplers }) => json.accessors[samplers[0].input].max[0];
  expect(json.animations.map((clip) => [clip.name, lengthOf(clip)])).toEqual([
    ['jump', 2],
    ['walk', 1],
  ]);

  const copy = await open((await exportScene(scene, 'out.glb')).bytes);
  expect([await copy.run('action.activate ?'), copy.warnings]).toEqual([['jump'], []]);
  await copy.run('action.activate walk');
  expectClose([valueAt(copy, 'a:pos', 0.5), valueAt(copy, 'b:pos.Z')].flat(), [1, 8, 9, 1], 1e-6);
});

test.each([
  ['moves by itself', [item('oscillator', 'o'), 'channel.link add {o:output} {b:pos.X}']],
  [
    'swings on after its keys',
    [item('spring', 's', { input: 'a:pos.X' }), 'channel.link add {s:output} {b:pos.X}'],
  ],
])('a scene that %s exports a clip of all of it first', async (_, commands) => {
  const { json } = await expectExact(
    await dancer(
      commands,
      'curve.ends {a:pos.Y} after:oscillate',
      'curve.ends {a:pos.Y} after:constant',
    ),
  );
  expect(json.animations.map(({ name }) => name)).toEqual(['Scene', 'jump', 'walk']);
});

test('an action that only holds a pose exports, and so does one that repeats', async () => {
  const scene = await dancer(
    'curve.ends {a:pos.X} after:oscillate',
    'action.create sit',
    key('a:pos.Y', 0, 1),
  );
  await expectExact(scene);
  await scene.run('action.activate jump');
  await expectExact(scene);
});

test('setup mode shows and edits the rest pose, which posing leaves alone, and which is not exported', async () => {
  const scene = await rig(
    locator('a', { pos: [1, 2, 3] }),
    ramp('a:rot.X', 1, 90),
    item('time', 't'),
    'select.time 1',
    'action.setup 1',
    'channel.value 5 {a:pos.X}',
  );
  const now = (copy = scene) =>
    ['a:pos', 'a:rot.X', 't:time'].flatMap((channel) => valueAt(copy, channel, 1));
  expect(now()).toEqual([5, 2, 3, 0, 0]);
  await expect(scene.run('channel.key channel:{a:pos}')).rejects.toThrow('setup mode');
  const { bytes } = await exportScene(scene, 'out.glb');
  await expectValid(bytes);
  expect((await play(bytes)).json.animations).toHaveLength(1);

  await scene.run('action.setup 0\nchannel.value {0 0 0} {a:pos}');
  const copy = await reopened(scene);
  expect(now(copy)).toEqual([0, 0, 0, Math.PI / 2, 1]);
  await copy.run('action.setup 1');
  expect(now(copy)).toEqual([5, 2, 3, 0, 0]);
  await scene.run('action.rest restore {a}');
  expect(now()).toEqual([5, 2, 3, Math.PI / 2, 1]);
});

test('an edit covers the keys until it is keyed or thrown away', async () => {
  const scene = await dancer('select.time 1', 'edit.value 3 {a:pos.X}');
  expect([0, 2].map((time) => valueAt(scene, 'b:pos.Z', time))).toEqual([3, 3]);
  expect(valueAt(await reopened(scene), 'a:pos.X')).toBe(3);
  await scene.run('edit.discard');
  expect(valueAt(scene, 'a:pos.X', 1)).toBe(-2);
  await scene.run('app.undo\nedit.apply');
  expect([0, 1, 2].map((time) => valueAt(scene, 'a:pos.X', time))).toEqual([0, 3, -4]);
  await scene.run('action.activate walk');
  expect(valueAt(scene, 'a:pos.X', 1)).toBe(2);
});

test('a driven channel bakes to keys with the same value on each frame', async () => {
  const scene = await rig(
    item('oscillator', 'o'),
    locator('a', { 'rot.Y': 'o:output' }),
    'scene.range 0 1',
    'channel.bake {a:rot.Y}',
    'item.delete o',
  );
  for (let frame = 0; frame <= 24; frame++)
    expectClose(valueAt(scene, 'a:rot.Y', frame / 24), Math.sin((2 * Math.PI * frame) / 24));
  await expect(scene.run('channel.bake {a:rot.Y} end:1e9')).rejects.toThrow('limit');
});
