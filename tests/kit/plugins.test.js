import { readFileSync } from 'node:fs';
import { decode, encode } from 'fast-png';
import { expect, onTestFinished, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import * as kit from '../../src/kit.ts';
import { install, uninstall } from '../../src/core/plugins.ts';
import { workplace } from '../support/cli.js';
import { deformer, model, pointsAt } from '../support/meshes.js';
import { build, open, valueAt } from '../support/scenes.js';

const { channel } = kit;
const described = (type) => ({ type, label: type, category: 'Math', help: '' });
const fail = () => JSON.parse('{}').no.such;

async function plugIn(register, digest = '') {
  onTestFinished(() => uninstall('mine'));
  await install('mine', digest, async () => register());
}

test('one that throws as it loads is named, and leaves nothing', async () => {
  const loading = plugIn(() => {
    kit.defineNode(described('half'));
    kit.defineCommand({ name: 'item.create', help: '', args: {}, run() {} });
  });
  await expect(loading).rejects.toThrow(
    'the plug-in mine: the command item.create is already defined',
  );
  await expect(build('item.create half')).rejects.toThrow('no node type "half"');
  expect(await (await build('item.create math')).run('query hostservice plugins ?')).toEqual([]);
});

test('whatever of it throws later is named, and the rest goes on', async () => {
  await plugIn(() => {
    const outputs = { output: channel.float('') };
    kit.defineNode({ ...described('plain'), outputs, evaluate: fail });
    kit.defineNode({
      ...described('shaped'),
      inputs: { text: channel.source('') },
      outputs,
      compute: fail,
    });
    kit.defineFilter({
      ...described('filter'),
      inputs: {},
      passes: [{ kind: 'frame', stage: 'post', reads: [], writes: [], run: fail }],
    });
    kit.defineCommand({
      name: 'my.edit',
      help: '',
      args: {},
      run: async (_, { run }) => fail(await run('item.create math lost')),
    });
    kit.defineCommand({
      name: 'my.refusal',
      help: '',
      args: {},
      run() {
        throw new kit.InputError('not so');
      },
    });
    kit.defineReader({ name: 'Mine', extensions: ['.MINE'], recognizes: fail, read: fail });
    kit.defineWriter({ name: 'Mine', extensions: ['.mine'], write: fail });
    kit.defineService({ name: 'myservice', help: '', attributes: { it: fail } });
  });
  const scene = await build(`item.create plain plain
item.create shaped shaped
item.create filter filter
item.create radialEmitter emitter
item.create particleSim sim
item.create time clock
channel.link add emitter:filter sim:filters
channel.link add filter:filter sim:filters
select.time 1`);
  valueAt(scene, 'sim:count');
  const named = expect.stringContaining('the plug-in mine: Cannot read');
  expect(scene.diagnostics()).toMatchObject(
    ['plain', 'shaped', 'sim'].map((item) => ({ item, message: named })),
  );
  expect(valueAt(scene, 'clock:time')).toBe(1);

  const { path } = workplace({ 'a.mine': 'x', 'a.obj': 'v 0 0 0' });
  for (const attempt of [
    () => scene.run('my.edit'),
    () => scene.run('query myservice it ?'),
    () => exportScene(scene, 'a.mine'),
    () => open(path('a.mine')),
  ])
    await expect(attempt()).rejects.toMatchObject({ message: named });
  await expect(scene.run('my.refusal')).rejects.toThrow(/^my.refusal: not so$/);
  expect(scene.items()).toHaveLength(6);
  await expect(open(path('a.obj'))).resolves.toBeDefined();
  expect(await scene.run('query hostservice server.module ? node/plain')).toBe('mine');
});

test('S4: cached frames are keyed by the code of a plug-in', async () => {
  const keyWith = async (digest) => {
    uninstall('mine');
    await plugIn(
      () =>
        kit.defineFilter({
          ...described('filter'),
          inputs: {},
          passes: [{ kind: 'frame', stage: 'post', reads: [], writes: [], run() {} }],
        }),
      digest,
    );
    const scene = await build(
      'item.create filter filter\nitem.create particleSim sim\nchannel.link add filter:filter sim:filters',
    );
    return scene.simulator.simulationOf(scene.evaluation.version, 'sim').keyAt(1);
  };
  const keys = [await keyWith('old'), await keyWith('new'), await keyWith('old')];
  expect(keys.map((key) => keys.indexOf(key))).toEqual([0, 1, 0]);
});

test("the histogram's bars are the counts of an image, or of a region", async () => {
  const data = Uint8Array.from([10, 10, 10, 200].flatMap((red) => [red, 0, 255, 255]));
  const { path } = workplace({ 'a.png': encode({ width: 4, height: 1, data }) });
  const scene = await build(
    `item.create image a\nchannel.value {${path('a.png')}} a:file\nselect.item a`,
  );
  const bars = async (region) => {
    await scene.command('image.monitor', {
      monitor: 'histogram',
      file: path('out.png'),
      width: 256,
      region,
    });
    const picture = decode(readFileSync(path('out.png')));
    const heightAt = (x) =>
      picture.data.filter((value, at) => value && at % 1024 === 4 * x).length / picture.height;
    return [10, 11, 200].map(heightAt);
  };
  expect([await bars(), await bars([0.5, 0, 1, 1])]).toEqual([
    [0.75, 0, 0.25],
    [0.5, 0, 0.5],
  ]);
});

test('a deformer that is loaded again moves points by its new code', async () => {
  for (const height of [1, 2]) {
    uninstall('mine');
    await plugIn(() =>
      kit.defineDeformer({
        ...described('lift'),
        inputs: {},
        move: (_, { pos }) => kit.addVectors(pos, [0, height, 0]),
      }),
    );
    const scene = await model('plane');
    await scene.run(deformer('lift', 'd'));
    expect(pointsAt(scene).map(([, y]) => y)).toEqual([height, height, height, height]);
  }
});
