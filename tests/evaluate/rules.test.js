import { expect, test } from 'vitest';
import { channel, defineNode } from '../../src/kit.ts';
import { build, openItems, textOf, valueAt } from '../support/scenes.js';

let calls = 0;
defineNode({
  type: 'costly',
  label: 'Costly',
  category: 'Math',
  help: 'Doubles a number, and counts its calls.',
  inputs: { input: channel.float('The number.') },
  outputs: { output: channel.float('Its double.') },
  evaluate({ input }) {
    calls++;
    if (input < 0) throw new Error('it is negative');
    return { output: 2 * input };
  },
});

/** How many operations it takes to read `address` after `change`. */
async function runsFor(scene, address, change) {
  valueAt(scene, address);
  const { evaluator } = scene.evaluation;
  const before = evaluator.runs;
  await change();
  valueAt(scene, address);
  expect(scene.evaluation.evaluator).toBe(evaluator);
  return evaluator.runs - before;
}

const DIAMOND = `
  item.create clamp top
  item.create math left
  item.create math right
  item.create math bottom
  channel.link add top:output left:input1
  channel.link add top:output right:input1
  channel.link add left:output bottom:input1
  channel.link add right:output bottom:input2`.replace(/ (\w+:\w+)/g, ' {$1}');

test('E2: two items may drive each other through different channels', async () => {
  const scene = await build(`
    item.create locator a
    item.create locator b
    channel.value 3 channel:{a:pos.X}
    channel.value 4 channel:{b:pos.Y}
    channel.link add {a:pos.X} {b:pos.X}
    channel.link add {b:pos.Y} {a:pos.Y}`);
  expect([valueAt(scene, 'a:pos'), valueAt(scene, 'b:pos')]).toEqual([
    [3, 4, 0],
    [3, 4, 0],
  ]);
});

test('E3: values, existing keys, names and places recompile nothing', async () => {
  const scene = await build('item.create locator a\nchannel.key 0 1 {a:pos.X}');
  valueAt(scene, 'a:worldMatrix');
  await scene.run(`
    channel.value 2 channel:{a:pos.Y}
    channel.key 1 5 {a:pos.X}
    channel.value XYZ channel:{a:rotOrder}
    item.name b item:a
    schematic.move a 5 5
    scene.range fps:30`);
  expect(valueAt(scene, 'a:worldMatrix', 1).slice(12)).toEqual([5, 2, 0, 1]);
  expect(scene.evaluation.compilations).toBe(1);
});

test('E3: a change of time runs only what depends on time', async () => {
  const scene = await build(`${DIAMOND}\nitem.create oscillator wave`);
  expect(await runsFor(scene, 'wave:output', () => scene.setTime(0.25))).toBe(1);
});

test('E4: each node of a diamond runs once, and nothing runs past a value that stays the same', async () => {
  const scene = await build(DIAMOND);
  const set = (value) =>
    runsFor(scene, 'bottom:output', () => scene.channel('top:input').set(value));
  expect([await set(5), await set(7), await set(7)]).toEqual([4, 1, 0]);
  expect(valueAt(scene, 'bottom:output')).toBe(2);
});

test('E5: a costly node runs only when it is asked for, and survives a new plan', async () => {
  const scene = await build(`
    item.create time clock
    item.create costly slow
    item.create math after
    channel.link add {clock:time} {slow:input}
    channel.link add {slow:output} {after:input1}`);
  calls = 0;
  expect([valueAt(scene, 'clock:time', 1), valueAt(scene, 'after:input2', 2), calls]).toEqual([
    1, 0, 0,
  ]);
  expect([valueAt(scene, 'after:output'), valueAt(scene, 'slow:output'), calls]).toEqual([4, 4, 1]);
  await scene.run('item.create locator');
  expect([valueAt(scene, 'after:output'), calls]).toEqual([4, 1]);
});

test('E6: a link that would close a loop is refused, with the whole loop named', async () => {
  const scene = await build(DIAMOND);
  const before = await textOf(scene);
  const { message } = await scene
    .run('channel.link add {left:output} {top:min}')
    .catch((error) => error);
  for (const name of ['top:min', 'top:output', 'left:input1', 'left:output'])
    expect(message).toContain(name);
  expect(await textOf(scene)).toBe(before);
});

