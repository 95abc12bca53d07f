// The player alone, without the rest of the library, fetches what each scene needs.

import { Group } from 'three';
import { expect, onTestFinished, test, vi } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { build } from '../support/scenes.js';

async function playedAlone(scene) {
  const { bytes } = await exportScene(scene, 'scene.rigwire.json');
  vi.resetModules();
  onTestFinished(() => vi.resetModules());
  const { playScene } = await import('../../src/view/player/player.ts');
  return playScene(bytes, new Group());
}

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
  const player = await playedAlone(scene);
  const { count, bounds } = player.channel('sim:particles').get();
  expect([count, player.diagnostics()]).toEqual([500, []]);
  // Without the mesh, they would lie within half a metre.
  expect(bounds.max.every((side) => side > 3 && side <= 4)).toBe(true);
  expect(player.channel('twin/sum:output').get()).toBe(3);
  player.dispose();
});

test('a mesh is deformed, even if only an instance of it has the deformer', async () => {
  const scene = await build(`
    item.create cube shape
    item.create mesh box
    channel.link add {shape:geometry} {box:geometry}
    assembly.create items:{shape box} name:rig
    item.instance rig name:twin
    item.create vertexOperator shift
    channel.value {0 2 0} channel:{shift:offset}
    channel.link add {shift:deformer} {twin/box:deformers}`);
  const player = await playedAlone(scene);
  const topOf = (mesh) => player.channel(`${mesh}:shape`).get().bounds.max[1];
  expect([topOf('box'), topOf('twin/box'), player.diagnostics()]).toEqual([0.5, 2.5, []]);
  player.dispose();
});
