// A recorded macro does again what was done: in an empty scene, where its ids are taken, and twice.

import fc from 'fast-check';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { invoke } from '../../src/commands/syntax/parse.ts';
import { sourceAmong } from '../../src/scene/files/source.ts';
import { renamed } from '../../src/document/rename.ts';
import { inOrder } from '../../src/document/types.ts';
import { workplace } from '../support/cli.js';
import { build, bytesOf, textOf, valueAt } from '../support/scenes.js';

const TRIANGLE = bytesOf('o part\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3');
const FILES = new Map([['part.obj', TRIANGLE]]);

const stop = (scene) => scene.run('macro.record off\nmacro.saveRecorded ?');
const replay = (scene, text, files = FILES) =>
  scene.perform(sourceAmong('m.lxm', new Map([...files, ['m.lxm', bytesOf(text)]])));

/** Items with their places in the list for ids. Names and places in the schematic give way to older items. */
function contentOf(items) {
  const places = new Map(items.map(({ id }, at) => [id, `#${at}`]));
  return items.map((item) => ({
    ...renamed(
      item,
      (id) => places.get(id) ?? `older ${id}`,
      // A selection set is named after its node.
      (value) => (typeof value === 'string' ? value.replace(/_\d+/g, '') : value),
    ),
    name: undefined,
    order: undefined,
    position: undefined,
  }));
}

/** Replays it, and expects the wanted items to be added and no older one to change. */
async function expectAdded(scene, text, wanted) {
  const older = new Map(scene.store.items);
  await replay(scene, text);
  for (const [id, item] of older) expect(scene.store.items.get(id), text).toEqual(item);
  const added = inOrder(scene.store.items.values()).filter(({ id }) => !older.has(id));
  expect(contentOf(added), text).toEqual(wanted);
}

const drag = (refires, commandsFor) => async (user, x) => {
  const gesture = {};
  for (const value of [x, x + 1, x % 3])
    await user.scene.perform(commandsFor(value, user), { step: 'Drag', gesture, refires });
};
const command = (name, values) => (user, x) => user.scene.command(name, values?.(user, x));
const onSelection = (line) => async (user, x) => {
  user.scene.selection.ids = [...new Set([user.any(x), user.any(x * x)])];
  await user.scene.run(line);
};

const DEEDS = [
  (user, x) => user.scene.setTime(x / 7),
  (user, x) => void (user.scene.selection.ids = [user.any(x)]),
  command('item.create', (_, x) => ({ type: ['locator', 'math'][x % 2] })),
  command('item.create', (_, x) => ({ type: 'locator', name: ['ball', 'a:b "c" %1\n'][x % 2] })),
  async ({ scene }) => {
    const [cube, mesh] = ['cube', 'Cube mesh'].map((id) => scene.store.freeId(id));
    await scene.perform(
      [
        invoke('item.create', { type: 'cube', name: cube }),
        invoke('item.create', { type: 'mesh', name: mesh }),
        invoke('channel.link', { mode: 'add', from: `${cube}:geometry`, to: `${mesh}:geometry` }),
      ],
      { step: 'Add' },
    );
  },
  ({ scene }) =>
    scene.perform('scene.import part.obj', { open: async (name) => sourceAmong(name, FILES) }),
  async (user, x) => {
    await user.scene.command('item.name', { name: 'Wheel', item: user.any(x) });
    await user.scene.run(`channel.value ${x} Wheel:pos.Y`);
  },
  command('channel.value', (user, x) => ({ value: x, channel: `${user.placed(x)}:pos.X` })),
  command('channel.key', (user, x) => ({ value: x, channel: `${user.placed(x)}:rot.Y` })),
  command('channel.link', (user, x) => ({
    mode: 'add',
    from: `${user.placed(x)}:pos.X`,
    to: `${user.placed(x + 1)}:pos.Z`,
  })),
  command('item.parent', (user, x) => ({ item: user.placed(x), parent: user.placed(x + 1) })),
  command('constraint.add', (user, x) => ({
    kind: 'position',
    items: [user.placed(x), user.placed(x + 2)],
  })),
  command('assembly.add', (user, x) => ({
    assembly: user.of('assembly', x),
    items: [user.any(x)],
  })),
  command('item.instance', (user, x) => ({ item: user.of('assembly', x) })),
  command('item.instance', (user, x) => ({ item: user.any(x) })),
  command('action.create', () => ({ name: 'walk' })),
  command('action.activate', (user, x) => ({ action: user.of('action', x) })),
  onSelection('assembly.create'),
  onSelection('item.channel pos.Y ?+0.1'),
  onSelection('item.duplicate'),
  onSelection('item.copy\nitem.paste'),
  onSelection('delete'),
  onSelection('item.cut\napp.undo\nitem.paste'),
  async (user, x) => {
    const item = user.of('mesh', x);
    await user.scene.command('select.element', { elements: 0, type: 'polygon', item });
    await user.scene.run(x % 2 ? 'mesh.operate extrude' : 'mesh.move {0 1 0}');
  },
  command('select.type', () => ({ type: 'item' })),
  ({ scene }) => scene.run('command.toggle {action.setup on}'),
  ({ scene }) => scene.run('item.create time\nnonsense'),
  ...Array(2).fill(({ scene }) => scene.perform([invoke('app.undo')], { step: 'Undo' })),
  command('app.redo'),
  drag(false, (value, user) => [
    invoke('channel.value', { value, channel: `${user.placed(0)}:scl.Z` }),
  ]),
  drag(true, (value, user) =>
    value ? [invoke('mesh.move', { offset: [value, 0, 0], item: user.of('mesh', 0) })] : [],
  ),
];

