import { expect, test } from 'vitest';
import { sourceAmong } from '../../src/commands/source.ts';
import { diagnosticsOf } from '../../src/scene/missing-uvs.ts';
import { build, bytesOf, EXAMPLES, open } from '../support/scenes.js';

const messagesOf = (scene) =>
  diagnosticsOf(scene.evaluation.evaluator, true).map(({ item, message }) => `${item}: ${message}`);

async function triangleWith(type, output, input) {
  const files = new Map([['part.obj', bytesOf('o part\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3')]]);
  const scene = await build();
  await scene.perform('scene.import part.obj', { open: async (name) => sourceAmong(name, files) });
  await scene.run(`item.create material paint
    item.create ${type} pattern
    channel.link add pattern:${output} paint:${input}
    channel.link add paint:material part:material`);
  return scene;
}

test.each([
  ['color', 'baseColor'],
  ['value', 'bump'],
  ['texture', 'baseColorMap'],
])(
  "an image's %s on the %s of a mesh without UVs is reported, with a cure that works",
  async (...wire) => {
    const scene = await triangleWith('image', ...wire);
    const [message, ...others] = messagesOf(scene);
    expect(others).toEqual([]);
    expect(message).toMatch(/^part: it has no UVs.*"paint"/);
    await scene.run(`select.item part\n${/ use (.*)/.exec(message)[1]}`);
    expect(messagesOf(scene)).toEqual([]);
  },
);

test('a solid texture needs no UVs', async () => {
  expect(messagesOf(await triangleWith('fractalNoise', 'color', 'baseColor'))).toEqual([]);
});

test.each(EXAMPLES)('%s lacks no UVs', async (name) => {
  expect(messagesOf(await open(`graphs/${name}`))).toEqual([]);
});
