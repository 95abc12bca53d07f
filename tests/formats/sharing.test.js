import { readFileSync } from 'node:fs';
import { Group } from 'three';
import { describe, expect, test } from 'vitest';
import { readLink } from '../../src/formats/html/link.ts';
import { exportScene } from '../../src/index.ts';
import { playScene } from '../../src/three.ts';
import { workplace } from '../support/cli.js';
import { expectValid, play } from '../support/gltf.js';
import { imageFile, picture, WAVES } from '../support/images.js';
import { thing } from '../support/rendering.js';
import { build, expectClose, open, textOf } from '../support/scenes.js';

const textured = async () =>
  build(
    `scene.import {${await imageFile('waves.png', WAVES)}}\n${thing('box', ['cube', {}], { baseColorMap: 'waves:texture' }, { pos: '1 2 3' })}`,
  );
const zipOf = async (scene) => (await exportScene(scene, 'a.rigwire.zip')).bytes;

describe('a GLB with its graph', () => {
  test.each([[textured], [build]])(
    'is a valid model, and opens as the scene with its assets',
    async (make) => {
      const scene = await make();
      const { bytes } = await exportScene(scene, 'a.rigwire.glb');
      await expectValid(bytes);
      expect(await zipOf(await open(bytes))).toEqual(await zipOf(scene));
    },
  );

  test('is read as a plain model, by others and once its data has changed', async () => {
    const { bytes } = await exportScene(
      await build(thing('box', ['cube', {}], {}, { pos: '1 2 3' })),
      'a.rigwire.glb',
    );
    expect((await play(bytes)).named('box')[0].position.toArray()).toEqual([1, 2, 3]);
    bytes[bytes.length - 9] ^= 1;
    const plain = await open(bytes);
    expect([plain.items('cube'), plain.items('mesh').length, plain.warnings[0]]).toEqual([
      [],
      1,
      expect.stringContaining('changed since its graph was put in'),
    ]);
  });
});

describe('a link', () => {
  test('holds the scene and its name, and says when it has been cut short', async () => {
    const scene = await textured();
    const { hash, pathname } = new URL(
      await scene.run('scene.link ? {https://example.com/editor/#old} {a & b}'),
    );
    const { source, name } = readLink(hash);
    expect([pathname, name, source.bytes]).toEqual(['/editor/', 'a & b', await zipOf(scene)]);
    for (const cut of [1, 2, 3, 4])
      await expect(open(readLink(hash.slice(0, -100 - cut)).source.bytes)).rejects.toThrow(
        /damaged or cut short/,
      );
  });

  test('is refused for a large scene', async () => {
    let state = 1;
    const noise = picture(200, 200, () =>
      [0, 0, 0, 0].map(() => (state = (state * 48271) % 2147483647) & 255),
    );
    const scene = await build(`scene.import {${await imageFile('noise.png', noise)}}`);
    await expect(scene.run('scene.link ? {https://example.com/}')).rejects.toThrow(
      /the limit is 64000/,
    );
  });
});

describe('a page', () => {
  test("a channel's mark is saved, follows its name, and is undone", async () => {
    const scene = await build(
      'item.create locator a\nchannel.create tilt angle item:a\nchannel.control {a:tilt} label:Tilt max:90\nchannel.control {a:tilt} min:-45\nchannel.rename {a:tilt} lean',
    );
    expect(JSON.parse(await textOf(await open(await zipOf(scene)))).items[0].controls).toEqual({
      lean: { label: 'Tilt', min: -Math.PI / 4, max: Math.PI / 2 },
    });
    await expect(scene.run('channel.control {a:lean} min:100')).rejects.toThrow(
      /min must not be above max/,
    );
    await expect(scene.run('channel.key 0 1 {a:pos.X}\nchannel.control {a:pos}')).rejects.toThrow(
      /a link or keys drive it/,
    );
    await expect(scene.run('channel.control {a:worldMatrix}')).rejects.toThrow(
      /no value that a page could set/,
    );
    expect(await scene.run('app.undo\napp.undo\napp.undo\nchannel.control {a:tilt} ?')).toBe(false);
  });

  test('holds what a reference says, whatever its format, and names what it leaves out', async () => {
    const { rigwire, path } = workplace({
      'part.obj': 'o part\nv 0 0 0\nv 1 0 0\nv 0 2 0\nf 1 2 3',
      'a.lxm':
        'scene.reference part.obj\nitem.create audio song\nitem.create locator a\nchannel.control {a:pos.X}\nchannel.key 0 0 {a:pos.X} linear\nchannel.key 2 4 {a:pos.X}',
    });
    const { stderr } = rigwire('export a.lxm -o a&b.html');
    expect(stderr).toMatch(
      /plays no sound.*: song\n.*left out where a link or keys drive it: a: Position X/,
    );
    const page = readFileSync(path('a&b.html'), 'utf8');
    expect([/<title>(.*?)<\/title>/.exec(page)[1], page.match(/<\/script/gi).length]).toEqual([
      'a&#38;b',
      2,
    ]);
    const bundle = new Uint8Array(Buffer.from(/id="scene">(.*?)</.exec(page)[1], 'base64'));
    expect((await open(bundle)).items('reference')).toEqual([]);
    const player = await playScene(bundle, new Group());
    player.setTime(0.5);
    expectClose(
      [player.channel('a:pos.X').get(), ...player.channel('part/part:shape').get().bounds.max],
      [1, 1, 2, 0],
    );
  });
});
