// Keys that are already what glTF holds go in and out as they are. Anything else is baked, and plays the same.

import { Document, NodeIO } from '@gltf-transform/core';
import { Euler, Quaternion } from 'three';
import { expect, test } from 'vitest';
import { exportScene, openScene } from '../../src/index.ts';
import { expectValid, play, timesIn } from '../support/gltf.js';
import { build, expectClose, valueAt } from '../support/scenes.js';

const TIMES = [0.25, 0.5, 0.8, 1.1, 2];
const SIZES = { translation: 3, rotation: 4, scale: 3, weights: 2 };
const KINDS = ['STEP', 'LINEAR', 'CUBICSPLINE'];

const wave = (at) => 1 + 0.5 * Math.sin(1.7 * at);
const turn = (at) =>
  new Quaternion().setFromEuler(new Euler(0.3 * at, 0.1 - 0.2 * at, 0.1)).toArray();

function numbersFor(path, interpolation, count = TIMES.length) {
  const list = (seed) => Array.from({ length: SIZES[path] }, (_, part) => wave(seed + 7 * part));
  return Array.from({ length: count }, (_, key) => {
    const value = path === 'rotation' ? turn(key) : list(key);
    return interpolation === 'CUBICSPLINE' ? [list(key + 20), value, list(key + 40)].flat() : value;
  }).flat();
}

/** A triangle with two morph targets on the node `a`, under which hangs `tip`. Each track is a clip's channel on `a`. */
function fileWith(...tracks) {
  const gltf = new Document();
  const buffer = gltf.createBuffer();
  const accessor = (type, numbers) =>
    gltf.createAccessor().setType(type).setArray(Float32Array.from(numbers)).setBuffer(buffer);
  const corners = (x, y) => accessor('VEC3', [0, 0, 0, x, 0, 0, 0, y, 0]);
  const primitive = gltf.createPrimitive().setAttribute('POSITION', corners(1, 1));
  for (const offsets of [corners(1, 0), corners(0, 1)])
    primitive.addTarget(gltf.createPrimitiveTarget().setAttribute('POSITION', offsets));
  const node = gltf.createNode('a').setMesh(gltf.createMesh().addPrimitive(primitive));
  gltf.createScene().addChild(node.addChild(gltf.createNode('tip').setTranslation([0, 1, 1])));
  const clip = gltf.createAnimation('Move');
  for (const { path, interpolation = 'LINEAR', times = TIMES, numbers } of tracks) {
    const type = path === 'weights' ? 'SCALAR' : `VEC${SIZES[path]}`;
    const sampler = gltf
      .createAnimationSampler()
      .setInterpolation(interpolation)
      .setInput(accessor('SCALAR', times))
      .setOutput(accessor(type, numbers ?? numbersFor(path, interpolation, times.length)));
    const channel = gltf.createAnimationChannel().setTargetNode(node).setTargetPath(path);
    clip.addSampler(sampler).addChannel(channel.setSampler(sampler));
  }
  return new NodeIO().writeBinary(gltf);
}

async function tracksIn(bytes) {
  const [clip] = (await new NodeIO().readBinary(bytes)).getRoot().listAnimations();
  const entries = clip.listChannels().map((channel) => {
    const sampler = channel.getSampler();
    const [times, numbers] = [sampler.getInput(), sampler.getOutput()].map((accessor) => [
      ...accessor.getArray(),
    ]);
    return [channel.getTargetPath(), { interpolation: sampler.getInterpolation(), times, numbers }];
  });
  return Object.fromEntries(entries);
}

/** Gives the tracks of the scene's first clip, after checking that three.js plays the file as the scene plays. */
async function exported(scene) {
  const { bytes } = await exportScene(scene, 'out.glb');
  await expectValid(bytes);
  const player = await play(bytes);
  for (const time of timesIn(scene.range)) {
    player.seek(time);
    const { elements } = player.named('tip')[0].matrixWorld;
    expectClose(elements, valueAt(scene, 'tip:worldMatrix', time), 2e-3, `at ${time}`);
  }
  return tracksIn(bytes);
}

const open = async (...tracks) => openScene(await fileWith(...tracks), { onWarning: () => {} });

test.each(KINDS)("a file's %s keys come out again as the same numbers", async (interpolation) => {
  const file = await fileWith(...Object.keys(SIZES).map((path) => ({ path, interpolation })));
  const scene = await openScene(file);
  const tracks = await tracksIn(file);
  expect(await exported(scene)).toEqual(tracks);
  const saved = await exportScene(scene, 'saved.rigwire.zip');
  expect(await exported(await openScene(saved.bytes))).toEqual(tracks);
});

test('keys on a straight line are all kept', async () => {
  const times = Array.from({ length: 500 }, (_, key) => key / 32);
  const numbers = times.flatMap((time) => [1 + time, 1, 1]);
  const scene = await open({ path: 'scale', times, numbers });
  expect((await exported(scene)).scale).toEqual({ interpolation: 'LINEAR', times, numbers });
});

