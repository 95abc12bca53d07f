import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { sceneDrawables } from '../../src/scene/drawables/list.ts';
import {
  burst,
  filter,
  item,
  key,
  particlesAt,
  simulation,
  WEIGHTLESS,
} from '../support/particles.js';
import { expectExact, locator, placeOf, reopened, rig } from '../support/rigs.js';
import { expectClose, openItems, temporaryFolder, textOf, valueAt } from '../support/scenes.js';

/** `out` is (2 × the input + 1)², through `inner` within `outer`. */
const nested = (...more) =>
  rig(
    item('math', 'in', { input1: 3 }),
    item('math', 'twice', { input1: 'in:output', input2: 2, operation: 'mul' }),
    item('math', 'plus', { input1: 'twice:output', input2: 1 }),
    item('math', 'square', { input1: 'plus:output', input2: 'plus:output', operation: 'mul' }),
    item('math', 'out', { input1: 'square:output' }),
    'assembly.create items:{twice plus} name:inner',
    'assembly.create items:{inner square} name:outer',
    more,
  );

test('collapsing changes no value, leads each wire through one channel, and ungrouping undoes it', async () => {
  const scene = await nested();
  expect(valueAt(await reopened(scene), 'out:output')).toBe(49);
  expect(scene.store.find('outer').userChannels).toMatchObject([
    { name: 'input1' },
    { name: 'output', output: true },
  ]);
  await scene.run('assembly.ungroup outer\nassembly.ungroup inner');
  expect([valueAt(scene, 'out:output'), scene.store.items.size]).toEqual([49, 5]);
  expect(scene.store.find('twice').links.get('input1')).toEqual([
    { item: 'in', channel: 'output' },
  ]);
});

test('delete then undo keeps every inner wire', async () => {
  const scene = await nested('item.instance outer twin');
  const text = await textOf(scene);
  for (const doomed of ['outer', 'inner', 'plus', 'twin']) {
    await scene.run(`item.delete ${doomed}\napp.undo\napp.redo\napp.undo`);
    expect([
      await textOf(scene),
      valueAt(scene, 'out:output'),
      valueAt(scene, 'twin:output'),
    ]).toEqual([text, 49, 49]);
  }
});

test('a nested assembly that is copied and pasted is whole and its own, also in another scene', async () => {
  const scene = await nested('item.copy {outer}', 'item.paste', 'channel.value 10 {plus:input2}');
  expect([
    valueAt(scene, 'out:output'),
    valueAt(scene, 'outer_2:output'),
    await scene.run('select.item ?'),
  ]).toEqual([256, 49, ['outer_2']]);
  const other = await rig('item.paste', 'channel.value 1 {outer:input1}');
  expect([valueAt(other, 'outer:output'), other.warnings]).toEqual([
    9,
    [expect.stringMatching(/outside.*"in"/)],
  ]);
});

test('an instance follows its definition: values, wires, and members that come and go', async () => {
  const scene = await nested('item.instance outer twin', 'channel.value 1 {twin:input1}');
  const both = async (commands) => {
    await scene.run(commands);
    const values = [scene, await reopened(scene)].map((copy) =>
      ['outer', 'twin'].map((id) => valueAt(copy, `${id}:output`)),
    );
    expect(values[1]).toEqual(values[0]);
    return values[0];
  };
  expect(await both('')).toEqual([49, 9]);
  expect(await both('channel.value 3 {twice:input2}')).toEqual([100, 16]);
  expect(await both('channel.value 0 {twin/plus:input2}')).toEqual([100, 9]);
  expect(
    await both(
      'item.create mathFunction root outer\nchannel.value sqrt {root:operation}\nchannel.link add {square:output} {root:input}\nchannel.link add {root:output} {outer:output}',
    ),
  ).toEqual([10, 3]);
  expect(await both('item.delete root')).toEqual([0, 0]);
  expect(await both('app.undo')).toEqual([10, 3]);
  await scene.run('item.delete outer');
  expect([valueAt(scene, 'twin:output'), scene.diagnostics()]).toEqual([3, []]);
});

