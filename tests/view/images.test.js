import { expect, test } from 'vitest';
import { groupsOf } from '../../src/editor/images/library.ts';
import { reducedSize, sideWithin } from '../../src/view/images.ts';
import { ENCODERS, imageFile, picture } from '../support/images.js';
import { openItems } from '../support/scenes.js';

const blank = (width, height) => picture(width, height, () => [0, 0, 0, 255]);

test.each(Object.keys(ENCODERS))('the size of a %s comes from its header', async (type) => {
  expect(reducedSize(await ENCODERS[type](blank(300, 20)), 128)).toEqual([75, 5]);
});

test('the largest images are halved until all fit the budget', () => {
  const images = [512, 128].map((side) => ({
    type: 'png',
    bytes: ENCODERS.png(blank(side, side)),
  }));
  const bytesFor = (...sides) => sides.reduce((sum, side) => sum + (4 * side * side * 4) / 3, 0);
  const budgets = [bytesFor(512, 128), bytesFor(512, 128) - 1, bytesFor(256, 128) - 1];
  expect(budgets.map((budget) => Math.min(512, sideWithin(budget + 0.01, images)))).toEqual([
    512, 256, 128,
  ]);
});

test('a missing file is listed and reported, until it is relinked', async () => {
  const scene = await openItems([{ id: 'wood', type: 'image', values: { file: 'maps/wood.png' } }]);
  expect(groupsOf(scene.store)).toMatchObject([{ name: 'wood', pictures: [{ file: undefined }] }]);
  expect(scene.diagnostics()).toMatchObject([
    { item: 'wood', message: 'the file maps/wood.png is missing' },
  ]);
  await scene.run(`file.relink {maps/wood.png} {${await imageFile('oak.png', blank(2, 2))}}`);
  expect([groupsOf(scene.store)[0].pictures[0].file.type, scene.diagnostics()]).toEqual([
    'png',
    [],
  ]);
});
