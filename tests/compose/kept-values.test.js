// The cases of restructuring in which a value is easily lost, each with its exact result and warning.

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { saveScene } from '../../src/commands/scene/saving.ts';
import { item, key } from '../support/particles.js';
import { locator, moving, placeOf, reopened, rig } from '../support/rigs.js';
import {
  expectClose,
  open,
  openItems,
  temporaryFolder,
  textOf,
  valueAt,
} from '../support/scenes.js';

const wired = (...more) =>
  rig(
    item('constant', 'k', { input: 5 }),
    locator('ball', { 'pos.Y': 'k:output' }),
    'assembly.create {ball k} rig',
    more,
  );

/** A channel's value with each of these actions playing alone. */
async function inActions(scene, address, actions, time = 0) {
  const values = [];
  for (const action of actions) {
    await scene.run(`action.activate {${action}}`);
    values.push(valueAt(scene, address, time));
  }
  return values;
}

const restOf = (scene, address) =>
  scene.run(`action.setup 1\nchannel.value ? {${address}}\naction.setup 0`);

test.each(['pos.Y', 'pos'])('exposing %s keeps a wire from within the assembly', async (path) => {
  const scene = await wired('item.instance rig two', 'channel.value 7 {two/k:input}');
  await scene.run(`assembly.expose {ball:${path}}`);
  const copy = await reopened(scene);
  expect([valueAt(copy, 'ball:pos.Y'), valueAt(copy, 'two/ball:pos.Y'), scene.warnings]).toEqual([
    5,
    7,
    [],
  ]);
});

test('exposing keeps the time, the parent, the rest pose, an edit and a relationship', async () => {
  const scene = await rig(
    item('oscillator', 'wave'),
    item('channelRelation', 'curve', { input: 1 }),
    key('curve:curve', 0, 0),
    key('curve:curve', 1, 8),
    locator('base', { pos: [1, 0, 0] }),
    locator('a', { scl: [2, 2, 2] }, 'base'),
    'action.rest set {a}',
    'channel.value 3 {a:scl.X}',
    key('a:pos.Z', 0, 1),
    'edit.value 4 {a:pos.Z}',
    'assembly.create {wave curve a} rig',
  );
  const wave = valueAt(scene, 'wave:output', 0.25);
  for (const channel of ['wave:time', 'curve:curve', 'a:parentMatrix', 'a:scl', 'a:pos.Z'])
    await scene.run(`assembly.expose {${channel}}`);
  expect([valueAt(scene, 'wave:output', 0.25), valueAt(scene, 'curve:curve', 0)]).toEqual([
    wave,
    8,
  ]);
  expect([placeOf(scene, 'a', 0).toArray(), valueAt(scene, 'a:scl.X')]).toEqual([[1, 0, 4], 3]);
  expect([await restOf(scene, 'a:scl.X'), scene.warnings]).toEqual([2, []]);
});

test('what cannot be exposed as it is, is refused or reported', async () => {
  const scene = await rig(
    locator('far'),
    locator('a', { pos: 'far:worldMatrix' }),
    item('gradient', 'ramp'),
    'assembly.create {far a ramp} rig',
  );
  await expect(scene.run('assembly.expose {a:pos.X}')).rejects.toThrow('all of a:pos is linked');
  await scene.run('assembly.expose {a:constraint}\nassembly.expose {ramp:input}');
  expect(scene.warnings).toEqual([
    'a:constraint now also takes the value of rig:constraint',
    'ramp:input had a value for each point, and now has that of rig:input',
  ]);
});

test("deleting an assembly's channel names what it drove", async () => {
  const scene = await wired('assembly.expose {k:input} height', 'channel.value 2 {rig:height}');
  await scene.run('channel.delete {rig:height}');
  expect(scene.warnings).toEqual(['this changes what drives k:input']);
});

test.each(['item.realize two', 'assembly.ungroup two', 'item.delete rig', 'assembly.ungroup rig'])(
  "%s keeps an instance's keys in an action, and what its wire gave elsewhere",
  async (command) => {
    const scene = await wired(
      'item.instance rig two',
      'action.create walk',
      key('two/ball:pos.Y', 0, 9),
    );
    await scene.run(command);
    expect(await inActions(await reopened(scene), 'two/ball:pos.Y', ['walk', ''])).toEqual([9, 5]);
    expect(scene.warnings.join()).toMatch('two/ball:pos.Y is wired in some actions');
    expect(/lose their source.*"two"/.test(scene.warnings)).toBe(command.endsWith('rig'));
  },
);

