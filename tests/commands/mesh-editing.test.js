import { expect, test } from 'vitest';
import { drawablesOf, shadedPartsOf } from '../../src/scene/drawables/list.ts';
import { partsOf } from '../../src/geometry/bins.ts';
import { exportScene } from '../../src/index.ts';
import {
  chain,
  deformer,
  gapBetween,
  mapOf,
  measure,
  meshAt,
  model,
  pointsAt,
  shown,
} from '../support/meshes.js';
import { item, key } from '../support/particles.js';
import { build, expectClose, open, textOf, valueAt } from '../support/scenes.js';

const volumeOf = (scene) => measure(shown(scene)).volume;
const TOP = 'select.element 0 type:polygon item:mesh';

test('selected meshes are the foreground, the last is primary, and other visible ones are the background', async () => {
  const scene = await build(['a', 'b', 'c', 'd'].map((id) => item('mesh', id)).join('\n'));
  await scene.run(
    'item.create locator l\nchannel.value 0 {d:visible}\nselect.item c\nselect.item a add\nselect.item l add',
  );
  const groups = ['foreground', 'primary', 'background'].map((group) =>
    scene.run(`layer.list ${group} ?`),
  );
  expect(await Promise.all(groups)).toEqual([['c', 'a'], ['a'], ['b']]);
});

test('each type keeps its own selection, and a bad number changes none', async () => {
  const scene = await model('cube');
  await scene.run(
    'select.element {0-2 5} type:edge item:mesh\nselect.element 1 toggle\nselect.element 3 type:point\nselect.set {} toggle',
  );
  await expect(scene.run('select.drop\nselect.element 8')).rejects.toThrow(
    'there is no number 8: the mesh has 8, from 0',
  );
  expect([
    await scene.run('select.element ?'),
    await scene.run('select.element ? type:edge'),
  ]).toEqual([
    [0, 1, 2, 4, 5, 6, 7],
    [0, 2, 5],
  ]);
});

test('each edit is one undo step, is saved, and leaves the source live', async () => {
  const scene = await model('cube');
  await scene.run('channel.value 2 {mesh:scl.Y}');
  const texts = [await textOf(scene)];
  for (const edit of [
    'mesh.move {0 [100 cm] 0}',
    'mesh.tag lid',
    'mesh.weight soft 50%',
    'mesh.crease 3',
    'mesh.set top',
    'mesh.move {0 1 0}',
  ]) {
    await scene.run(`${TOP}\n${edit}`);
    texts.push(await textOf(scene));
  }
  const opened = await open((await exportScene(scene, 'a.rigwire.json')).bytes);
  const mesh = meshAt(opened, 'mesh:shape');
  expectClose(volumeOf(opened), 4, 1e-6);
  expect(partsOf(mesh).map(({ tag, indices }) => [tag, indices.length / 3])).toEqual([
    ['', 10],
    ['lid', 2],
  ]);
  expect([...mapOf(mesh, 'weight', 'soft').values]).toEqual(
    pointsAt(opened).map(([, y]) => (y > 0 ? 0.5 : 0)),
  );
  expect(mapOf(mesh, 'crease').values.filter((x) => x === 3)).toHaveLength(8);
  await opened.run('channel.value 3 {n0:size}');
  expectClose(volumeOf(opened), 9 * 4 * 2, 1e-6);

  while (texts.pop() && texts.length) {
    await scene.run('app.undo');
    expect(await textOf(scene)).toBe(texts.at(-1));
  }
});

test('with nothing selected an edit acts on all, in every mesh of the foreground, and on no other user of the geometry', async () => {
  const scene = await model('cube');
  await scene.run(
    [
      item('mesh', 'b', { geometry: 'n0:geometry' }),
      item('mesh', 'c', { geometry: 'n0:geometry' }),
      'select.item mesh\nselect.item b add\nselect.type point\nmesh.move {2 0 0}',
    ].join('\n'),
  );
  expect(['mesh', 'b', 'c'].map((id) => valueAt(scene, `${id}:shape`).bounds.min[0])).toEqual([
    1.5, 1.5, -0.5,
  ]);
});

