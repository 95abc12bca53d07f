import { Matrix4, Quaternion, Vector3 } from 'three';
import { exportScene } from '../../src/index.ts';
import { expectValid, play, timesIn } from './gltf.js';
import { item } from './particles.js';
import { build, bytesOf, expectClose, open, textOf, valueAt } from './scenes.js';

export const rig = (...commands) => build(commands.flat(Infinity).join('\n'));

export const locator = (id, values = {}, parent) => [
  item('locator', id, values),
  parent ? `item.parent ${id} ${parent}` : [],
];

/** Keys a channel evenly from time 0 to time 1. */
export const moving = (channel, ...values) =>
  values.map((value, at) => `channel.key ${at / (values.length - 1)} {${value}} {${channel}}`);

export const worldOf = (scene, id, time) =>
  new Matrix4().fromArray(valueAt(scene, `${id}:worldMatrix`, time));
export const placeOf = (scene, id, time) =>
  new Vector3().setFromMatrixPosition(worldOf(scene, id, time));

export function partsOf(scene, id, time) {
  const parts = { position: new Vector3(), rotation: new Quaternion(), scale: new Vector3() };
  worldOf(scene, id, time).decompose(parts.position, parts.rotation, parts.scale);
  return parts;
}

/** The GLB is valid, and three.js plays every locator of it as Rigwire does. */
export async function expectExact(scene, tolerance = 1e-3) {
  const { bytes } = await exportScene(scene, 'out.glb');
  await expectValid(bytes);
  const player = await play(bytes);
  const items = [...scene.composed.items.values()].filter(({ type }) =>
    ['locator', 'mesh'].includes(type),
  );
  for (const time of timesIn(scene.range, 17)) {
    player.seek(time);
    for (const { id, name } of items) {
      expectClose(
        player.named(name)[0].matrixWorld.elements,
        worldOf(scene, id, time).elements,
        tolerance,
        `${id} at ${time}`,
      );
    }
  }
  return player;
}

export const reopened = async (scene) => open(bytesOf(await textOf(scene)));