test('a track is baked where something else moves it too, and the others keep their keys', async () => {
  const tracks = ['translation', 'rotation', 'scale'].map((path) => ({ path }));
  const own = await tracksIn(await fileWith(...tracks));
  for (const [commands, changed] of [
    ['channel.value 20 {a:rot.Y}', 'rotation'],
    ['channel.value 1 {a:pivot.X}', 'translation'],
    ['item.create time clock\nchannel.link add {clock:time} {a:pos.Y}', 'translation'],
  ]) {
    const scene = await open(...tracks);
    await scene.run(commands);
    const written = await exported(scene);
    expect(written[changed].numbers).not.toEqual(own[changed].numbers);
    expect({ ...written, [changed]: own[changed] }).toEqual(own);
  }
});

test('an item that turns or grows about a pivot moves, though its position has no keys', async () => {
  for (const path of ['rotation', 'scale']) {
    const scene = await open({ path });
    await scene.run('channel.value 1 {a:pivot.X}');
    expect(Object.keys(await exported(scene))).toEqual(['translation', path]);
  }
});

test.each([
  ['under a mirrored parent', 'item.create locator m\nchannel.value -1 {m:scl.X}\nitem.parent a m'],
  ['in an assembly', 'select.item a\nassembly.create'],
])('keys are kept %s', async (_, commands) => {
  const tracks = ['translation', 'rotation', 'weights'].map((path) => ({ path }));
  const scene = await open(...tracks);
  await scene.run(commands);
  expect(await exported(scene)).toEqual(await tracksIn(await fileWith(...tracks)));
});

const RIG = `scene.range 0 2
item.create locator a
item.create locator tip
item.parent tip a
channel.value 1 {tip:pos.Y}`;
const keys = (channel, interpolation, ...pairs) =>
  pairs.map(([time, value]) => `channel.key ${time} ${value} {a:${channel}} ${interpolation}`);

test('a clip whose keys end early still lasts to the end of the range', async () => {
  const scene = await build([RIG, ...keys('pos.X', 'linear', [0.5, 1], [1, 3])].join('\n'));
  expect((await exported(scene)).translation).toEqual({
    interpolation: 'LINEAR',
    times: [0.5, 1, 2],
    numbers: [1, 0, 0, 3, 0, 0, 3, 0, 0],
  });
});

test.each([
  [
    'axes with other times',
    keys('pos.X', 'linear', [0, 0], [2, 1]),
    keys('pos.Y', 'linear', [0, 0], [1, 1]),
  ],
  [
    'axes with other kinds',
    keys('pos.X', 'linear', [0, 0], [2, 1]),
    keys('pos.Y', 'curve', [0, 0], [2, 1]),
  ],
  ['mixed kinds', keys('pos.X', 'linear', [0, 0]), keys('pos.X', 'curve', [1, 1], [2, 0])],
  ['keys past the range', keys('pos.X', 'linear', [-1, 0], [3, 1]), []],
  ['automatic slopes', keys('pos.X', 'curve', [0, 0], [1, 1], [2, 0]), []],
])('%s are baked to straight lines over the range', async (_, first, second) => {
  const scene = await build([RIG, ...first, ...second].join('\n'));
  const { interpolation, times } = (await exported(scene)).translation;
  expect([interpolation, times[0], times.at(-1)]).toEqual(['LINEAR', 0, 2]);
});

test('a half turn between two keys, which a player may take either way round, gets keys between', async () => {
  const scene = await open({ path: 'rotation', times: [0, 1], numbers: [0, 0, 0, 1, 1, 0, 0, 0] });
  expect((await exported(scene)).rotation.times.length).toBeGreaterThan(2);
});

test('keys out of order are sorted, and a number that is not finite is refused with its place', async () => {
  const numbers = [3, 0, 0, 1, 0, 0, 2, 0, 0];
  const scene = await open({ path: 'translation', times: [2, 0, 1], numbers });
  expect([0, 1.5, 2].map((time) => valueAt(scene, 'a:pos.X', time))).toEqual([1, 2.5, 3]);
  await expect(
    open({ path: 'translation', times: [0, 1, 2], numbers: numbers.with(4, NaN) }),
  ).rejects.toThrow('clip "Move": a:pos: the value of key 1 is not a finite number');
});

test('a sampler with no keys moves nothing', async () => {
  const gltf = {
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ name: 'a', translation: [2, 0, 0] }],
    buffers: [{ byteLength: 4, uri: 'data:application/octet-stream;base64,AAAAAA==' }],
    bufferViews: [{ buffer: 0, byteLength: 4 }],
    accessors: ['SCALAR', 'VEC3'].map((type) => ({
      bufferView: 0,
      componentType: 5126,
      count: 0,
      type,
    })),
    animations: [
      {
        samplers: [{ input: 0, output: 1 }],
        channels: [{ sampler: 0, target: { node: 0, path: 'translation' } }],
      },
    ],
  };
  const scene = await openScene(new TextEncoder().encode(JSON.stringify(gltf)));
  expect(valueAt(scene, 'a:pos', 1)).toEqual([2, 0, 0]);
});
