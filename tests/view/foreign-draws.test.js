// An application draws a mesh that the graphics card deforms in ways of its own.

import { MeshNormalMaterial, Scene } from 'three';
import { expect, onTestFinished, test, vi } from 'vitest';
import { showScene } from '../../src/three.ts';
import { item } from '../support/particles.js';
import { rig } from '../support/rigs.js';
import { expectClose } from '../support/scenes.js';

/** A cube of side 1, whose one joint is at X = time. */
async function stage() {
  const scene = await rig(
    item('time', 'clock'),
    item('cube', 'box'),
    item('mesh', 'mesh', { geometry: 'box:geometry' }),
    item('joint', 'bone'),
    'skin.bind {mesh bone}',
    'channel.link add {clock:time} {bone:pos.X}',
  );
  const world = new Scene();
  const onLoad = vi.fn();
  const view = showScene(scene, world, { onLoad });
  onTestFinished(() => view.dispose());
  const show = (time) => {
    scene.setTime(time);
    world.updateMatrixWorld();
  };
  show(2);
  return { view, show, onLoad, part: view.objectOf('mesh').children[0] };
}

/** The largest X in the buffer that any material draws from. */
const rightOf = ({ geometry }) =>
  Math.max(...geometry.attributes.position.array.filter((_, at) => at % 3 === 0));

async function drawWith(part, material) {
  part.onAfterRender({}, {}, {}, part.geometry, material);
  await Promise.resolve();
}

test('another material gets the deformed vertices, in the same object', async () => {
  const { view, show, onLoad, part } = await stage();
  await drawWith(part, part.material);
  await drawWith(part, { isShadowPassMaterial: true });
  expect([rightOf(part), onLoad.mock.calls.length]).toEqual([0.5, 0]);

  await drawWith(part, new MeshNormalMaterial());
  expectClose(rightOf(part), 2.5, 1e-6);
  expect(onLoad).toHaveBeenCalledOnce();
  show(3);
  expectClose(rightOf(part), 3.5, 1e-6);
  expect(view.objectOf('mesh').children).toEqual([part]);
  expect(part.customDepthMaterial).toBe(undefined);
});

test('a clone gets them too, and goes on deforming', async () => {
  const { view, show, part } = await stage();
  const [copy] = view.object.clone().getObjectByName('mesh').children;
  expectClose(rightOf(copy), 2.5, 1e-6);
  show(3);
  expectClose(rightOf(copy), 3.5, 1e-6);
  expect(copy.material).toBe(part.material);
});
