import { expect, test } from 'vitest';
import { item } from '../support/particles.js';
import { build } from '../support/scenes.js';

const lines = (scene) =>
  scene.diagnostics().map(({ item, channel, message }) => `${item}:${channel}: ${message}`);

/** `line:output` is a sample times `slope`, plus `line:input2`. */
const lineOver = (sample, slope, offset) => [
  'item.create particle each',
  item('math', 'scaled', { operation: 'mul', input1: `each:${sample}`, input2: slope }),
  item('math', 'line', { input1: 'scaled:output', input2: offset }),
];

/** The cube's heights are ±0.5. */
const cube = (links) => [
  'item.create cube box',
  item('mesh', 'body', { geometry: 'box:geometry', ...links }),
];

const LOWER = 'it must be from 0 to 1, and is lower in places, so 0 is used';
const HIGHER = 'it must be from 0 to 1, and is higher in places, so 1 is used';

test('a material is tried on the mesh that has it, where that is', async () => {
  const scene = await build(
    [
      ...lineOver('pos.Y', 1, 0.5),
      item('material', 'paint', { roughness: 'line:output' }),
      ...cube({ material: 'paint:material' }),
    ].join('\n'),
  );
  expect(lines(scene)).toEqual([]);
  scene.channel('body:pos.Y').set(0.01);
  expect(lines(scene)).toEqual([`paint:roughness: ${HIGHER}`]);
  scene.channel('line:input2').set(0.4);
  expect(lines(scene)).toEqual([`paint:roughness: ${LOWER}`]);
});

test('so is a node on the way to it', async () => {
  const scene = await build(
    [
      ...lineOver('pos.Y', 2, 1),
      item('layer', 'mix', { mask: 'line:output' }),
      item('material', 'paint', { bump: 'mix:value' }),
      ...cube({ material: 'paint:material' }),
    ].join('\n'),
  );
  expect(lines(scene)).toEqual([`mix:mask: ${HIGHER}`]);
});

test.each([
  ['twist', 'length', cube({ deformers: 'x:deformer' })],
  ['scatter', 'density', [...cube(), 'channel.link add body:surface x:surface']],
  ['fur', 'curl', [...cube(), 'channel.link add box:geometry x:source']],
])('the %s is tried on its points', async (type, path, rest) => {
  const scene = await build(
    [...lineOver('pos.Y', 0.5, 0.5), item(type, 'x', { [path]: 'line:output' }), ...rest].join(
      '\n',
    ),
  );
  expect(lines(scene)).toEqual([]);
  await scene.run('channel.value 0.2 line:input2');
  expect(lines(scene)).toEqual([expect.stringMatching(`^x:${path}: .* is lower in places`)]);
});

test('the deformers of a Deform node are tried on its source', async () => {
  const scene = await build(
    [
      ...lineOver('pos.Y', 0.5, 0.2),
      item('twist', 'x', { length: 'line:output' }),
      ...cube(),
      item('deform', 'bent', { source: 'box:geometry', deformers: 'x:deformer' }),
    ].join('\n'),
  );
  expect(lines(scene)).toEqual([expect.stringMatching(/^x:length: .* is lower in places/)]);
});

test('a filter is tried on the particles, so it warns once they are old enough', async () => {
  const scene = await build(
    [
      ...lineOver('age', 1, 0),
      item('radialEmitter', 'jet', { rate: 0, burst: 5 }),
      item('particleOperator', 'fade', { dissolve: 'line:output' }),
      item('particleSim', 'sim', { filters: 'jet:filter' }),
      'channel.link add fade:filter sim:filters',
    ].join('\n'),
  );
  const linesAt = (time) => {
    scene.setTime(time);
    return lines(scene);
  };
  expect([0.9, 1.1].map(linesAt)).toEqual([[], [`fade:dissolve: ${HIGHER}`]]);
  await scene.run('channel.value false fade:enable');
  expect(lines(scene)).toEqual([]);
});

test.each([
  ['random', -0.5, [`jet:speedSpread: ${LOWER}`]],
  ['random', 0, []],
  // They are born at the origin, and fall below it only later.
  ['pos.Y', 0.5, []],
])('an emitter is tried on its births: %s + %d', async (sample, offset, expected) => {
  const scene = await build(
    [
      ...lineOver(sample, 1, offset),
      item('radialEmitter', 'jet', { speedSpread: 'line:output' }),
      item('particleSim', 'sim', { filters: 'jet:filter' }),
    ].join('\n'),
  );
  scene.setTime(2);
  expect(lines(scene)).toEqual(expected);
});
