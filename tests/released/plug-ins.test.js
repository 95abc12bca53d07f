// The first promise, for plug-ins: one of each kind that a release had keeps working, unchanged.
// They run in the built command, as a user's would. The expected values follow from their help texts.

import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { workplace } from '../support/cli.js';
import { expectClose } from '../support/scenes.js';

const FOLDER = resolve('tests/released/v1/plug-ins');

/** A folder with the plug-ins and a scene of these items, and the command to run on that scene. */
function withPlugIns(items) {
  const names = readdirSync(FOLDER);
  const { rigwire, path } = workplace({
    ...Object.fromEntries(names.map((name) => [name, readFileSync(`${FOLDER}/${name}`)])),
    'scene.rigwire.json': JSON.stringify({ format: 'rigwire', version: 1, items }),
  });
  const flags = names.map((name) => `--plugin ${name}`).join(' ');
  const run = (command, more) => {
    const { stdout, stderr, status } = rigwire(`${command} scene.rigwire.json ${flags} ${more}`);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  return { run, path };
}

/** A list of the channels' values for each time. */
function evaluate(items, addresses, times = '0') {
  const channels = addresses.map((address) => `--channel ${address}`).join(' ');
  const lines = withPlugIns(items).run('eval', `${channels} --time ${times}`).trim().split('\n');
  return lines.map((line) => addresses.map((address) => JSON.parse(line).values[address]));
}

/** A value with a colon, or a list of those, is what the channel is linked to. */
function item(type, id, channels = {}) {
  const isLink = ([, value]) => String(value).includes(':');
  const entries = Object.entries(channels);
  return {
    id,
    type,
    values: Object.fromEntries(entries.filter((entry) => !isLink(entry))),
    links: Object.fromEntries(entries.filter(isLink).map(([name, from]) => [name, [from].flat()])),
  };
}

const boxOf = ({ bounds }) => [...bounds.min, ...bounds.max];

const SIMULATION = [
  item('row', 'row'),
  item('lift', 'lift', { strength: 4 }),
  item('pin', 'pin', { depth: 7 }),
  item('particleSim', 'sim', {
    filters: ['row:filter', 'lift:filter', 'pin:filter'],
    gravity: [0, 0, 0],
  }),
];

test('a kernel', () => {
  const items = [item('leash', 'leash', { vector: [3, 0, 4], reach: 2 })];
  expect(evaluate(items, ['leash:held', 'leash:slack'])).toEqual([[[1.5, 0, 2], -3]]);
});

test('geometry that is built, copied by hand, painted by a field and read', () => {
  const items = [
    item('tiles', 'tiles'),
    item('copied', 'copy', { source: 'tiles:geometry' }),
    item('subdivide', 'fine', { source: 'copy:geometry' }),
    item('copied', 'again', { source: 'fine:geometry' }),
    item('point', 'point'),
    item('painted', 'paint', { source: 'copy:geometry', value: 'point:pos.X' }),
    item('weighed', 'heat', { source: 'paint:geometry', map: 'heat' }),
    item('weighed', 'x', { source: 'paint:geometry', map: 'paint' }),
  ];
  const [[copy, fine, again, heat, x]] = evaluate(items, [
    'copy:geometry',
    'fine:geometry',
    'again:geometry',
    'heat:sum',
    'x:sum',
  ]);
  expectClose([copy.area, ...boxOf(copy)], [2, 0, 0, 0, 3, 1, 0]);
  expect([again.area, again.bounds]).toEqual([fine.area, fine.bounds]);
  expect([heat, x]).toEqual([2 * 2 * (0 + 1 + 2 + 3), 2 * (0 + 1 + 2 + 3)]);
});

test('filters of each kind of pass', () => {
  const [[late], [early]] = evaluate(SIMULATION, ['sim:particles'], '2,1');
  expect([late.count, early.count]).toEqual([3, 3]);
  // A force of 4 on a mass of 1 lifts it by 2t².
  expectClose([...boxOf(late), ...boxOf(early)], [0, 8, 7, 2, 8, 7, 0, 2, 7, 2, 2, 7], 1e-5);
});

test('sources, which a replicator then takes', () => {
  const items = [
    item('stairs', 'stairs'),
    item('sunk', 'sunk', { source: 'stairs:particles' }),
    item('cube', 'cube'),
    item('realizeReplicas', 'real', { particles: 'sunk:particles', prototypes: 'cube:geometry' }),
  ];
  const [[sunk, real]] = evaluate(items, ['sunk:particles', 'real:geometry']);
  expectClose(boxOf(sunk), [0, -1, 0, 3, 9 - 4, 0]);
  expectClose(real.area, 6 * (1 + 4 + 9 + 16), 1e-6);
});

test('deformers of both kinds', () => {
  const items = [
    item('tiles', 'tiles'),
    item('lean', 'lean', { share: 2 }),
    item('rise', 'rise', { scale: 0.5 }),
    item('mesh', 'mesh', {
      geometry: 'tiles:geometry',
      deformers: ['lean:deformer', 'rise:deformer'],
    }),
  ];
  expectClose(boxOf(evaluate(items, ['mesh:shape'])[0][0]), [0, 0, 0, 3 + 2, 1, 1.5]);
});

test('a component shader', () => {
  const { run, path } = withPlugIns([
    item('sphere', 'ball', { radius: 3 }),
    item('ink', 'ink', { color: [0, 1, 0] }),
    item('material', 'paint', { baseColor: [1, 0, 0], shaders: 'ink:shader' }),
    item('mesh', 'mesh', { geometry: 'ball:geometry', material: 'paint:material' }),
    item('camera', 'camera', { pos: [0, 0, 4] }),
    item('render', 'render', { toneMapping: 'none' }),
  ]);
  run('render', '-o out.png --size 4x4 --samples 2');
  expect([...decode(readFileSync(path('out.png'))).data.subarray(0, 3)]).toEqual([0, 255, 0]);
});

test('stateful and temporal modifiers, in any order of visits', () => {
  const items = [
    item('time', 'clock'),
    item('tank', 'tank', { input: 'clock:time', vector: [1, 2, 3], level: 10 }),
    item('gain', 'gain', { input: 'tank:output' }),
  ];
  const times = [3, 1.004, 2];
  const found = evaluate(items, ['tank:output', 'tank:result', 'gain:output'], times.join());
  const expected = times.map((t) => [10 + t ** 2 / 2, 10 + t, 10 + 2 * t, 10 + 3 * t, t - 0.5]);
  expectClose(found.flat(2), expected.flat(), 1e-8);
});

test("the engine's internals, with the shapes that they took and gave", () => {
  const items = [
    ...SIMULATION,
    item('replay', 'replay', { simulation: 'sim', moment: 1 }),
    item('stairs', 'stairs'),
    item('lastReplica', 'last', { particles: 'stairs:particles' }),
    item('tiles', 'tiles'),
    item('lean', 'lean', { share: 2 }),
    item('bent', 'bent', { source: 'tiles:geometry', deformers: 'lean:deformer' }),
  ];
  const [[replay, matrix, pose, bent]] = evaluate(items, [
    'replay:particles',
    'last:matrix',
    'last:pose',
    'bent:geometry',
  ]);
  expectClose(boxOf(replay), [0, 2, 7, 2, 2, 7], 1e-5);
  expect([matrix, pose]).toEqual([
    [8, 0, 0, 0, 0, 8, 0, 0, 0, 0, 8, 0, 3, 9, 0, 1],
    [3, 3, 8],
  ]);
  expectClose(boxOf(bent), [0, 0, 0, 5, 2, 0]);
});
