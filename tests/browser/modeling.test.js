import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { PerspectiveCamera, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { chain } from '../support/meshes.js';
import { item } from '../support/particles.js';
import { expectClose, hasSamples, SAMPLES, temporaryFolder } from '../support/scenes.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();
const INFO = item('meshInfo', 'info', { surface: 'mesh:surface' });

/** Where a place is on the page, as a new scene's camera sees it: from (4, 2.6, 6), with a view of 35°. */
async function onScreen(user, place) {
  const { x, y, width, height } = await user.page
    .getByRole('tabpanel', { name: 'Viewport' })
    .boundingBox();
  const camera = new PerspectiveCamera(35, width / height);
  camera.position.set(4, 2.6, 6);
  camera.lookAt(0, 0, 0);
  camera.updateMatrixWorld();
  const spot = new Vector3(...place).project(camera);
  return { x: x + ((1 + spot.x) * width) / 2, y: y + ((1 - spot.y) * height) / 2 };
}

async function clickAt(user, place) {
  const { x, y } = await onScreen(user, place);
  await user.page.mouse.click(x, y);
  await user.settle();
}

test('a polygon is picked, dragged in one undo step, tagged and extruded', async () => {
  const user = await arrive([chain(['cube', { size: 2 }]), INFO].join('\n'));
  await user.press('3');
  await clickAt(user, [0.3, 0.2, 1]);
  await clickAt(user, [1, 0.2, 0.3]);
  await user.page.getByText('1 polygon').waitFor();

  const [from, to] = [await onScreen(user, [1.6, 0, 0]), await onScreen(user, [2.6, 0, 0])];
  await user.drag(from, to);
  expectClose(await user.read('info:size'), [3, 2, 2], 0.03);
  await user.press('Control+z');
  expect(await user.read('info:size')).toEqual([2, 2, 2]);

  await user.page.getByLabel('Material tag').fill('door');
  await user.click('Tag');
  await user.click('Mesh');
  await user.click('Extrude');
  await user.type(user.inspector.getByRole('textbox', { name: 'Distance', exact: true }), '50 cm');
  expect(await user.read('info:tags')).toBe('door');
  expectClose(await user.read('info:volume'), 10);
  await user.card('mesh extrude').waitFor();
  await user.press('Delete');
  await user.reload();
  expect(await user.read('info:polygons')).toBe(9);
});

test('hidden points are not clicked but are boxed, and weights limit a deformer', async () => {
  const user = await arrive([chain(['cube', { size: 2 }]), INFO, 'select.item mesh'].join('\n'));
  await user.click('Points');
  await clickAt(user, [-1, -1, -1]);
  expect(await user.run('select.element ?')).toEqual([]);
  await clickAt(user, [1, 1, 1]);
  expect(await user.run('select.element ?')).toHaveLength(1);

  const [left, right] = [await onScreen(user, [-2, 1.8, 1]), await onScreen(user, [2.2, 0.3, 0])];
  await user.page.keyboard.down('Shift');
  await user.drag(left, right);
  await user.page.keyboard.up('Shift');
  await user.page.getByText('4 points').waitFor();
  await user.click('Weight');
  await user.click('Mesh');
  await user.click('Transform');
  await user.type(user.inspector.getByRole('textbox', { name: 'Offset Y', exact: true }), '1');
  await user.type(
    user.inspector.getByRole('textbox', { name: 'Weight map', exact: true }),
    'weight',
  );
  expect([await user.read('info:min'), await user.read('info:max')]).toEqual([
    [-1, -1, -1],
    [1, 2, 1],
  ]);
});

test('an OBJ is dropped with its materials, cut by a boolean, and exported with them', async () => {
  const folder = temporaryFolder();
  const files = {
    'wedge.obj':
      'mtllib wedge.mtl\nusemtl gold\nv 0 0 0\nv 2 0 0\nv 0 2 0\nv 0 0 2\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n',
    'wedge.mtl': 'newmtl gold\nKd 1 0.7 0.1\n',
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const user = await arrive(item('cube', 'cube'));
  await user.drop(...Object.keys(files).map((name) => join(folder, name)));
  await user.page.getByRole('treeitem', { name: 'gold' }).waitFor();
  await user.run(
    [
      'mesh.operate boolean wedge',
      'channel.link add {cube:geometry} {wedge boolean:tools}',
      item('meshInfo', 'info', { surface: 'wedge:surface' }),
    ].join('\n'),
  );
  await user.reload();
  expectClose(await user.read('info:volume'), 8 / 6 - 1 / 8, 1e-6);

  await user.click('Export');
  const { name, bytes } = await user.download(() => user.click('Meshes at this frame (.obj)'));
  expect([name, Object.keys(unzipSync(bytes))]).toEqual([
    'Untitled.obj.zip',
    ['Untitled.obj', 'Untitled.mtl'],
  ]);
});

test.skipIf(!hasSamples)('both kinds of compressed glTF open in the browser', async () => {
  const user = await arrive('');
  await user.drop(
    ...['Box_Draco.glb', 'BoxMeshopt.glb'].map((name) => join(SAMPLES, 'gltf', name)),
  );
  const triangles = () =>
    user.page.evaluate(() => {
      const { scene } = globalThis.rigwire;
      const meshes = [...scene.store.items.values()].filter(({ type }) => type === 'mesh');
      return meshes.map(({ id }) => scene.channel(`${id}:shape`).get().triangles);
    });
  await expect.poll(triangles, { timeout: 30_000 }).toEqual([12, 12]);
});
