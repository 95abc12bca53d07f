import { encode } from 'fast-png';
import { expect, test } from 'vitest';
import { sourceAmong } from '../../src/scene/files/source.ts';
import { workplace } from '../support/cli.js';
import { build, bytesOf } from '../support/scenes.js';

const messagesOf = (scene) => scene.diagnostics().map(({ item, message }) => `${item}: ${message}`);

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
  ['value', 'stencil'],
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

test('an image that uses the second set of UVs is reported where there is one set', async () => {
  const { path } = workplace({
    'dot.png': encode({ width: 1, height: 1, data: new Uint8Array(4) }),
  });
  const scene = await triangleWith('image', 'texture', 'baseColorMap');
  await scene.command('channel.value', { value: path('dot.png'), channel: 'pattern:file' });
  await scene.run('mesh.operate uvProjection item:part\nchannel.value 1 pattern:uvSet');
  expect(messagesOf(scene)).toEqual([expect.stringMatching(/^part: it has one set of UVs/)]);
});
