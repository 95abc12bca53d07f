import { describe, expect, test } from 'vitest';
import { item } from '../support/particles.js';
import { reopened, rig } from '../support/rigs.js';
import { textOf, valueAt } from '../support/scenes.js';

/** ball:pos.X = 3 × 2 + 10 */
const chain = () =>
  rig(
    item('math', 'source', { input1: 3 }),
    item('math', 'twice', { operation: 'mul', input2: 2 }),
    item('math', 'more', { input2: 10 }),
    item('locator', 'ball', { 'pos.X': -1 }),
    'channel.link add {source:output} {twice:input1}',
    'channel.link add {twice:output} {more:input1}',
    'channel.link add {more:output} {ball:pos.X}',
  );
const xOf = (scene) => valueAt(scene, 'ball:pos.X');
const placeOf = (scene, id) => scene.store.find(id).position;

test('the layout puts the sources of an ordered input in their order', async () => {
  const names = ['c', 'a', 'd', 'b'];
  const scene = await rig(
    item('particleSim', 'sim'),
    names.toSorted().map((id) => item('linearForce', id)),
    names.map((id) => `channel.link add {${id}:filter} {sim:filters}`),
    'schematic.arrange',
  );
  expect(names.toSorted((a, b) => placeOf(scene, a)[1] - placeOf(scene, b)[1])).toEqual(names);
});

describe('rewiring', () => {
  test('a bypassed node passes its input on, through a chain of them and after saving', async () => {
    const scene = await chain();
    await scene.run('item.bypass on item:twice');
    expect(xOf(scene)).toBe(13);
    await scene.run('item.bypass on item:more');
    expect([xOf(scene), xOf(await reopened(scene))]).toEqual([3, 3]);
    await scene.run('item.bypass on item:source');
    expect(xOf(scene)).toBe(-1);
    await scene.run('app.undo\napp.undo\napp.undo');
    expect(xOf(scene)).toBe(16);
  });

  test('a bypassed modelling node gives the mesh that it was given', async () => {
    const scene = await rig(
      'item.create cube box\nitem.create subdivide fine\nitem.create mesh shown',
      'channel.link add {box:geometry} {fine:source}',
      'channel.link add {fine:geometry} {shown:geometry}',
      'item.bypass on item:fine',
    );
    expect(valueAt(scene, 'shown:geometry').triangles).toBe(12);
  });

  test('dissolving a node reconnects what it drove', async () => {
    const scene = await chain();
    await scene.run('item.dissolve item:twice');
    expect([xOf(scene), scene.store.items.has('twice')]).toEqual([13, false]);
    await scene.run('app.undo');
    expect(xOf(scene)).toBe(16);
  });

  test('a node goes into a wire, unless it does not fit', async () => {
    const scene = await chain();
    await scene.run(item('clamp', 'limit', { max: 4 }));
    await scene.run('channel.insert {twice:output} {more:input1} item:limit');
    expect(xOf(scene)).toBe(14);
    await expect(
      scene.run('item.create cube box\nchannel.insert {more:output} {ball:pos.X} item:box'),
    ).rejects.toThrow(/no free input and output/);
  });

  test('the links into an ordered input change their order', async () => {
    const scene = await rig(
      'item.create particleSim sim',
      ['a', 'b', 'c'].map(
        (id) => `item.create dragForce ${id}\nchannel.link add {${id}:filter} {sim:filters}`,
      ),
      'channel.order {c:filter} {sim:filters} 0',
    );
    const places = [];
    for (const id of 'abc')
      places.push(await scene.run(`channel.order {${id}:filter} {sim:filters} ?`));
    expect(places).toEqual([1, 2, 0]);
  });
});

describe('placing', () => {
  test('laying out puts each node right of what drives it', async () => {
    const scene = await chain();
    await scene.run('schematic.arrange');
    const lefts = ['source', 'twice', 'more', 'ball'].map((id) => placeOf(scene, id)[0]);
    expect(lefts.slice(1).every((x, at) => x > lefts[at] + 208)).toBe(true);
  });

  test('laying out follows wires that cross a border, and leaves room for their rows', async () => {
    const inner = ['a', 'b', 'c'];
    const scene = await rig(
      [...inner, 'd', 'reader', 'driver'].map((id) => item('math', id)),
      'assembly.create items:{a b c} name:first\nassembly.create items:{d} name:second',
      [...inner, 'd'].map((id) => `channel.link add driver:output ${id}:input1`),
      'channel.link add a:output reader:input1\nschematic.arrange',
    );
    const [driver, first, second, reader] = ['driver', 'first', 'second', 'reader'].map((id) =>
      placeOf(scene, id),
    );
    expect([driver[0] + 208 < first[0], first[0] + 208 < reader[0]]).toEqual([true, true]);
    const upperRows = first[1] < second[1] ? 4 : 1;
    expect(Math.abs(first[1] - second[1])).toBeGreaterThan(28 + 22 * upperRows);
  });

  test('nodes line up, and a backdrop holds them', async () => {
    const scene = await chain();
    await scene.run(`schematic.move source 10 50\nschematic.move twice 400 -20
      schematic.align top items:{source twice}\nschematic.backdrop items:{source twice} name:box`);
    expect([placeOf(scene, 'source'), placeOf(scene, 'twice')]).toEqual([
      [10, -20],
      [400, -20],
    ]);
    const [left] = placeOf(scene, 'box');
    expect(left + valueAt(scene, 'box:width') - (400 + 208)).toBe(10 - left);
  });

  test('workspaces, routes and notes are saved, and undone', async () => {
    const scene = await chain();
    const before = await textOf(scene);
    await scene.run(`workspace.add Sums items:{twice more}
      workspace.rename Sums {__proto__}
      schematic.route {ball:pos.X} {-80 200}
      item.create note remark
      channel.value {<b>why</b>} channel:{remark:text}`);
    const again = await reopened(scene);
    expect(await again.run('query sceneservice workspaces ?')).toEqual(['__proto__']);
    expect(await again.run('schematic.route {ball:pos.X} ?')).toEqual([-80, 200]);
    expect(valueAt(again, 'remark:text')).toBe('<b>why</b>');
    await scene.run('app.undo\n'.repeat(5));
    expect(await textOf(scene)).toBe(before);
  });
});
