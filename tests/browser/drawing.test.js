// The manual's plug-in that draws: in the editor, in the player, and as three.js's own loader shows its GLB.

import { readFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { beforeAll, describe, expect, test } from 'vitest';
import { workplace } from '../support/cli.js';
import {
  bytesOfHeat,
  colorAt,
  COPIES,
  errorOf,
  HEAD_ON,
  pixelOf,
  RING_FILES,
} from '../support/drawing.js';
import { item } from '../support/particles.js';
import { useEditor } from './fixture.js';
import { useHarness } from './laboratory.js';

const arrive = useEditor();
const inBrowser = useHarness();
const MACRO = RING_FILES['heat.lxm'];
const eventually = (read) => expect.poll(read, { timeout: 30_000 });

/** Half-size rings on either side of the middle, under a parent that mirrors X. */
const NESTED = [
  'channel.value false channel:{ring:visible}',
  item('pointGrid', 'two', { countX: 2, countZ: 1, spacing: '2 1 1' }),
  item('locator', 'mirror'),
  item('replicator', 'pair', { particles: 'two:particles', prototypes: 'ring:item', size: 0.5 }),
  'item.parent pair mirror\nchannel.value -1 channel:{mirror:scl.X}',
].join('\n');
const NESTED_COPIES = [-1, 1].flatMap((middle) =>
  COPIES.map(({ place: [x, y], heat }) => ({ place: [middle - x / 2, y / 2], heat })),
);

test('its instances show in the viewport, and are picked, outlined and framed', async () => {
  const { path } = workplace(RING_FILES);
  const user = await arrive('');
  const { page } = user;
  await user.click('Scripts');
  await user.pick('Load a plug-in…', path('ring.mjs'));
  await user.click('Load');
  await page.getByText('The plug-in ring is ready.').waitFor();
  await user.run(`${MACRO}${HEAD_ON}\nselect.drop\nview.action viewport.camera`);
  await user.click('Grid and markers');
  const canvas = page.getByRole('tabpanel', { name: 'Viewport' }).locator('canvas');
  const picture = async () => decode(await canvas.screenshot());
  await eventually(async () => errorOf(await picture())).toBeLessThanOrEqual(1);

  // The box around the cubes reaches 1.25 m from the middle.
  const isOutlined = (shown) =>
    [-1, 0, 1].some((step) => {
      const [red, , blue] = colorAt([0.8, 1.25 + (4 * step) / shown.height], shown);
      return red > 150 && blue < 100;
    });
  const before = await picture();
  await canvas.click({ position: pixelOf([-1, 0], before) });
  expect(await page.getByRole('treeitem', { selected: true }).allInnerTexts()).toEqual(['ring']);
  await eventually(async () => isOutlined(await picture())).toBe(true);
  expect(isOutlined(before)).toBe(false);

  await user.run(`${NESTED}\nselect.drop`);
  await eventually(async () => errorOf(await picture(), NESTED_COPIES)).toBeLessThanOrEqual(1);
  await canvas.click({ position: pixelOf([1, 0.5], before) });
  expect(await page.getByRole('treeitem', { selected: true }).allInnerTexts()).toEqual(['pair']);

  // In wireframe, the middle of a copy is empty, and its edge is a pale line.
  await user.run('select.drop\nview.action viewport.wireframe\nview.action viewport.wireframe');
  const isWired = (shown) =>
    NESTED_COPIES.every(({ place: [x, y] }) => {
      const greens = [-1, 0, 1].map(
        (step) => colorAt([x, y + 0.125 + (4 * step) / shown.height], shown)[1],
      );
      return colorAt([x, y], shown)[2] < 100 && Math.max(...greens) > 100;
    });
  await eventually(async () => isWired(await picture())).toBe(true);
  await user.run('view.action viewport.wireframe');

  await user.run(
    'item.delete pair\nchannel.value true channel:{ring:visible}\nchannel.value 500 channel:{ring:pos.X}\nselect.item ring',
  );
  const sharesOfBlue = ({ data, channels }) =>
    data.filter((byte, at) => at % channels === 2 && byte === 255 && data[at - 1] === 0).length /
    (data.length / channels);
  await eventually(async () => sharesOfBlue(await picture())).toBe(0);
  await user.click('Frame in the viewport');
  await eventually(async () => sharesOfBlue(await picture())).toBeGreaterThan(0.01);
});

describe('outside the editor', () => {
  beforeAll(() => inBrowser('loadPlugin', RING_FILES['ring.mjs']));

  test('copies of a curve show as lines', async () => {
    const curve = `${item('circle', 'hoop', { radius: 0.3 })}\nchannel.link add {hoop:geometry} {ring:shape}`;
    const { rigwire, path } = workplace({ ...RING_FILES, 'heat.lxm': MACRO + curve });
    expect(rigwire('run heat.lxm --plugin ring.mjs -o heat.rigwire.json').status).toBe(0);
    const view = { position: [0, 0, 5], reach: 2 };
    const data = await inBrowser('drawPlayer', readFileSync(path('heat.rigwire.json')), view);
    // The circles lie flat, so each is seen as a line of 0.6 m, which is 30 pixels.
    const reds = [...data].filter((_, at) => at % 4 === 0 && data[at + 3] === 255);
    for (const { heat } of COPIES) {
      const [red] = bytesOfHeat(heat);
      const { length } = reds.filter((byte) => Math.abs(byte - red) <= 1);
      expect(Math.abs(length - 30)).toBeLessThanOrEqual(2);
    }
  });

  test.each([
    ['alone', '', COPIES],
    ['copied by a replicator under a mirrored parent', NESTED, NESTED_COPIES],
  ])('it shows in the player and in its GLB, %s', async (_, more, copies) => {
    const { rigwire, path } = workplace({ ...RING_FILES, 'heat.lxm': MACRO + more });
    for (const [name, draws] of [
      ['heat.rigwire.json', 'drawPlayer'],
      ['heat.glb', 'drawGlb'],
    ]) {
      expect(rigwire(`run heat.lxm --plugin ring.mjs -o ${name}`).status).toBe(0);
      const data = await inBrowser(draws, readFileSync(path(name)), {
        position: [0, 0, 5],
        reach: 2,
      });
      expect(
        errorOf({ data, width: 200, height: 200, channels: 4 }, copies),
        name,
      ).toBeLessThanOrEqual(1);
    }
  });
});
