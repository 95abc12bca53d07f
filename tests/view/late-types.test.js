// The player alone, without the rest of the library, fetches what each scene needs.

import { Group } from 'three';
import { expect, onTestFinished, test, vi } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { build } from '../support/scenes.js';

test('a volume emitter fills a mesh, and an instance of an assembly follows its members', async () => {
  const scene = await build(`
    item.create sphere shape
    channel.value 4 channel:{shape:radius}
    item.create mesh ball
    channel.link add {shape:geometry} {ball:geometry}
    item.create volumeEmitter fill
    channel.value 500 channel:{fill:burst}
    channel.link add {ball:surface} {fill:surface}
    item.create particleSim sim
    channel.link add {fill:filter} {sim:filters}
    item.create math sum
    channel.value 3 channel:{sum:input1}
    assembly.create items:{sum} name:rig
    item.instance rig name:twin`);
  const { bytes } = await exportScene(scene, 'scene.rigwire.json');
  vi.resetModules();
  onTestFinished(() => vi.resetModules());
  const { playScene } = await import('../../src/view/player/player.ts');
  const player = await playScene(bytes, new Group());
  const { count, bounds } = player.channel('sim:particles').get();
  expect([count, player.diagnostics()]).toEqual([500, []]);
  // Without the mesh, they would lie within half a metre.
  expect(bounds.max.every((side) => side > 3 && side <= 4)).toBe(true);
  expect(player.channel('twin/sum:output').get()).toBe(3);
  player.dispose();
});
