import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { FloatType } from 'three';
import { EXRLoader } from 'three/addons/loaders/EXRLoader.js';
import { describe, expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { monitors } from '../../src/kit/define-monitor.ts';
import { drawMonitor } from '../../src/render/monitors/monitoring.ts';
import { fileOf } from '../../src/render/files.ts';
import { bloomOf } from '../../src/render/process/bloom.ts';
import { develop, UNPROCESSED } from '../../src/render/process/develop.ts';
import { expectValid } from '../support/gltf.js';
import { item } from '../support/particles.js';
import { above, floor, sky, thing } from '../support/rendering.js';
import { build, expectClose, temporaryFolder, textOf } from '../support/scenes.js';

const byteOf = (linear) => Math.round(255 * (1.055 * linear ** (1 / 2.4) - 0.055));
const RAMP = [
  item('surfaceSample', 'sample'),
  thing('tile', ['plane', {}], { emissive: 'sample:uvw', baseColor: '0 0 0' }),
  sky(0),
  above(1),
].join('\n');

describe('files', () => {
  test('an EXR file holds linear light, as three.js reads it, and names its layers', async () => {
    const [scene, file] = [await build(RAMP), join(temporaryFolder(), 'a.exr')];
    await scene.run(`render.frame {${file}} size:8x40 samples:16 outputs:{depth normal id}`);
    const bytes = new Uint8Array(readFileSync(file));
    const { width, height, data, header } = new EXRLoader()
      .setDataType(FloatType)
      .parse(bytes.buffer);
    expect([width, height, header.channels.map(({ name }) => name).join(' ')]).toEqual([
      8,
      40,
      'A B G R Z id.Y normal.X normal.Y normal.Z',
    ]);
    expect(Object.values(JSON.parse(header.rigwireIds))).toEqual(['tile']);
    // Its rows come from the bottom.
    for (const [x, y] of [
      [0, 0],
      [3, 17],
      [7, 39],
    ])
      expectClose(
        [...data.subarray(4 * (8 * (39 - y) + x)).slice(0, 4)],
        [0.4 + (x + 0.5) / 40, (y + 0.5) / 40, 0, 1],
        1e-3,
      );
  });

  test('a PNG file is processed as the render node says, with a file for each output, pass and eye', async () => {
    const settings = item('render', 'settings', {
      toneMapping: 'none',
      exposure: 2,
      outputs: 'normal',
      stereo: true,
      passes: 'night',
    });
    const [scene, folder] = [
      await build(
        [sky(0.25, { exposure: -1 }), floor(), above(1), settings, 'action.create night'].join(
          '\n',
        ),
      ),
      temporaryFolder(),
    ];
    await scene.run(`render.range {${folder}/a.png} 7 7 size:2 samples:1`);
    expect(readdirSync(folder)).toEqual(
      ['left.0007', 'left.normal.0007', 'right.0007', 'right.normal.0007'].map(
        (name) => `a.night.${name}.png`,
      ),
    );
    const firstOf = (name) => [
      ...decode(readFileSync(`${folder}/a.night.left.${name}.png`)).data.slice(0, 4),
    ];
    expect([firstOf('0007'), firstOf('normal.0007')]).toEqual([
      [byteOf(0.5), byteOf(0.5), byteOf(0.5), 255],
      [32768, 65535, 32768, 65535],
    ]);
  });

  test("a pass's name stays within the file's name", () => {
    expect(fileOf('out#/a_###.png', { pass: '../b', frame: -4 })).toBe('out#/a_-004._b.png');
  });

  test('a bake is an image node, which can be wired, exported and undone', async () => {
    const scene = await build(RAMP);
    const before = await textOf(scene);
    const id = await scene.command('render.bake', {
      output: 'luminous',
      item: 'tile',
      size: 8,
      samples: 1,
    });
    await scene.command('channel.value', { value: [2.5 / 8, 6.5 / 8, 0], channel: `${id}:point` });
    expectClose(scene.channel(`${id}:color`).get(), [2.5 / 8, 6.5 / 8, 0], 0.005);
    await scene.command('channel.link', {
      mode: 'add',
      from: `${id}:texture`,
      to: 'tilePaint:baseColorMap',
    });
    await expectValid((await exportScene(scene, 'a.glb')).bytes);
    await scene.run('app.undo\napp.undo\napp.undo');
    expect(await textOf(scene)).toBe(before);
  });

  test.each([
    ['render.frame', /give a file/],
    ['render.frame a.png method:viewport', /only the editor has a viewport/],
    ['render.range a.png 5 2', /the last frame comes before the first/],
    ['render.frame a.png passes:tile', /passes: "tile" is a mesh/],
    ['render.frame a.png size:4 region:{0 0 0.01 1}', /the region has no pixels/],
    ['item.create mesh empty\nrender.bake color empty size:8', /"empty" shows no polygons/],
  ])('%s is refused', async (command, message) => {
    await expect((await build(RAMP)).run(command)).rejects.toThrow(message);
  });
});

describe('processing', () => {
  const developed = (color, changes, { alpha = 1, ...place } = {}) => {
    const layers = new Map([
      ['color', Float32Array.from(color)],
      ['alpha', Float32Array.of(alpha)],
    ]);
    return [
      ...develop({ x: 0, y: 0, width: 1, height: 1, whole: [1, 1], layers, ...place }, 'color', {
        ...UNPROCESSED,
        ...changes,
      }).data,
    ];
  };

  test.each([
    [{ exposure: 1 }, [0.1, 0.2, 0.4], [0.2, 0.4, 0.8]],
    [{ toneMapping: 'reinhard' }, [1, 3, 0.25], [0.5, 0.75, 0.2]],
    [{ toneMapping: 'neutral' }, [0.2, 0.4, 0.7], [0.16, 0.36, 0.66]],
    [{ hue: (2 * Math.PI) / 3 }, [0.6, 0.3, 0.1], [0.1, 0.6, 0.3]],
    [{ saturation: 0 }, [1, 0, 0], [0.2126, 0.2126, 0.2126]],
  ])('%o takes %o to %o', (changes, color, expected) => {
    expect(developed(color, changes)).toEqual([...expected.map(byteOf), 255]);
  });

  test('levels and gamma act on what is shown, the vignette grows with the square, and alpha is straight', () => {
    const shown = 1.055 * 0.25 ** (1 / 2.4) - 0.055;
    expect(developed([0.25, 0, 1], { blackLevel: 0.2, whiteLevel: 0.8, gamma: 2 })).toEqual([
      Math.round(255 * Math.sqrt((shown - 0.2) / 0.6)),
      0,
      255,
      255,
    ]);
    expect(developed([1, 1, 1], { vignette: 0.8 }, { whole: [2, 2] })[0]).toBe(byteOf(0.8));
    expect(developed([0.1, 0.1, 0.1], {}, { alpha: 0.2 })).toEqual([
      byteOf(0.5),
      byteOf(0.5),
      byteOf(0.5),
      51,
    ]);
  });

  test('bloom moves the light above its threshold, by the variance of three boxes', () => {
    const light = new Float32Array(3 * 41 * 9)
      .fill(0.5)
      .fill(11, 3 * (4 * 41 + 20), 3 * (4 * 41 + 21));
    const { given } = bloomOf(light, 41, 9, 1, 4);
    const sum = (weightOf) =>
      given.reduce(
        (total, value, at) => total + (value * weightOf((Math.floor(at / 3) % 41) - 20)) / 3,
        0,
      );
    expectClose(
      [sum(() => 1), sum((x) => x), sum((x) => x * x)],
      [10, 0, (10 * 3 * (9 ** 2 - 1)) / 12],
      1e-4,
    );
  });
});

describe('monitors', () => {
  const drawn = (name, data) => {
    const canvas = drawMonitor(
      monitors.require(name),
      { width: data.length / 4, height: 1, data: Float32Array.from(data) },
      201,
    );
    return (x, y) =>
      [...canvas.data.subarray(4 * (y * 201 + x)).slice(0, 3)].map((byte) => byte > 100);
  };

  test("the waveform shows each column's levels", () => {
    const at = drawn('waveform', [1, 0, 0, 1, 0, 0.214, 1, 1]);
    expect([at(50, 0), at(50, 100), at(150, 0), at(150, 50), at(50, 50)]).toEqual([
      [true, false, false],
      [false, true, true],
      [false, false, true],
      [false, true, false],
      [false, false, false],
    ]);
  });

  test("the vectorscope shows grey in the middle, and red at Rec. 709's chroma", () => {
    const at = drawn('vectorscope', [0.5, 0.5, 0.5, 1, 1, 0, 0, 1]);
    expect([at(100, 100), at(Math.round(100 - 160 * 0.1146), 100 - 160 * 0.5)]).toEqual([
      [true, true, true],
      [true, false, false],
    ]);
  });
});