/** The scene that it is recorded in has some of the ids already, and a selection that no deed uses. */
const START = `item.create locator
item.create cube
item.create mesh old
channel.link add cube:geometry old:geometry
select.element 1 type:polygon item:old
select.type item
select.item locator add`;

test('random edits are done again in an empty scene, where their ids are taken, and twice', async () => {
  const deeds = fc.array(fc.tuple(fc.nat(DEEDS.length - 1), fc.nat(9)), {
    minLength: 15,
    maxLength: 40,
  });
  await fc.assert(
    fc.asyncProperty(deeds, async (list) => {
      const scene = await build(`${START}\nmacro.record on`);
      const older = new Set(scene.store.items.keys());
      const own = () => inOrder(scene.store.items.values()).filter(({ id }) => !older.has(id));
      const among = (items, at) => items[at % items.length]?.id ?? 'none';
      const user = {
        scene,
        any: (at) => among(own(), at),
        of: (wanted, at) =>
          among(
            own().filter(({ type }) => wanted.includes(type)),
            at,
          ),
        placed: (at) => user.of(['locator', 'mesh'], at),
      };
      for (const [deed, x] of [[2, 0], [4, 0], ...list])
        await (async () => DEEDS[deed](user, x))().catch(() => undefined);
      await scene.run('action.activate {}');
      const text = await stop(scene);
      const wanted = contentOf(own());

      const empty = await build();
      await expectAdded(empty, text, wanted);
      await expectAdded(empty, text, wanted);
      await expectAdded(scene, text, wanted);
    }),
    { seed: 14, numRuns: 80 },
  );
});

test('it names the items that it makes, and needs no selection that it has not used', async () => {
  const scene = await build(`${START}\nmacro.record on`);
  await scene.run('item.create math\nitem.create locator\nchannel.value 2 locator_2:pos.X');
  expect((await stop(scene)).split('\n').slice(3)).toEqual([
    'item.create type:math',
    'item.create type:locator',
    '# Made item 1: "locator_2"',
    'channel.value value:2 channel:{locator_2:pos.X}',
    '',
  ]);
});

test('an older item that it needs is missed, though one of its own has taken that id', async () => {
  const scene = await build(`${START}\nmacro.record on`);
  await scene.run('item.create locator\nchannel.value 2 locator:pos.X');
  await expect(replay(await build(), await stop(scene))).rejects.toThrow(
    'line 6: the scene had no item "locator" before the macro began',
  );
});

