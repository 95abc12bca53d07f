import { Box3, Object3D, PerspectiveCamera, Sphere, Vector2, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { extentOf, withRoom } from '../../src/editor/viewport/framing.ts';
import { placeGrid } from '../../src/editor/viewport/grid.ts';
import { factorsAlong, uniformFactor } from '../../src/editor/viewport/scaling.ts';
import { shown } from '../support/meshes.js';
import { item } from '../support/particles.js';
import { build, expectClose } from '../support/scenes.js';

test('the centre of the scale handle scales by the way dragged, and the way back undoes that', () => {
  const factors = [
    [100, 0],
    [0, -100],
    [-100, 0],
    [0, 0],
  ].map((way) => uniformFactor(new Vector2(...way)));
  expect(factors).toEqual([2, 2, 0.5, 1]);
});

test.each([
  ['X', [1, 0.1, 0], [2, 5, 0], [2, 1, 1]],
  ['X', [-1, 0, 0], [-1.5, 0, 0], [1.5, 1, 1]],
  ['Y', [0, 0.001, 0], [0, 0.101, 0], [1, 1.1, 1]],
  ['XZ', [0.01, 0, 0.3], [0.01 + Math.SQRT2, 0, 0.3], [2, 1, 2]],
])('the scale handle %s, dragged from %j to %j, scales by %j', (axes, from, to, factors) => {
  expectClose(factorsAlong(axes, new Vector3(...from), new Vector3(...to), 1).toArray(), factors);
});

test.each([3, 0.5, -3])(
  'from a height of %d, the grid is seen where it is, and lies more than a pixel behind a floor',
  (height) => {
    const camera = new PerspectiveCamera(40);
    camera.position.set(4, height, 6);
    camera.lookAt(0, 0, 0);
    camera.updateMatrixWorld();
    const distance = camera.position.length();
    const grid = new Object3D();
    placeGrid(grid, 0.1, camera, distance);
    const drawn = grid.localToWorld(new Vector3(10, 0, -20));
    const pixel = (2 * distance * Math.tan(Math.PI / 9)) / 300;
    expect(-Math.sign(height) * drawn.y).toBeGreaterThan(pixel);
    const spotOf = (point) => point.project(camera).toArray().slice(0, 2);
    expectClose(spotOf(drawn), spotOf(new Vector3(1, 0, -2)));
  },
);

async function entriesOf(commands) {
  const scene = await build(commands);
  shown(scene);
  return scene.view.shown();
}
const radiusOf = (box) => box.getBoundingSphere(new Sphere()).radius;
const around = (radius) =>
  new Sphere(new Vector3(), radius / Math.sqrt(3)).getBoundingBox(new Box3());

test('items that stand a rounding error apart are framed with room that suits the scene', async () => {
  const bounds = extentOf(
    await entriesOf(`${item('locator', 'a')}\n${item('locator', 'b', { pos: '4e-9 0 0' })}`),
  );
  const radii = [0.05, 5, 400].map((radius) => radiusOf(withRoom(bounds, around(radius))));
  expectClose(radii, [0.05, 2, 100]);
  const far = new Box3().expandByPoint(new Vector3(0, 1, 0)).expandByPoint(new Vector3(4e-9, 1, 0));
  expectClose(
    [far, bounds].map((alone) => radiusOf(withRoom(alone, alone))),
    [2, 2],
  );
  expectClose(radiusOf(withRoom(around(0.001), around(5))), 0.001);
});

test('a control is framed by its shape', async () => {
  const commands = [
    item('locator', 'a', { pos: '1 0 0' }),
    'item.package add control item:a',
    'channel.value box {a:controlShape}\nchannel.value 3 {a:controlSize}',
  ];
  const { min, max } = extentOf(await entriesOf(commands.join('\n')));
  expectClose([...min, ...max], [-2, -3, -3, 4, 3, 3]);
});
