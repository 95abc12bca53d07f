import { expect, onTestFinished, test } from 'vitest';
import { install, uninstall } from '../../src/core/plugins.ts';
import { defineChannelType, defineNode } from '../../src/kit.ts';
import { build, valueAt } from '../support/scenes.js';

test("a program reads the Maps and Sets in a plug-in's value as lists", async () => {
  onTestFinished(() => uninstall('stock'));
  await install('stock', '', async () => {
    defineNode({
      type: 'stock',
      label: 'Stock',
      category: 'Math',
      help: '',
      outputs: { sizes: defineChannelType({ name: 'sizes' })('') },
      evaluate: () => ({ sizes: new Map([['bolt', new Set([4, 6])]]) }),
    });
  });
  expect(valueAt(await build('item.create stock stock'), 'stock:sizes')).toEqual([
    ['bolt', [4, 6]],
  ]);
});
