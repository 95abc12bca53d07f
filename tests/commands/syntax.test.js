import { expect, test } from 'vitest';
import { build, expectClose, valueAt } from '../support/scenes.js';

test.each([
  ['pos.X', '[25 cm]', 0.25],
  ['pos.X', '[1/4 in]', 0.00635],
  ['pos.X', '[5 ft 6 in]', 1.6764],
  ['pos.X', '[1 m - 2*5 cm]', 0.9],
  ['pos.X', '[-2^2]', -4],
  ['pos.X', '"1e-3"', 0.001],
  ['rot.Y', '[360/7]', (2 * Math.PI) / 7],
  ['rot.Y', '[pi rad]', Math.PI],
  ['scl.Z', '[50%]', 0.5],
  ['pos', '{1 [20 mm] -3}', [1, 0.02, -3]],
  ['rot', '{90, 0, 180}', [Math.PI / 2, 0, Math.PI]],
])('%s takes %s', async (channel, text, expected) => {
  const scene = await build(`item.create locator a\nchannel.value ${text} channel:{a:${channel}}`);
  expectClose(valueAt(scene, `a:${channel}`), expected);
});

test('arguments go by position or by name, in any order and letter case', async () => {
  const scene = await build('item.create name:"the ""big"" one: 2" type:Locator');
  await scene.run('Channel.Value channel:{the "big" one: 2:POS.x} 3');
  expect(valueAt(scene, 'the "big" one: 2:pos.X')).toBe(3);
});

test('a name is found however its accents are encoded', async () => {
  const scene = await build('item.create math Wu\u0308rfel');
  expect(valueAt(scene, 'W\u00fcrfel:output')).toBe(0);
});

test('a query answers in degrees, and a run gives its last answer', async () => {
  const scene = await build('item.create locator a\nchannel.value 30 channel:{a:rot.X}');
  expect(await scene.run('select.time [12 f]\nchannel.value ? channel:{a:rot}\n# done')).toEqual([
    30, 0, 0,
  ]);
  expect(await scene.run('select.time ?')).toBe(0.5);
  expect(await scene.run('item.name {?} item:a\nitem.name ? item:a')).toBe('?');
});

test.each([
  ['item.creat locator', /no command "item.creat".*item\.create/],
  ['item.create locatr', /no node type "locatr".*locator/],
  ['item.create', /type/],
  ['item.create locator a b', /too many|"b"/],
  ['item.create locator b colour:red', /colour/],
  ['channel.value 1 channel:{b:pos.X}', /no item "b"/],
  ['channel.value 1 channel:{a:pos.Q}', /no channel "pos.Q"/],
  ['channel.value 1 channel:{a:pos.X', /column 25 is never closed/],
  ['channel.value [3 kg] channel:{a:pos.X}', /"kg" is not expected/],
  ['channel.value [1/0] channel:{a:pos.X}', /not a finite number/],
  ['channel.value {1 2} channel:{a:pos}', /takes 3 numbers/],
  ['channel.value ABC channel:{a:rotOrder}', /one of XYZ/],
  ['channel.value -1 channel:{a:focalLength}', /at least/],
  ['channel.value 1 channel:{a:worldMatrix}', /computed/],
  ['channel.create pos float item:a', /already a channel/],
  ['item.parent a a', /loop/],
  ['scene.range start:3 end:1', /before|after/],
])('%s is refused, with its line and cause', async (command, cause) => {
  const error = await build(`item.create camera a\n${command}`).catch((thrown) => thrown);
  expect(error.message).toMatch(/^line 2: /);
  expect(error.message).toMatch(cause);
});

test('a name that is taken gets another id, and a shared name must be told apart', async () => {
  const scene = await build('item.create locator a\nitem.create locator b\nitem.create math a');
  expect(valueAt(scene, 'a_2:output')).toBe(0);
  await scene.run('item.name twin item:a\nitem.name twin item:b');
  expect(() => scene.channel('twin:pos')).toThrow(/2 items are named "twin"/);
});