test("an instance's members cannot come or go, and none lies within its definition", async () => {
  const scene = await nested('item.instance outer twin');
  for (const command of [
    'item.delete {twin/plus}',
    'item.create math x twin',
    'assembly.create {twin/square}',
  ]) {
    await expect(scene.run(command)).rejects.toThrow('change them there');
  }
  for (const command of [
    'item.instance outer again inner',
    'assembly.add inner {twin}',
    'assembly.add inner {outer}',
  ]) {
    await expect(scene.run(command)).rejects.toThrow(/within it/);
  }
  await expect(openItems([{ id: 'a', type: 'assembly', assembly: 'a' }])).rejects.toThrow(
    'items[0].assembly',
  );
});

test('an instance of a rig has its own hierarchy and constraints, and exports', async () => {
  const scene = await rig(
    locator('hip'),
    locator('knee', { pos: [0, -1, 0.1] }, 'hip'),
    locator('foot', { pos: [0, -1, -0.1] }, 'knee'),
    locator('goal', { pos: [0, -1.5, 0] }),
    'constraint.add twoBoneIK {foot goal} ik',
    'assembly.create {hip knee foot ik} leg',
    'assembly.expose {hip:pos} place',
    'item.instance leg other',
    'channel.value {1 0 0} {other:place}',
    locator('far'),
    key('far:pos', 0, '{1 -1 1}'),
    key('far:pos', 1, '{2 -1 0}'),
    'channel.link add {far:worldMatrix} {other:goal}',
    'scene.range 0 1',
  );
  expectClose(
    [placeOf(scene, 'foot', 1), placeOf(scene, 'other/foot', 1)].flatMap((place) =>
      place.toArray(),
    ),
    [0, -1.5, 0, 2, -1, 0],
  );
  await expectExact(scene);
});

test('an assembly of kernels, and an instance of it, run for each particle in one loop', async () => {
  const scene = await simulation(
    WEIGHTLESS,
    burst(20, { speed: 1 }),
    item('particle', 'p'),
    item('math', 'm', { input1: 'p:pos.X', input2: 3, operation: 'mul' }),
    filter('particleOperator', 'operator', { color: 'm:output' }),
    item('replicator', 'copies', { particles: 'sim:particles' }),
    'assembly.create {m} triple',
    'item.instance triple again',
    'channel.link add {triple:output} {again:input1}',
    'channel.link add {again:output} {operator:size}',
    'assembly.create {sim emitter} source',
  );
  for (const { pos, size } of particlesAt(scene, 1)) expectClose(size, 9 * pos[0], 1e-5);
  expect([
    scene.diagnostics(),
    sceneDrawables(scene.evaluation.evaluator).some(({ kind }) => kind === 'points'),
  ]).toEqual([[], false]);
});

test('an assembly in a shader exports the same picture', async () => {
  const scene = await rig(
    item('checker', 'c'),
    item('material', 'm', { baseColor: 'c:color' }),
    item('plane', 'p'),
    item('mesh', 'floor', { geometry: 'p:geometry', material: 'm:material' }),
  );
  const { bytes } = await exportScene(scene, 'out.glb');
  await scene.run(
    'assembly.create {c} pattern\nitem.instance pattern twin\nchannel.link add {twin:color} {m:baseColor}',
  );
  expect(Buffer.from((await exportScene(scene, 'out.glb')).bytes).equals(bytes)).toBe(true);
});