test.each([
  'app.undo',
  'select.time 1\nitem.copy a\napp.undo',
  'item.create math\napp.undo\napp.undo\napp.redo\napp.undo',
  'app.undo\napp.undo\napp.redo',
])('a step that changes nothing in the replay costs no other: %j', async (undoing) => {
  const scene = await build('item.create locator a\nmacro.record on');
  const lines = ['channel.value 5 a:pos.X', 'channel.value 2 a:pos.Y', ...undoing.split('\n')];
  for (const line of lines) await scene.perform(line, { step: 'Step' });
  const other = await build('item.create locator a\nchannel.value 2 a:pos.Y');
  await replay(other, await stop(scene));
  expect([valueAt(other, 'a:pos'), other.items().length]).toEqual([[5, 2, 0], 1]);
});

test('an undone step needs neither its item nor its file, unless it was copied from', async () => {
  const scene = await build(`${START}\nmacro.record on`);
  await scene.perform('scene.import part.obj', { open: async (name) => sourceAmong(name, FILES) });
  await scene.run('select.time 2\nitem.channel pos.X 3 item:locator\napp.undo\napp.undo');
  await scene.run('item.create locator a\nchannel.key value:4 channel:a:pos.X');
  await scene.run('channel.value 7 a:pos.Y\nitem.cut a\napp.undo\napp.undo\nitem.paste');
  const other = await build();
  await replay(other, await stop(scene), new Map());
  expect(scene.session.recording.files.size).toBe(0);
  expect(other.items().map(({ id }) => valueAt(other, `${id}:pos`))).toEqual([
    [4, 0, 0],
    [4, 7, 0],
  ]);
  expect(other.store.find('a').keys).toEqual(scene.store.find('a').keys);
});

test('older nodes that only stand by are left out, and those that it uses keep their places', async () => {
  const scene = await build(`${START}\nmacro.record on`);
  await scene.run(`schematic.move old 1 2 incidental:1
    schematic.move locator 3 4 incidental:1
    schematic.move cube 5 6
    channel.value 2 locator:pos.X`);
  const other = await build('item.create locator\nitem.create cube');
  await replay(other, await stop(scene));
  expect(['locator', 'cube'].map((id) => other.store.find(id).position)).toEqual([
    [3, 4],
    [5, 6],
  ]);
});

test('a macro written by hand edits the item that has the id', async () => {
  const scene = await build('item.create locator ball');
  await replay(scene, 'item.create locator ball\n# Made item by hand\nchannel.value 2 ball:pos.X');
  expect([valueAt(scene, 'ball:pos.X'), valueAt(scene, 'ball_2:pos.X')]).toEqual([2, 0]);
});

test('a recording goes on in a scene that takes over', async () => {
  const first = await build('macro.record on\nitem.create locator a');
  const second = first.sibling(first.store.snapshot());
  second.history.reset(first.history.state);
  first.session.recording.moveTo(second.runner.context);
  await second.run('channel.value 3 a:pos.X');
  const scene = await build('item.create locator a');
  await replay(scene, await stop(second));
  expect([valueAt(scene, 'a:pos.X'), valueAt(scene, 'a_2:pos.X')]).toEqual([0, 3]);
});

test('a macro runs from the zip that holds its files, and other files are no scripts', async () => {
  const macro = bytesOf('scene.import part.obj\n@more');
  const { path } = workplace({
    'macro.lxm.zip': zipSync({ 'macro.lxm': macro, 'part.obj': TRIANGLE }),
    'more.lxm': 'item.create locator extra',
    'plain.lxm': macro,
    'part.obj': TRIANGLE,
    'model.zip': zipSync({ 'part.obj': TRIANGLE }),
  });
  const run = (name) => build(`@{${path(name)}}`);
  const wanted = await textOf(await run('plain'));
  for (const name of ['macro', 'macro.lxm.zip']) expect(await textOf(await run(name))).toBe(wanted);
  await expect(run('model.zip')).rejects.toThrow('model.zip: there is no .lxm macro in this zip');
  await expect(run('part.obj')).rejects.toThrow('is no script');
});