test('a definition that is deleted together with its instance frees nothing', async () => {
  const scene = await wired(
    'item.instance rig two',
    'select.item rig',
    'select.item two add',
    'delete',
  );
  expect([scene.store.items.size, scene.warnings]).toEqual([0, []]);
});

test('a member that moves out of a definition stays for the instance that has changed it', async () => {
  const scene = await wired(
    'item.instance rig two',
    'item.instance rig three',
    'channel.value 7 {two/k:input}',
  );
  await scene.run('assembly.add {} {k}');
  const heights = ['ball', 'two/ball', 'three/ball'].map((id) => valueAt(scene, `${id}:pos.Y`));
  expect([heights, scene.store.items.has('three/k')]).toEqual([[5, 7, 5], false]);
  expect(scene.warnings).toEqual([expect.stringMatching(/stay beside it.*"two\/k"/)]);
});

test('zeroing moves no instance and no rest pose, and leaves what is keyed or read', async () => {
  const scene = await rig(
    locator('a', { pos: [2, 0, 0], rot: [0, 0, 90], scl: [3, 3, 3] }),
    'action.rest set {a}',
    'channel.value 1 {a:pos.X}',
    'item.instance a b',
    'item.instance a c',
    'channel.value {5 0 0} {b:pos}',
    item('math', 'm', { input1: 'a:scl.X' }),
    'action.create walk',
    key('a:rot.X', 0, 0),
    'action.activate {}',
    'transform.zero {a}',
  );
  expect(['a', 'b', 'c'].map((id) => placeOf(scene, id).x)).toEqual([1, 5, 1]);
  expect([valueAt(scene, 'c:pos'), (await restOf(scene, 'a:worldMatrix'))[12]]).toEqual([
    [0, 0, 0],
    2,
  ]);
  expect(scene.warnings).toEqual([
    'a:rot.X is keyed or linked, so rot is not zeroed',
    '"a" drives m:input1, so scl is not zeroed',
  ]);
});

test('parenting in place moves no instance, and says when it holds for one time only', async () => {
  const scene = await rig(
    locator('still', { pos: [3, 0, 0] }),
    locator('car'),
    moving('car:pos.X', 0, 10),
    locator('seat', { pos: [0, 1, 0] }, 'car'),
    locator('a', { pos: [1, 0, 0] }),
    locator('driver', {}, 'car'),
    'item.instance a b',
    'item.parent a still inPlace:1',
    'item.parent driver seat inPlace:1',
  );
  expect([placeOf(scene, 'a').x, placeOf(scene, 'b').x, scene.warnings]).toEqual([1, 1, []]);
  await scene.run('item.parent a car inPlace:1');
  expect(scene.warnings).toEqual([expect.stringMatching(/keep their place at 0 s.*"a"/)]);
});

test('a parent, a wire or a reset that closes a loop only in an instance is refused', async () => {
  const scene = await rig(
    locator('a'),
    locator('b', {}, 'a'),
    'assembly.create {a b} rig',
    'item.instance rig two',
    locator('c', {}, 'two/b'),
  );
  const text = await textOf(scene);
  for (const command of ['item.parent a c', 'channel.link add {c:worldMatrix} {a:pos}'])
    await expect(scene.run(command)).rejects.toThrow(/loop.*two\/a/);
  expect(await textOf(scene)).toBe(text);
  await scene.run('channel.value {1 1 1} {two/a:pos}\nchannel.link add {c:worldMatrix} {a:pos}');
  await expect(scene.run('channel.reset {two/a:pos}')).rejects.toThrow('loop');
});

test('baking an aim in one clip keeps it in the others, for all their length, and at rest', async () => {
  const scene = await rig(
    'scene.range 0 1',
    locator('head'),
    locator('goal', { pos: [1, 0, 1] }),
    'constraint.add aim {head goal} aim',
    'action.create far',
    key('goal:pos.X', 0, 1),
    key('goal:pos.X', 3, -1),
    'action.create near',
    moving('goal:pos.X', 1, 0),
    'item.bake {head}',
    'item.delete aim',
  );
  const turns = [
    ...(await inActions(scene, 'head:rot.Y', ['near', ''], 1)),
    ...(await inActions(scene, 'head:rot.Y', ['far'], 3)),
  ];
  expectClose(turns, [0, Math.PI / 4, -Math.PI / 4], 1e-9);
  expectClose(await restOf(scene, 'head:rot.Y'), 45, 1e-9);
  expect(scene.warnings).toEqual([]);
});

