import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { saveScene } from '../../src/commands/scene/saving.ts';
import { item, key } from '../support/particles.js';
import { expectExact, locator, reopened, rig } from '../support/rigs.js';
import { open, temporaryFolder, textOf, valueAt } from '../support/scenes.js';

test('an instance takes what it does not set, can set a default, and can shed a link or keys', async () => {
  const scene = await rig(
    item('time', 't'),
    locator('a', { pos: [1, 2, 3], 'scl.X': 't:time' }),
    key('a:rot.X', 0, 180),
    'item.instance a b',
    'item.instance b c',
    'select.time 2',
  );
  const of = async (commands) => {
    await scene.run(commands);
    const copy = await reopened(scene);
    return ['c:pos', 'c:scl.X', 'c:rot.X'].flatMap((channel) => valueAt(copy, channel, 2));
  };
  expect(await of('channel.value 5 {a:pos.X}')).toEqual([5, 2, 3, 2, Math.PI]);
  expect(
    await of(
      'channel.value {0 0 0} {b:pos}\nchannel.link rem {t:time} {b:scl.X}\nkey.delete 0 {c:rot.X}',
    ),
  ).toEqual([0, 0, 0, 1, 0]);
  expect(await of('channel.reset {b:pos}\nchannel.reset {b:scl}\nchannel.reset {c:rot}')).toEqual([
    5,
    2,
    3,
    2,
    Math.PI,
  ]);
  expect(await of('item.delete a\nitem.delete b')).toEqual([5, 2, 3, 2, Math.PI]);
});

test("a source's value reaches its instances without compiling (E3)", async () => {
  const scene = await rig(
    item('time', 't'),
    locator('a', { 'scl.X': 't:time' }),
    'channel.create x float a',
    'item.instance a b',
    'channel.create y float b',
  );
  valueAt(scene, 'b:x');
  const { compilations } = scene.evaluation;
  await scene.run('channel.value 4 {a:x}');
  expect([valueAt(scene, 'b:x'), scene.evaluation.compilations]).toEqual([4, compilations]);
});

test('a duplicate has its own inner links and children, and the same links from outside', async () => {
  const scene = await rig(
    item('time', 't'),
    item('math', 'm', { input1: 't:time' }),
    locator('a', { 'pos.X': 'm:output' }),
    locator('child', {}, 'a'),
    'item.duplicate {m a}',
    'channel.value 10 {m_2:input2}',
  );
  expect(['child', 'child_2'].map((id) => valueAt(scene, `${id}:worldMatrix`, 2)[12])).toEqual([
    2, 12,
  ]);
});

test('a change of type keeps what fits, names what does not, and reaches instances', async () => {
  const scene = await rig(
    item('cube', 'shape'),
    item('mesh', 'a', { pos: [1, 2, 3], geometry: 'shape:geometry' }),
    'item.instance a b',
    locator('child', {}, 'a'),
  );
  const text = await textOf(scene);
  await scene.run('item.type camera a');
  expect([valueAt(scene, 'b:pos'), valueAt(scene, 'b:focalLength'), scene.diagnostics()]).toEqual([
    [1, 2, 3],
    0.05,
    [],
  ]);
  expect(scene.warnings).toEqual([expect.stringMatching(/no such geometry,/)]);
  await expect(scene.run('item.type math a')).rejects.toThrow('no parent or children');
  await scene.run('app.undo');
  expect(await textOf(scene)).toBe(text);
});

test('a package adds channels that work like any other, and takes its links with it', async () => {
  const scene = await rig(
    locator('a'),
    'item.package add control a',
    key('a:controlSize', 0, 3),
    item('math', 'm', { input1: 'a:controlSize' }),
  );
  expect(valueAt(await reopened(scene), 'm:output')).toBe(3);
  await expect(scene.run('item.package add control m')).rejects.toThrow('for a locator');
  await scene.run('item.package rem control a');
  expect([
    valueAt(scene, 'm:output'),
    scene.diagnostics(),
    await scene.run('item.package add ? a'),
  ]).toEqual([0, [], []]);
});

