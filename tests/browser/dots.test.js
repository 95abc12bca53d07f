// The graphics card blends particles between two steps, and shows what the processor would.

import { expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { busy, filter, item } from '../support/particles.js';
import { build } from '../support/scenes.js';
import { BACKENDS, compare, useHarness } from './laboratory.js';

const inBrowser = useHarness(new URL('dots.page.js', import.meta.url));
const fileOf = async (scene) => (await exportScene(scene, 'a.rigwire.zip')).bytes;

/** They are born, bounce, change colour and size, and die. */
const fountain = (...more) =>
  build(
    [
      busy(300),
      filter('sizeOverLife', 'growth'),
      'channel.value {hitCount, luminance} {sim:keep}',
      'channel.value 0.15 {sim:pointSize}',
      ...more,
    ].join('\n'),
  );

const SAMPLES =
  `pos.Y tint:G id life hitCount attribute:age.X attribute:color.Z attribute:none.W`.split(' ');

/** Playback, two times within one step, a step itself, a leap back, and before the start. */
const TIMES = [0.005, 1.19, 1.205, 1.22, 1.227, 1.25, 1.26, 0.61, -1];

function expectExact(results) {
  for (const [at, { errors }] of results.entries())
    for (const [sample, error] of Object.entries(errors))
      expect(error, `${sample} in result ${at}`).toBeLessThan(1e-5);
}

test.for(['webgl2', 'webgpu'])('%s has every sample of the exact cloud', async (backend) => {
  const file = await fileOf(await fountain());
  const results = await inBrowser('errorsOfSamples', file, 'sim', SAMPLES, TIMES, { backend });
  expect(results.filter(({ isBetween }) => isBetween)).toHaveLength(7);
  expect(results[1].count).toBeGreaterThan(600);
  expectExact(results);
  const options = { backend, limit: 100 };
  const thinned = await inBrowser('errorsOfSamples', file, 'sim', SAMPLES, [1.21, 1.25], options);
  for (const { count } of thinned) expect(count).toBeGreaterThan(25);
  for (const { count } of thinned) expect(count).toBeLessThan(130);
  expectExact(thinned);
});

test('a frozen cache is blended on the card, and what it carries holds until the next frame', async () => {
  const scene = await build(
    [
      item('time', 'clock'),
      item('cube', 'box'),
      item('storeAttribute', 'store', {
        source: 'box:geometry',
        name: 'heat',
        value: 'clock:time',
      }),
      item('mesh', 'mesh', { geometry: 'store:geometry' }),
      'channel.link add {clock:time} {mesh:pos.X}',
      item('meshPoints', 'points', { surface: 'mesh:surface' }),
      item('pointCache', 'cache', { source: 'points:particles' }),
      'scene.range start:0 end:1',
      'particles.freeze cache',
    ].join('\n'),
  );
  const samples = ['pos.X', 'attribute:heat.X', 'attribute:heat.found', 'attribute:id.X'];
  const file = await fileOf(scene);
  const results = await inBrowser('errorsOfSamples', file, 'cache', samples, [0.51, 0.56], {});
  expect(results).toMatchObject(Array(2).fill({ count: 8, isBetween: true }));
  expectExact(results);
});

test.for(BACKENDS)('%s draws the same dots whichever blends them', async (backend) => {
  const file = await fileOf(await fountain());
  const options = { backend, position: [0, 2, 6], target: [0, 0.5, 0] };
  const times = [1.19, 1.205, 1.225];
  const pictures = await inBrowser('drawDots', file, 73 / 60, times, options);
  const [stepBefore, blended, exact] = pictures.map((text) => Buffer.from(text, 'base64'));
  expect(compare(blended, exact).outliers).toBeLessThan(0.002);
  expect(compare(stepBefore, exact).outliers).toBeGreaterThan(0.02);
});