test('baking leaves an instance that is driven otherwise as it was', async () => {
  const scene = await wired(
    'item.instance rig two',
    'channel.value 7 {two/k:input}',
    'channel.bake {ball:pos.Y}',
  );
  expect(['ball', 'two/ball'].map((id) => valueAt(scene, `${id}:pos.Y`))).toEqual([5, 7]);
  expect(scene.warnings).toEqual([expect.stringMatching(/not baked.*"two\/ball"/)]);
});

test('a paste into another scene names each link and parent that it leaves behind', async () => {
  await rig(
    item('constant', 'k'),
    'item.name Height k',
    locator('base'),
    locator('ball', { 'pos.Y': 'k:output' }, 'base'),
    'item.copy {ball}',
  );
  const other = await rig(locator('ball'), 'item.paste');
  expect(other.warnings).toEqual([
    'links and parents that lead outside are left out: the link from "Height" (output) to ball_2:pos.Y, the parent "base" of "ball_2"',
  ]);
});

test('a paste names a link whose channel has gone since it was copied', async () => {
  const scene = await rig(
    locator('a'),
    'channel.create lift float a',
    locator('b', { 'pos.Y': 'a:lift' }),
    'item.copy {b}',
    'channel.delete {a:lift}',
    'item.paste',
  );
  expect([scene.diagnostics(), scene.warnings]).toEqual([
    [],
    [expect.stringMatching(/"a" \(lift\) to b_2:pos.Y/)],
  ]);
});

test('an import names its loose ends, and what counts frames at another rate', async () => {
  const file = join(temporaryFolder(), 'part.rigwire.json');
  const part = await openItems([
    { id: 'clock', type: 'time' },
    { id: 'a', type: 'locator', links: { 'pos.X': ['clock:frame'], 'pos.Y': ['k:output'] } },
  ]);
  await saveScene(part, file);
  const scene = await rig('scene.range fps:30', `scene.import {${file}}`);
  expect(scene.warnings).toEqual([
    expect.stringMatching(/24 frames a second.*30.*"clock"/),
    expect.stringMatching(/does not have: the link to a:pos.Y from k:output/),
  ]);
});

test('an instance of a referenced assembly is settled on opening, and loses nothing', async () => {
  const folder = temporaryFolder();
  const [libraryFile, file] = ['lib', 'shot'].map((name) => join(folder, `${name}.rigwire.json`));
  const library = await rig(
    locator('a'),
    locator('spare'),
    locator('posed'),
    'assembly.create {a spare posed} rig',
  );
  await saveScene(library, libraryFile);
  const shot = await rig(
    `scene.reference {${libraryFile}} lib`,
    'item.instance lib/rig two',
    'channel.value 3 {two/lib/posed:pos.X}',
  );
  await saveScene(shot, file);
  await library.run(`
    item.create constant k rig
    channel.value 5 {k:input}
    channel.link add {k:output} {a:pos.Y}
    item.delete spare
    item.delete posed`);
  await saveScene(library, libraryFile);

  const later = await open(file);
  expect([...later.store.memberIds('two')].sort()).toEqual([
    'two/lib/a',
    'two/lib/k',
    'two/lib/posed',
  ]);
  expect(later.links('two/lib/a')).toMatchObject([{ from: 'two/lib/k:output' }]);
  expect([valueAt(later, 'two/lib/a:pos.Y'), valueAt(later, 'two/lib/posed:pos.X')]).toEqual([
    5, 3,
  ]);
  expect(later.warnings).toEqual([expect.stringMatching(/no longer has "posed"/)]);
});

test('deleting a reference leaves its instance the clips that it played', async () => {
  const file = join(temporaryFolder(), 'lib.rigwire.json');
  const library = await wired('action.create walk', key('ball:pos.X', 0, 4));
  await saveScene(library, file);
  const scene = await rig(`scene.reference {${file}} lib`, 'item.instance lib/rig two {}');
  await scene.run('item.delete lib');
  const copy = await reopened(scene);
  expect(await inActions(copy, 'two/lib/ball:pos.X', ['lib/walk', ''])).toEqual([4, 0]);
  expect(scene.warnings.at(-1)).toMatch(/actions stay.*"lib\/walk"/);
});

