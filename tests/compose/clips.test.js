import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Document, NodeIO } from '@gltf-transform/core';
import { describe, expect, test } from 'vitest';
import { writeWav } from '../../src/media/audio/wav.ts';
import { exportScene } from '../../src/index.ts';
import { RenderScene } from '../../src/render/render-scene.ts';
import { expectValid, play } from '../support/gltf.js';
import { item, key } from '../support/particles.js';
import { expectExact, locator, rig } from '../support/rigs.js';
import { expectClose, hasSamples, SAMPLES, temporaryFolder, valueAt } from '../support/scenes.js';

/** A GLB whose clips each slide one node for so many frames. */
async function clipFile(...clips) {
  const gltf = new Document();
  const buffer = gltf.createBuffer();
  const node = gltf.createNode('Hip');
  gltf.createScene().addChild(node);
  const accessor = (type, numbers) =>
    gltf.createAccessor().setType(type).setArray(new Float32Array(numbers)).setBuffer(buffer);
  for (const [name, frames] of clips) {
    const sampler = gltf
      .createAnimationSampler()
      .setInput(accessor('SCALAR', [0, frames / 24]))
      .setOutput(accessor('VEC3', [0, 0, 0, frames, 0, 0]));
    const channel = gltf.createAnimationChannel().setTargetNode(node).setTargetPath('translation');
    gltf.createAnimation(name).addSampler(sampler).addChannel(channel.setSampler(sampler));
  }
  const file = join(temporaryFolder(), 'clips.glb');
  writeFileSync(file, await new NodeIO().writeBinary(gltf));
  return `scene.import {${file}}`;
}

const clipNames = (scene) => scene.items('action').map(({ name }) => name);
const ramp = (channel, start, end) => [key(channel, start, 0), key(channel, end, 1)];

describe('the range', () => {
  test('follows the chosen action when asked to, in one step, with the playhead inside it', async () => {
    const scene = await rig(await clipFile(['Idle', 82], ['Walk', 17]), 'select.time 3');
    const { end } = scene.range;
    await scene.run('action.activate Walk');
    expect(scene.range.end).toBe(end);
    await scene.run('app.undo\naction.activate Walk range:1');
    expect([scene.range.start, scene.range.end, scene.time]).toEqual([0, 17 / 24, 0]);
    await scene.run('app.undo');
    expect([scene.range.end, await scene.run('action.activate ?')]).toEqual([end, ['Idle']]);
  });

  test("stays for a pose or a curve that repeats, and grows to the scene's keys with no action", async () => {
    const scene = await rig(
      locator('a'),
      ramp('a:pos.Z', -1, 7),
      'action.create sit',
      key('a:pos.X', 1, 1),
      'action.create spin',
      ramp('a:rot.Y', 0, 1),
      'curve.ends {a:rot.Y} after:repeat',
    );
    const ranges = [];
    for (const action of ['sit', 'spin', '']) {
      await scene.run(`action.activate {${action}} range:1`);
      ranges.push(`${scene.range.start} to ${scene.range.end}`);
    }
    expect(ranges).toEqual(['0 to 5', '0 to 5', '-1 to 7']);
  });
});

describe('names', () => {
  test('clips differ in name within a file and between imports, and each name finds its own', async () => {
    const file = await clipFile(['Walk', 10], ['Walk', 20], ['Look around', 30]);
    const scene = await rig(file, file);
    const names = clipNames(scene);
    expect(names.slice(0, 3)).toEqual(['Walk', 'Walk_2', 'Look around']);
    expect(new Set(names).size).toBe(6);
    const lengths = [];
    for (const name of names) {
      await scene.run(`action.activate {${name}} range:1`);
      expect(scene.item((await scene.run('action.activate ?'))[0]).name).toBe(name);
      lengths.push(Math.round(scene.range.end * 24));
    }
    expect(lengths).toEqual([10, 20, 30, 10, 20, 30]);
  });

  test('actions that were given one name export as clips of two', async () => {
    const scene = await rig(await clipFile(['Walk', 10], ['Run', 20]), 'item.name Walk item:Run');
    const { json } = await play((await exportScene(scene, 'out.glb')).bytes);
    expect(json.animations.map(({ name }) => name)).toEqual(['Walk', 'Walk_2']);
  });

  test.skipIf(!hasSamples)('two foxes', async () => {
    const file = `scene.import {${join(SAMPLES, 'gltf/Fox.glb')}}`;
    expect(clipNames(await rig(file, file)).join()).toBe('Survey,Walk,Run,Survey_2,Walk_2,Run_2');
  });
});