test('edits wait, with a diagnostic, while the source has other counts', async () => {
  const scene = await model('grid');
  await scene.run(
    'select.element 0 type:point item:mesh\nmesh.move {0 1 0}\nchannel.value 3 {n0:rows}',
  );
  expect([scene.diagnostics()[0].item, valueAt(scene, 'mesh:shape').bounds.max[1]]).toEqual([
    'mesh edits',
    0,
  ]);
  await scene.run('app.undo');
  expect([scene.diagnostics(), valueAt(scene, 'mesh:shape').bounds.max[1]]).toEqual([[], 1]);
});

test('moving a face of an imported model does not tear it at its seams', async () => {
  const scene = await open((await exportScene(await model('cube'), 'cube.glb')).bytes);
  await scene.run('select.element 0-1 type:polygon item:mesh\nmesh.move {0 1 0}');
  expectClose([volumeOf(scene), measure(shown(scene)).area], [2, 10], 1e-6);
});

test('operations take the selection, which stays for the next', async () => {
  const scene = await model('cube');
  await scene.run(`${TOP}\nmesh.operate inset\nmesh.operate extrude\nmesh.move {0 0.75 0}`);
  expectClose(volumeOf(scene), 1 + 0.8 ** 2, 1e-6);
  await expect(scene.run('mesh.operate math')).rejects.toThrow(
    /a math does not change geometry; these do: .*extrude/,
  );
});

test('freezing stores the shape, with or without its deformers', async () => {
  const commands = [
    chain('torus', 'subdivide'),
    deformer('bend', 'bend'),
    key('bend:angle', 0, 0),
    key('bend:angle', 1, 90),
    'select.time 0.5',
  ].join('\n');
  const [live, whole, under] = await Promise.all(
    ['', 'mesh.freeze mesh', 'mesh.freeze mesh 0'].map((line) => build(`${commands}\n${line}`)),
  );
  await whole.run('item.delete n0\nselect.time 1');
  const opened = await open((await exportScene(whole, 'a.rigwire.zip')).bytes);
  expect(gapBetween(shown(opened), shown(live))).toBe(0);
  for (const scene of [live, under]) scene.setTime(1);
  await under.run('item.delete n1');
  expect(gapBetween(shown(under), shown(live))).toBe(0);
});

test('a mesh that could not be opened again is not frozen', async () => {
  const scene = await build(`item.create cube cube
item.create mesh mesh
channel.link add {cube:geometry} {mesh:geometry}
mesh.weight heavy 1e39 item:mesh`);
  await expect(scene.run('mesh.freeze mesh')).rejects.toThrow('heavy holds a number that is not');
  expect(scene.store.assets.size).toBe(0);
});

test('a realized replicator is what it showed, with its materials, and follows its settings', async () => {
  const commands = [
    item('material', 'red'),
    item('material', 'blue'),
    item('cube', 'cube'),
    item('cone', 'cone'),
    item('mesh', 'trunk', {
      geometry: 'cube:geometry',
      material: 'red:material',
      pos: '9 0 0',
      scl: '0.2 1 0.2',
      visible: 0,
    }),
    item('mesh', 'crown', { geometry: 'cone:geometry', material: 'blue:material', 'pos.Y': 1 }),
    'item.parent crown trunk',
    item('pointGrid', 'grid'),
    item('replicator', 'trees', {
      particles: 'grid:particles',
      prototypes: 'trunk:item',
      sizeSpread: 0.5,
      rotSpread: '20 180 0',
      'pos.Z': 3,
    }),
  ].join('\n');
  const [plain, realized] = await Promise.all(
    [commands, `${commands}\nreplicator.realize trees`].map(build),
  );
  for (const scene of [plain, realized]) await scene.run('channel.value 7 {trees:seed}');
  const [wanted, found] = [plain, realized].map((scene) =>
    Object.values(measure(shown(scene))).flat(),
  );
  expectClose(found, wanted, 1e-5);
  const [mesh] = drawablesOf(realized.view.entries.get('trees mesh').item);
  expect(shadedPartsOf(mesh).map(({ material }) => material.item)).toEqual(['red', 'blue']);
});