test("a node that a command adds to a definition is the instance's own at once", async () => {
  const scene = await rig(
    item('cube', 'c'),
    item('mesh', 'm', { geometry: 'c:geometry' }),
    'assembly.create {m c} rig',
    'item.instance rig two',
    'mesh.move {1 0 0} item:m',
  );
  expect(scene.composed.find('two/m').links.get('geometry')[0].item).toBe('two/m edits');
});

test('realizing replicas hides no child of the replicator, and follows whether it was shown', async () => {
  const scene = await rig(
    item('cube', 'c'),
    item('mesh', 'm', { geometry: 'c:geometry' }),
    item('replicator', 'copies', { prototypes: 'm:item' }),
    locator('child', {}, 'copies'),
    key('copies:visible', 0, 1),
    key('copies:visible', 1, 0),
    'item.instance copies twin',
    'replicator.realize copies',
  );
  const shownAt = (time) =>
    ['copies', 'child', 'twin', 'copies mesh'].map((id) =>
      valueAt(scene, `${id}:worldVisible`, time),
    );
  expect([shownAt(0), shownAt(1)]).toEqual([
    [false, true, true, true],
    [false, false, false, false],
  ]);
});

test.each(['item.delete child:0', 'item.cut'])(
  '%s of a selection leaves the others in place, and says nothing of what goes',
  async (command) => {
    const scene = await rig(
      item('constant', 'k', { input: 5 }),
      locator('top', { pos: [1, 0, 0], 'pos.Y': 'k:output' }),
      locator('keyed'),
      locator('tip', { pos: [0, 0, 3] }),
      'item.parent keyed top\nitem.parent tip keyed\nchannel.key 0 2 keyed:pos.X\nchannel.key 1 4 keyed:pos.X',
      'select.item k\nselect.item top add\nselect.item keyed add',
    );
    await scene.run(command);
    expect([[...scene.store.items.keys()], scene.warnings]).toEqual([
      ['tip'],
      ['these keep their place at 0 s, but move otherwise than they did: "tip"'],
    ]);
    expectClose(valueAt(scene, 'tip:pos'), [3, 5, 3]);
  },
);

test('a cut leads a wire past all the nodes that go', async () => {
  const scene = await rig(
    item('constant', 'k', { input: 5 }),
    item('math', 'a', { input1: 'k:output', input2: 1 }),
    item('math', 'b', { input1: 'a:output', input2: 1 }),
    locator('ball', { 'pos.Y': 'b:output' }),
    'item.cut {b a}',
  );
  expect([valueAt(scene, 'ball:pos.Y'), scene.warnings]).toEqual([5, []]);
});

test('the children of a deleted parent are placed after what they lie under', async () => {
  const scene = await rig(
    ...['tip', 'lower', 'middle', 'top'].map((id) => locator(id, { pos: [1, 0, 0] })),
    'item.parent tip lower\nitem.parent lower middle\nitem.parent middle top',
    'select.item lower\nselect.item top add\nitem.delete child:0',
  );
  expect(['middle', 'tip'].map((id) => valueAt(scene, `${id}:pos.X`))).toEqual([2, 2]);
});

test('deleting a parent compiles the scene a few times, however many children it has', async () => {
  const children = Array.from({ length: 300 }, (_, at) => ({
    id: `l${at}`,
    type: 'locator',
    parent: 'top',
    links: at ? { 'scl.X': [`l${at - 1}:scl.X`] } : {},
  }));
  const top = { id: 'top', type: 'locator', values: { pos: [1, 2, 3] } };
  const scene = await openItems([top, ...children]);
  const { compilations } = scene.evaluation;
  await scene.run('item.delete top child:0');
  expect(scene.evaluation.compilations - compilations).toBeLessThan(4);
  expect(valueAt(scene, 'l299:pos')).toEqual([1, 2, 3]);
});

test('a child that is keyed along another axis than its parent is shifted loses nothing with it', async () => {
  const scene = await rig(
    locator('top', { pos: [2, 0, 0] }),
    locator('ball'),
    'item.parent ball top\nchannel.key 0 0 ball:pos.Y\nchannel.key 1 4 ball:pos.Y',
    'item.delete top child:0',
  );
  expect([valueAt(scene, 'ball:pos', 1), scene.warnings]).toEqual([[2, 4, 0], []]);
});