test('a preset holds the assembly alone, and a macro that is opened cannot write one', async () => {
  const file = join(temporaryFolder(), 'preset.rigwire.json');
  await nested('item.instance outer twin', `assembly.save twin {${file}}`);
  const scene = await rig(`scene.import {${file}}`, 'channel.value 2 {twin:input1}');
  expect([
    valueAt(scene, 'twin:output'),
    scene.store.items.size,
    readFileSync(file, 'utf8').includes('source'),
  ]).toEqual([25, 5, false]);
  const { openScene } = await import('../../src/index.ts');
  await expect(
    openScene(new TextEncoder().encode(`item.create assembly a\nassembly.save a {${file}}`)),
  ).rejects.toThrow('writes no file');
});

test('after any edits a scene is what its file says, and undo brings back each state', async () => {
  const edits = [
    (a, b) => `assembly.create items:{{${a}} {${b}}}`,
    (a) => `assembly.create items:{{${a}}}`,
    (a) => `assembly.ungroup {${a}}`,
    (a, b) => `assembly.add {${a}} {{${b}}}`,
    (a) => `assembly.expose {${a}:input2}`,
    (a) => `item.instance {${a}}`,
    (a) => `item.realize {${a}}`,
    (a) => `item.duplicate {{${a}}}`,
    (a) => `item.copy {{${a}}}`,
    () => 'item.paste',
    (a) => `item.delete {${a}}`,
    (a) => `item.create math assembly:{${a}}`,
    (a, b) => `channel.link add {${a}:output} {${b}:input1}`,
    (a, _, n) => `channel.value ${n} {${a}:input2}`,
    (a, _, n) => `channel.key 0 ${n} {${a}:input2}`,
    (a) => `key.delete 0 {${a}:input2}`,
    (a) => `channel.reset {${a}:input1}`,
    () => 'action.create',
  ];
  const keepsValues = /^(assembly.(create|ungroup)|item.(instance|realize|duplicate|paste))/;
  const valuesOf = (
    scene,
    ids = [...scene.store.items.values()].filter(({ type }) => type === 'math').map(({ id }) => id),
  ) =>
    Object.fromEntries(
      ids
        .sort()
        .flatMap((id) => (scene.store.items.has(id) ? [[id, valueAt(scene, `${id}:output`)]] : [])),
    );
  const check = async (steps) => {
    const scene = await nested('item.instance outer twin', 'item.copy {inner}');
    const past = [];
    for (const [edit, a, b] of steps) {
      const ids = [...scene.store.items.keys()];
      const command = edits[edit](ids[a % ids.length], ids[b % ids.length], b % 7);
      const before = {
        text: await textOf(scene),
        values: valuesOf(scene),
        height: scene.history.state.past.height,
      };
      await scene
        .run(command)
        .catch((error) => expect(error.cause.name, error.stack).toBe('InputError'));
      if (scene.history.state.past.height > before.height) past.push(before);
      const after = valuesOf(scene);
      expect(valuesOf(await reopened(scene)), command).toEqual(after);
      expect(
        scene.diagnostics().filter(({ message }) => !/loop/.test(message)),
        command,
      ).toEqual([]);
      if (keepsValues.test(command))
        expect({ ...before.values, ...after }, command).toEqual({ ...after, ...before.values });
    }
    for (const { text, values } of past.reverse()) {
      await scene.run('app.undo');
      expect([await textOf(scene), valuesOf(scene)]).toEqual([text, values]);
    }
  };
  const step = fc.tuple(fc.nat(edits.length - 1), fc.nat(99), fc.nat(99));
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 25, size: 'max' }), check),
    { seed: 8, numRuns: 60 },
  );
});

test('renaming an exposed channel, an instance or a member reaches all that is named after it', async () => {
  const scene = await nested(
    'item.instance outer twin',
    'channel.value 1 {twin:input1}',
    'channel.rename {outer:input1} x',
    'channel.rename {outer:output} y',
    'item.name Other twin',
    'item.name Sum plus',
  );
  expect([
    valueAt(scene, 'out:output'),
    valueAt(scene, 'twin:y'),
    valueAt(scene, 'Other/Sum:output'),
    scene.diagnostics(),
  ]).toEqual([49, 9, 3, []]);
});
