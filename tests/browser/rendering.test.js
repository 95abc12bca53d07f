import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { decode } from 'fast-png';
import { unzipSync } from 'fflate';
import { ALL_FORMATS, BufferSource, Input } from 'mediabunny';
import { expect, test } from 'vitest';
import { imageFile, WAVES } from '../support/images.js';
import { item } from '../support/particles.js';
import { floor, sky, thing } from '../support/rendering.js';
import { build, expectClose, temporaryFolder } from '../support/scenes.js';
import { pointOf } from './driver.js';
import { useEditor } from './fixture.js';

const arrive = useEditor();
const camera = item('camera', 'camera', { pos: '0 1 4', rot: '-12 0 0' });
const settings = (more) =>
  item('render', 'settings', { width: 64, height: 48, samples: 8, toneMapping: 'none', ...more });

test('a frame is traced as in Node, and its slot can be processed, compared, saved and found again', async () => {
  const scene = [
    sky(0.1, { background: true }),
    item('pointLight', 'lamp', { pos: '1 3 1', radius: 0.2 }),
    floor(),
    thing('ball', ['sphere', {}], { ior: 1.5 }),
    camera,
    settings({ outputs: 'depth' }),
  ].join('\n');
  const user = await arrive(scene);
  const { page } = user;
  const panel = page.getByRole('tabpanel', { name: 'Renders' });
  const slots = panel.getByRole('listitem');
  const saved = async (name) => (await user.download(() => user.click(name))).bytes;
  const skyLevel = async () => decode(await saved('Save PNG')).data[0];
  const byteOf = (linear) => Math.round(255 * (1.055 * linear ** (1 / 2.4) - 0.055));

  await user.press('F9');
  await panel.getByLabel('Output', { exact: true }).waitFor();
  const file = join(temporaryFolder(), 'node.exr');
  await (await build(scene)).run(`render.frame {${file}}`);
  expect(readFileSync(file).equals(await saved('Save EXR'))).toBe(true);

  await user.type(panel.getByLabel('Exposure'), '2');
  expect(await skyLevel()).toBe(byteOf(0.4));
  await user.click('Use for later renders');
  expect(await user.read('settings:exposure')).toBe(2);
  await user.press('Control+z');

  const picture = panel.getByLabel('The render', { exact: true });
  await user.drag(await pointOf(picture, 0.25, 0.25), await pointOf(picture, 0.75, 0.5));
  await panel.getByText('Vectorscope').click();
  await user.click('Render the region');
  await panel.getByText('32 × 12').waitFor();
  await expect.poll(() => slots.count()).toBe(2);
  await slots.last().getByRole('button', { name: 'Compare with this' }).click();
  await panel.getByLabel('Wipe between A and B').waitFor();
  expect(
    (await new AxeBuilder({ page }).include('[data-panel=render]').analyze()).violations,
  ).toEqual([]);

  await user.reload();
  await slots.last().getByRole('button').first().click();
  await panel.getByText('64 × 48').waitFor();
  expect(await skyLevel()).toBe(byteOf(0.4));

  await user.run('render.frame samples:1000000');
  await panel.getByRole('button', { name: 'Cancel: Rendering' }).click();
  await panel.getByLabel('Output', { exact: true }).waitFor();
  expect(await slots.count()).toBe(2);
  await user.run(
    'render.bake roughness ball size:16 samples:1\nchannel.value {0.5 0.5 0} channel:{ball roughness:point}',
  );
  expectClose(await user.read('ball roughness:value'), 0.5, 0.003);
});

test("the viewport's renderer gives the traced picture of an unlit scene, and movies with sound", async () => {
  const user = await arrive([camera, settings({ samples: 16 })].join('\n'));
  await user.pick('Import', await imageFile('waves.png', WAVES));
  await user.card('Waves').or(user.card('waves')).waitFor();
  await user.run(
    [
      thing(
        'card',
        ['plane', {}],
        { unlit: true, baseColor: 'waves:color', doubleSided: true },
        { rot: '60 20 0', pos: '0.3 0.2 0' },
      ),
    ].join('\n'),
  );
  const rendered = (line) =>
    user.download(() =>
      user.page.evaluate((text) => globalThis.rigwire.scene.run(text), `${line} wait:true`),
    );

  const turn = 'render.turntable t.png geometry 2 stereo:true region:{0.25 0 1 0.8}';
  const [quick, traced] = [
    unzipSync((await rendered(`${turn} method:viewport`)).bytes),
    unzipSync((await rendered(turn)).bytes),
  ];
  expect(Object.keys(quick)).toEqual([
    't.left.0000.png',
    't.right.0000.png',
    't.left.0001.png',
    't.right.0001.png',
  ]);
  for (const name of Object.keys(quick)) {
    const [found, wanted] = [quick, traced].map((files) => decode(files[name]).data);
    const shown = (data, at) => (data[at] * (at % 4 < 3 ? data[at | 3] : 255)) / 255;
    const [gap, sum] = [
      (at) => Math.abs(shown(found, at) - shown(wanted, at)),
      (at) => shown(wanted, at),
    ].map((of) => wanted.reduce((total, _, at) => total + of(at), 0));
    expect(gap / sum, name).toBeLessThan(0.05);
  }

  await user.pick('Import', 'graphs/assets/beat-07rqq79164k2x6.wav');
  await user.page.waitForFunction(() => globalThis.rigwire.scene.items('audio').length);
  for (const [extension, type] of [
    ['.webm', 'video/webm'],
    ['.mp4', 'video/mp4'],
  ]) {
    const { name, bytes } = await rendered(
      `render.range ${extension} 0 11 size:65x48 method:viewport`,
    );
    const movie = new Input({ source: new BufferSource(bytes), formats: ALL_FORMATS });
    const [video, audio] = [await movie.getPrimaryVideoTrack(), await movie.getPrimaryAudioTrack()];
    expect([
      name,
      (await movie.getFormat()).mimeType,
      await video.getDisplayWidth(),
      (await video.computePacketStats()).packetCount,
    ]).toEqual([`Untitled${extension}`, type, 66, 12]);
    expectClose(await audio.computeDuration(), 0.5, 0.06);
  }
});