describe('keys outside the range', () => {
  const warningsOf = async (file, ...commands) => {
    const scene = await rig(locator('a'), 'item.name Ball item:a\nscene.range 0 1', commands);
    await exportScene(scene, file);
    return scene.warnings;
  };

  test.each(['out.glb', 'out.gltf'])('are named in %s, by item and frame', async (file) => {
    expect(await warningsOf(file, ramp('a:pos.X', 0, 2))).toEqual([
      `${file}: keys outside the range, frames 0 to 24, are cut off; widen it to keep them: "Ball" (frame 48)`,
    ]);
    expect((await warningsOf(file, ramp('a:pos.X', -0.5, 1))).join()).toMatch('(frame -12)');
    expect((await warningsOf(file, ramp('a:pos.X', 2, 3), 'action.create b')).join()).toMatch(
      '(frame 72)',
    );
  });

  test('are named for a web page, even in setup mode, and for frames of the whole range', async () => {
    const keys = ramp('a:pos.X', 0, 2);
    expect((await warningsOf('out.html', keys, 'action.setup 1')).join()).toMatch('(frame 48)');
    const scene = await rig(locator('a'), keys, 'scene.range 0 0');
    const render = `render.range {${join(temporaryFolder(), 'shot.png')}} size:2x2 samples:1`;
    await scene.run(`${render} last:0`);
    expect(scene.warnings.join()).not.toMatch('cut off');
    await scene.run(render);
    expect(scene.warnings.join()).toMatch('"a" (frame 48)');
  });

  test('are named for a sound only if they change it', async () => {
    const file = join(temporaryFolder(), 'hum.wav');
    writeFileSync(file, writeWav({ rate: 8000, channels: [new Float32Array(8000)] }));
    const sound = [`scene.import {${file}}`, ramp('a:pos.X', 0, 2)];
    expect(await warningsOf('out.wav', sound)).toEqual([]);
    const wired = await warningsOf('out.wav', sound, 'channel.link add {a:pos.X} {hum:gain}');
    expect(wired.join()).toMatch('"Ball" (frame 48)');
  });

  test.each([
    ['end on its last frame', ramp('a:pos.X', 0, 1)],
    ['only hold a value', [ramp('a:pos.X', 0, 1), key('a:pos.X', 3, 1), key('a:pos.Y', 4, 2)]],
    ["are in an action's clip", ['action.create walk', ramp('a:pos.X', 0, 3)]],
    ['do not lie along time', [item('channelRelation', 'r'), ramp('r:curve', 0, 90)]],
  ])('are no loss if they %s', async (_, commands) => {
    expect(await warningsOf('out.glb', commands)).toEqual([]);
  });
});

describe('in setup mode', () => {
  /** At rest it stands at (1, 2, 3). It is posed at Y = 20, and keyed from X = 10 to 30. */
  const posed = (...more) =>
    rig(
      item('cube', 'shape'),
      item('mesh', 'box', { geometry: 'shape:geometry', pos: [1, 2, 3] }),
      locator('hand', { scl: [2, 2, 2] }),
      'action.rest set {box hand}\nchannel.value 20 {box:pos.Y}\nchannel.value 4 {hand:scl.X}',
      key('box:pos.X', 0, 10),
      key('box:pos.X', 1, 30),
      more,
      'select.time 1\naction.setup 1',
    );

  test('a mesh file holds the rest pose, and says so', async () => {
    const scene = await posed();
    const text = new TextDecoder().decode((await exportScene(scene, 'out.obj')).bytes);
    const points = [...text.matchAll(/^v (.*)/gm)].map(([, line]) => line.split(' ').map(Number));
    const middle = (axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length;
    expectClose([0, 1, 2].map(middle), [1, 2, 3], 1e-6);
    expect(scene.warnings).toEqual(['out.obj: Setup mode is on, so this is the rest pose']);
  });

  test.each(['', 'action.create go fromScene:1'])(
    'the nodes of a glTF file stand in the rest pose, and its clip plays all the rest (%s)',
    async (commands) => {
      const scene = await posed(commands);
      const { bytes } = await exportScene(scene, 'out.glb');
      await expectValid(bytes);
      const player = await play(bytes);
      const node = (name) => player.json.nodes.find((own) => own.name === name);
      expect([node('box').translation, node('hand').scale]).toEqual([
        [1, 2, 3],
        [2, 2, 2],
      ]);
      player.seek(0.5);
      expectClose(player.named('box')[0].position.toArray(), [20, 20, 3], 1e-3);
      expectClose(player.named('hand')[0].scale.toArray(), [4, 2, 2], 1e-6);
      expect(scene.warnings.join()).toMatch('rest pose');
      await scene.run('action.setup 0');
      await expectExact(scene);
    },
  );

  test('a table holds the particles of the rest pose, and says so', async () => {
    const scene = await posed(
      item('pointGrid', 'grid', { countX: 2, countZ: 1 }),
      key('grid:countX', 0, 3),
    );
    const rows = async () =>
      new TextDecoder()
        .decode((await exportScene(scene, 'out.csv')).bytes)
        .trim()
        .split('\n');
    expect((await rows()).slice(1)).toHaveLength(2);
    await scene.run('action.setup 0');
    expect((await rows()).slice(1)).toHaveLength(3);
    expect(scene.warnings).toEqual(['out.csv: Setup mode is on, so this is the rest pose']);
  });

  test('a picture shows the rest pose, and frames show the animation', async () => {
    const scene = await posed();
    expect(valueAt(RenderScene.of(scene, {}).scene, 'box:pos')).toEqual([1, 2, 3]);
    expect(valueAt(RenderScene.of(scene, { frames: [0, 24] }).scene, 'box:pos')).toEqual([
      30, 20, 3,
    ]);
  });
});