test('E6: a loop in a file is a diagnostic on its nodes, and the rest evaluates', async () => {
  const scene = await openItems([
    { id: 'a', type: 'math', links: { input1: ['b:output'] } },
    { id: 'b', type: 'math', links: { input1: ['a:output'] } },
    { id: 'c', type: 'math', values: { input1: 2, input2: 3 } },
    { id: 'd', type: 'locator', parent: 'e' },
    { id: 'e', type: 'locator', parent: 'd' },
  ]);
  expect(new Set(scene.diagnostics().map(({ item }) => item))).toEqual(new Set('abde'));
  expect(valueAt(scene, 'c:output')).toBe(5);
  expect(valueAt(scene, 'd:worldMatrix').every(Number.isFinite)).toBe(true);
});

test('E7: a failure is a diagnostic on its item and channel, and ends when its cause does', async () => {
  const scene = await build(`
    item.create math root
    item.create costly slow
    item.create locator a
    channel.value pow channel:{root:operation}
    channel.value -4 channel:{root:input1}
    channel.value 0.5 channel:{root:input2}
    channel.link add {root:input1} {slow:input}
    channel.link add {root:output} {a:pos.X}`);
  expect(scene.diagnostics()).toMatchObject([
    { severity: 'error', item: 'root', channel: 'output' },
    { severity: 'error', item: 'slow', channel: 'output', message: 'it is negative' },
  ]);
  expect(valueAt(scene, 'a:worldMatrix')[12]).toBe(0);
  await scene.run('channel.value 4 channel:{root:input1}');
  expect([scene.diagnostics(), valueAt(scene, 'a:pos.X')]).toEqual([[], 2]);
});

test('E8: another time is evaluated without disturbing the current one', async () => {
  const scene = await build('item.create time clock');
  scene.setTime(1);
  const fork = scene.evaluation.fork();
  const placed = fork.plan.items.get('clock');
  const disturbance = await runsFor(scene, 'clock:frame', () => {
    fork.setTime(3);
    expect(fork.read(placed, placed.layout.ports.get('frame'))).toBe(72);
  });
  expect([disturbance, valueAt(scene, 'clock:frame')]).toEqual([0, 24]);
});

test('E9: a chain of 100,000 nodes evaluates, and a link that would close it is refused', async () => {
  const items = Array.from({ length: 100_000 }, (_, i) => ({
    id: `n${i}`,
    type: i % 1000 === 500 ? 'costly' : 'math',
    ...(i % 1000 === 500
      ? { links: { input: [`n${i - 1}:output`] } }
      : {
          values: { input2: i % 1000 === 501 ? 0.5 : 1, operation: 'mul', input1: 3 },
          links: i ? { input1: [`n${i - 1}:output`] } : {},
        }),
  }));
  const scene = await openItems(items);
  expect(valueAt(scene, 'n99999:output')).toBe(3);
  await expect(scene.run('channel.link add {n99999:output} {n0:input1}')).rejects.toThrow(/loop/);
});

test('E9: a hierarchy 20,000 deep evaluates and is deleted', async () => {
  const item = (_, i) => ({
    id: `n${i}`,
    type: 'locator',
    parent: i ? `n${i - 1}` : undefined,
    values: { pos: [1, 0, 0] },
  });
  const scene = await openItems(Array.from({ length: 20_000 }, item));
  expect(valueAt(scene, 'n19999:worldMatrix')[12]).toBe(20_000);
  await scene.run('item.delete item:n0');
  expect(scene.store.items.size).toBe(0);
});

test('E10: an unknown type loads as a placeholder, and saves with its data and links', async () => {
  const items = [
    { id: 'a', type: 'math' },
    {
      id: 'x',
      type: 'warpDrive',
      values: { factor: 9, table: { rows: [1, null] } },
      keys: { heat: [{ time: 1, value: 2 }] },
      links: { fuel: ['a:output'] },
    },
    { id: 'b', type: 'math', values: { input2: 4 }, links: { input1: ['x:thrust'] } },
  ];
  const scene = await openItems(items);
  expect(scene.diagnostics().find(({ item }) => item === 'x').message).toContain('warpDrive');
  expect(valueAt(scene, 'b:output')).toBe(4);
  expect(JSON.parse(await textOf(scene)).items).toEqual(items);
});