test('tags are saved, select items, and travel through glTF', async () => {
  const scene = await rig(
    locator('a'),
    locator('b'),
    'item.tag side left a',
    'item.tag side right b',
    'item.tag constructor {<b>} a',
  );
  for (const copy of [
    await reopened(scene),
    await open((await exportScene(scene, 'out.glb')).bytes),
  ]) {
    expect([
      await copy.run('item.tag constructor ? a'),
      await copy.run('select.tag side right\nselect.item ?'),
    ]).toEqual(['<b>', ['b']]);
  }
});

/** A shot that refers to a rig in a folder beside it, and turns the rig's arm. */
async function shot() {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'rigs'));
  const [rigFile, file, macro] = ['rigs/arm.rigwire.json', 'shot.rigwire.json', 'make.lxm'].map(
    (name) => join(folder, name),
  );
  const source = await rig(
    locator('base', { pos: [1, 0, 0] }),
    locator('hand', { pos: [0, 2, 0], 'scl.X': 'base:pos.X' }, 'base'),
    locator('spare'),
  );
  await saveScene(source, rigFile);
  writeFileSync(macro, 'scene.reference {rigs/arm.rigwire.json}\nchannel.value 5 {arm/hand:pos.Y}');
  const scene = await open(macro);
  await saveScene(scene, file);
  return { folder, file, rigFile, source, scene };
}
const handOf = (scene, id = 'arm/hand') =>
  [0, 12, 13].map((at) => valueAt(scene, `${id}:worldMatrix`)[at]);

test('a reference follows its file, keeps local overrides, and never overwrites that file', async () => {
  const { file, rigFile, source, scene } = await shot();
  expect(handOf(scene)).toEqual([1, 1, 5]);
  await source.run(
    'channel.value 3 {base:pos.X}\nchannel.value 9 {hand:pos.Y}\nitem.delete spare\nitem.create camera eye',
  );
  await saveScene(source, rigFile);
  await saveScene(scene, file);
  expect(readFileSync(rigFile, 'utf8')).toBe(await textOf(source));

  const later = await open(file);
  expect([handOf(later), [...later.store.items.keys()], later.warnings]).toEqual([
    [3, 3, 5],
    ['arm', 'arm/base', 'arm/hand', 'arm/eye'],
    [],
  ]);
  await expectExact(later);
  expect(handOf(await open((await exportScene(later, 'all.rigwire.zip')).bytes))).toEqual([
    3, 3, 5,
  ]);
  await later.run('item.duplicate {arm}\nitem.instance arm twin\nitem.realize arm');
  const copy = await open((await exportScene(later, 'all.rigwire.zip')).bytes);
  for (const id of ['arm/hand', 'arm_2/hand', 'twin/hand'])
    expect(handOf(copy, id)).toEqual([3, 3, 5]);
});

test('a reference that is missing, has lost an item, or leads back is a warning, and loses nothing', async () => {
  const { file, rigFile, source } = await shot();
  const text = readFileSync(file, 'utf8');
  rmSync(rigFile);
  const missing = await open(file);
  expect([await textOf(missing), missing.warnings]).toEqual([
    text,
    [expect.stringMatching(/arm.rigwire.json.*no such file/)],
  ]);

  await source.run('item.delete hand');
  await saveScene(source, rigFile);
  const changed = await open(file);
  expect([valueAt(changed, 'arm/hand:pos.Y'), changed.warnings]).toEqual([
    5,
    [expect.stringMatching(/no longer has "hand"/)],
  ]);

  writeFileSync(rigFile, text.replace('rigs/', ''));
  expect((await open(file)).warnings.join()).toMatch('refers to itself');
});

test('references nest', async () => {
  const { folder } = await shot();
  writeFileSync(
    join(folder, 'film.lxm'),
    'scene.reference {shot.rigwire.json}\nchannel.value 4 {shot/arm/base:pos.X}',
  );
  const { bytes } = await exportScene(await open(join(folder, 'film.lxm')), 'film.rigwire.zip');
  const film = await open(bytes);
  expect([handOf(film, 'shot/arm/hand'), film.warnings]).toEqual([[4, 4, 5], []]);
});
