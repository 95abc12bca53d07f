import { Box3, Sphere, Vector2, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { extentOf, withRoom } from '../../src/editor/viewport/framing.ts';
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
