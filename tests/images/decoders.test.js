// Files are built here from their formats' specifications, or by other encoders.

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { WebIO } from '@gltf-transform/core';
import { decode as decodePng } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { checkImages, groupsOf } from '../../src/editor/images/library.ts';
import { inWords } from '../../src/editor/wording.ts';
import { loadDecoders, pixelsOf } from '../../src/media/images/decode.ts';
import { writeExr } from '../../src/media/images/exr.ts';
import { sizeOfImage } from '../../src/media/images/size.ts';
import { exportScene } from '../../src/index.ts';
import { ENCODERS, image, picture, pngChunk, WAVES, withOrientation } from '../support/images.js';
import { build, expectClose, open, temporaryFolder } from '../support/scenes.js';
import { painted } from '../support/shading.js';

const range = (count) => [...Array(count).keys()];
const pixelAt = ({ width, data }, x, y) => [...data.subarray(4 * (y * width + x)).subarray(0, 4)];

function written(name, bytes) {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, bytes);
  return path;
}

describe('PNG', () => {
  const ADAM7 = '16462646 77777777 56565656 77777777 36463646 77777777 56565656 77777777'.split(
    ' ',
  );

  function filtered(filter, line, above, stride) {
    return line.map((byte, at) => {
      const [a, b, c] = [line[at - stride] ?? 0, above[at] ?? 0, above[at - stride] ?? 0];
      const [nearest] = [a, b, c].sort((p, q) => Math.abs(a + b - c - p) - Math.abs(a + b - c - q));
      return (byte - [0, a, b, (a + b) >> 1, nearest][filter]) & 255;
    });
  }

  function pngOf({ width, height, depth, type, isInterlaced, samplesAt }, ...chunks) {
    const stride = Math.ceil((samplesAt(0, 0).length * depth) / 8);
    const lines = [...'1234567'].flatMap((pass) => {
      const isIn = (x, y) => (isInterlaced ? ADAM7[y % 8][x % 8] : '1') === pass;
      const rows = range(height)
        .map((y) => range(width).flatMap((x) => (isIn(x, y) ? samplesAt(x, y) : [])))
        .filter(({ length }) => length)
        .map((samples) => samples.map((sample) => sample.toString(2).padStart(depth, '0')).join(''))
        .map((bits) => bits.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, '0'), 2)));
      return rows.flatMap((row, at) => [
        at % 5,
        ...filtered(at % 5, row, rows[at - 1] ?? [], stride),
      ]);
    });
    return Buffer.concat([
      Buffer.from('89504e470d0a1a0a', 'hex'),
      pngChunk('IHDR', [0, 0, 0, width, 0, 0, 0, height, depth, type, 0, 0, Number(isInterlaced)]),
      ...chunks,
      pngChunk('IDAT', deflateSync(Buffer.from(lines))),
      pngChunk('IEND'),
    ]);
  }

  const KINDS = [
    ...[1, 2, 4, 8, 16].map((depth) => [0, depth, 1]),
    ...[1, 2, 4, 8].map((depth) => [3, depth, 1]),
    ...[8, 16].flatMap((depth) => [2, 4, 6].map((type, at) => [type, depth, [3, 2, 4][at]])),
  ];
  test.each(KINDS)('colour type %i with %i bits, plain and interlaced', (type, depth, channels) => {
    const samplesAt = (x, y) =>
      range(channels).map((part) => (x * x * 7919 + y * 104_729 + part * 611 + 1) % 2 ** depth);
    const palette = range(2 ** Math.min(depth, 8)).map((index) => [index, 255 - index, 7]);
    const key = samplesAt(0, 0);
    const chunks = {
      3: [pngChunk('PLTE', palette.flat()), pngChunk('tRNS', [9])],
      [type < 3 && type]: [
        pngChunk(
          'tRNS',
          key.flatMap((sample) => [sample >> 8, sample & 255]),
        ),
      ],
    }[type];
    const full = depth === 16 ? 65535 : 255;
    const colorOf = (samples) => {
      if (type === 3) return [...palette[samples[0]], samples[0] ? 255 : 9];
      const levels = samples.map((sample) => (sample * full) / (2 ** depth - 1));
      const alpha = type > 3 ? levels.pop() : String(samples) === String(key) ? 0 : full;
      return [...range(3).map((part) => levels[part] ?? levels[0]), alpha];
    };
    for (const [width, height] of [
      [1, 1],
      [3, 2],
      [13, 11],
    ]) {
      const wanted = range(height).flatMap((y) =>
        range(width).flatMap((x) => colorOf(samplesAt(x, y))),
      );
      for (const isInterlaced of [false, true]) {
        const file = pngOf(
          { width, height, depth, type, isInterlaced, samplesAt },
          ...(chunks ?? []),
        );
        expect([...pixelsOf(file).data]).toEqual(wanted);
      }
    }
  });
});

describe('orientation', () => {
  // Three squares across and two down, as they are stored. Each one's red is 40 times its number.
  const stored = picture(24, 16, (x, y) => [40 * ((x >> 3) + 3 * (y >> 3)), 50, 50, 255]);
  const squaresOf = (pixels, unit = 40) =>
    range(pixels.height / 8)
      .map((y) => range(pixels.width / 8).map((x) => pixelAt(pixels, 8 * x + 4, 8 * y + 4)[0]))
      .map((reds) => reds.map((red) => Math.round(red / unit)).join(''))
      .join(' ');

  test.each([
    [1, '-Y 16 +X 24', '012 345'],
    [2, '-Y 16 -X 24', '210 543'],
    [3, '+Y 16 -X 24', '543 210'],
    [4, '+Y 16 +X 24', '345 012'],
    [5, '+X 16 -Y 24', '03 14 25'],
    [6, '-X 16 -Y 24', '30 41 52'],
    [7, '-X 16 +Y 24', '52 41 30'],
    [8, '+X 16 +Y 24', '25 14 03'],
  ])("Exif's %i and Radiance's %s", (orientation, resolution, wanted) => {
    for (const type of ['jpg', 'png']) {
      const file = withOrientation(ENCODERS[type](stored), orientation);
      expect(squaresOf(pixelsOf(file))).toBe(wanted);
      expect(sizeOfImage(file)).toEqual(orientation > 4 ? [16, 24] : [24, 16]);
    }
    const text = ENCODERS.hdr(stored).toString('latin1').replace('-Y 16 +X 24', resolution);
    expect(squaresOf(pixelsOf(Buffer.from(text, 'latin1')), (40 * 4) / 255)).toBe(wanted);
  });

  test('an export holds a turned photograph upright, and one with no end marker whole', async () => {
    const exported = async (bytes, name) => {
      const material = painted('plane', { baseColorMap: 'i:texture' });
      return exportScene(await build(`${image('i', written('a.jpg', bytes))}\n${material}`), name);
    };
    const inGlb = async (bytes) => {
      const gltf = await new WebIO().readBinary((await exported(bytes, 'a.glb')).bytes);
      return gltf.getRoot().listTextures()[0];
    };
    const plain = ENCODERS.jpg(stored);
    const turned = withOrientation(plain, 6);
    const texture = await inGlb(turned);
    expect(texture.getMimeType()).toBe('image/png');
    expect(squaresOf(decodePng(texture.getImage()))).toBe('30 41 52');
    const [, beside] = [...(await exported(turned, 'a.obj')).assets].find(([path]) =>
      /png$/.test(path),
    );
    expect(squaresOf(decodePng(beside))).toBe('30 41 52');
    expect([...(await inGlb(plain.subarray(0, -2))).getImage()]).toEqual([...plain]);
  });
});

describe('JPEG', () => {
  const whole = ENCODERS.jpg(WAVES);

  test('needs no end marker, and may have other data after it', () => {
    const { data } = pixelsOf(whole);
    expect(Math.max(...WAVES.data.map((level, at) => Math.abs(level - data[at])))).toBeLessThan(6);
    expect(pixelsOf(whole.subarray(0, -2)).data).toEqual(data);
    expect(pixelsOf(Buffer.concat([whole, whole.subarray(0, 700)])).data).toEqual(data);
  });

  test("is RGB where Adobe's marker says so", () => {
    const grey = ENCODERS.jpg(picture(8, 8, () => [40, 40, 40, 255]));
    const adobe = Buffer.from('ffee000e41646f626500640000000000', 'hex');
    const file = Buffer.concat([grey.subarray(0, 2), adobe, grey.subarray(2)]);
    expectClose(pixelAt(pixelsOf(file), 0, 0), [40, 128, 128, 255], 0.03);
  });
});

test('an animated WebP shows its first frame, in its place', async () => {
  const chunk = (name, ...parts) => {
    const content = Buffer.concat(parts.map((part) => Buffer.from(part)));
    return Buffer.concat([
      Buffer.from(name),
      Buffer.from(Uint32Array.of(content.length).buffer),
      content,
    ]);
  };
  const numbers = (...values) => values.flatMap((value) => [value, 0, 0]);
  // Half of its left and its top, its sides less 1, and how long it lasts.
  const frameOf = async (color) =>
    chunk(
      'ANMF',
      numbers(1, 1, 1, 0, 99),
      [0],
      (await ENCODERS.webp(picture(2, 1, () => color))).subarray(12),
    );
  const color = [200, 100, 50, 128];
  const file = chunk(
    'RIFF',
    'WEBP',
    chunk('VP8X', [0x12, 0, 0, 0], numbers(4, 2)),
    chunk('ANIM', Array(6).fill(0)),
    await frameOf(color),
    await frameOf([0, 0, 255, 255]),
  );
  expect((await open(written('a.webp', file))).diagnostics()).toEqual([]);
  const wanted = picture(5, 3, (x, y) => (y === 2 && x >> 1 === 1 ? color : [0, 0, 0, 0]));
  expect(pixelsOf(file)).toEqual(wanted);
});

describe('Radiance HDR', () => {
  const hdrOf = (header, data, size = '-Y 1 +X 1') =>
    Buffer.concat([Buffer.from(`#?RADIANCE\n${header}\n\n${size}\n`), Buffer.from(data)]);
  // 1, ½ and ¼, to within the step of a byte.
  const COLOR = [128, 64, 32, 129];

  test.each([
    ['EXPOSURE=4', [1 / 4, 1 / 8, 1 / 16]],
    ['EXPOSURE= 4\nEXPOSURE=5.0e-01\n\tEXPOSURE=7', [1 / 2, 1 / 4, 1 / 8]],
    ['COLORCORR=2 1 0.5', [0.5, 0.5, 0.5]],
    ['EXPOSURE=0\nPRIMARIES=0 0 0 0 0 0 0 0', [1, 0.5, 0.25]],
  ])('%j', (header, color) => {
    expectClose([...pixelsOf(hdrOf(header, COLOR)).data], [...color, 1], 0.005);
  });

  test('XYZ becomes RGB by the matrix of sRGB', () => {
    const rows = [
      [3.2406, -1.5372, -0.4986],
      [-0.9689, 1.8758, 0.0415],
      [0.0557, -0.204, 1.057],
    ];
    const { data } = pixelsOf(hdrOf('FORMAT=32-bit_rle_xyze', [128, 96, 64, 128]));
    expectClose([...data], [...rows.map(([x, y, z]) => x / 2 + (3 * y) / 8 + z / 4), 1], 0.005);
  });

  test('both kinds of run', () => {
    const wanted = range(8).flatMap(() => [1, 0.5, 0.25, 1]);
    const planes = [2, 2, 0, 8, 136, 128, 2, 64, 64, 134, 64, 136, 32, 136, 129];
    for (const row of [[...COLOR, 1, 1, 1, 7], planes])
      expectClose([...pixelsOf(hdrOf('', row, '-Y 1 +X 8')).data], wanted, 0.005);
  });
});

describe('EXR', () => {
  // OpenEXR 3.1 wrote these. Most have half floats and a depth in floats; one has three layers.
  const FOLDER = 'tests/images/exr';
  const colorAt = (x, y) => [0.25 + x / 16, 0.5 + y / 8, 1 + (x + y) / 32];
  const read = async (bytes) => {
    await loadDecoders([bytes]);
    return pixelsOf(bytes);
  };
  const exrOf = (window, values) =>
    writeExr(
      { x: 0, y: 0, width: 1, height: 1, whole: [1, 1], ...window },
      Object.entries(values).map(([name, own]) => ({
        name,
        values: Float32Array.from(own),
        offset: 0,
        stride: 1,
      })),
      {},
    );

  test.each(readdirSync(FOLDER))('%s', async (name) => {
    const { width, height, data } = await read(readFileSync(join(FOLDER, name)));
    expect([width, height]).toEqual(name.includes('tiled') ? [35, 19] : [19, 35]);
    const wanted = range(width * height).flatMap((at) => {
      const alpha = at % width < 8 || name.includes('float') ? 1 : 0.5;
      return [...colorAt(at % width, Math.floor(at / width)).map((part) => part / alpha), alpha];
    });
    expectClose([...data], wanted, /b44|dwa/.test(name) ? 0.05 : 0);
  });

  test('a region lies in its place, a lone channel is grey, and every value is finite', async () => {
    const region = exrOf({ x: 1, y: 1, width: 3, whole: [4, 2] }, { Z: [-2, NaN, Infinity] });
    const greys = [-2, 0, 65504].flatMap((grey) => [grey, grey, grey, 1]);
    expect([...(await read(region)).data]).toEqual([...Array(20).fill(0), ...greys]);
  });

  test('the primaries of ACEScg become ours', async () => {
    const plain = exrOf({}, { R: [0.6131], G: [0.0702], B: [0.0206] });
    const primaries = Float32Array.of(0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767);
    const name = Buffer.from('chromaticities\0chromaticities\0 \0\0\0');
    const attribute = Buffer.concat([name, Buffer.from(primaries.buffer)]);
    const file = Buffer.concat([plain.subarray(0, 8), attribute, plain.subarray(8)]);
    // The one block has 8 bytes of header and 12 of samples, and its place comes before it.
    file.writeUInt32LE(file.length - 20, file.length - 28);
    expectClose([...(await read(file)).data], [1, 0, 0, 1], 1e-3);
  });

  test('opens as an image, whose colours are linear', async () => {
    const scene = await open(written('sky.exr', exrOf({}, { R: [8], G: [0.5], B: [0.25] })));
    await scene.run('item.create constant middle\nchannel.link add {middle:output} {sky:point}');
    expect(scene.channel('sky:color').get()).toEqual([8, 0.5, 0.25]);
  });

  test('with any byte changed, it is read or refused in our words', async () => {
    for (const name of readdirSync(FOLDER)) {
      const whole = readFileSync(join(FOLDER, name));
      await loadDecoders([whole]);
      for (let at = 4; at < whole.length; at += Math.ceil(whole.length / 150)) {
        const bytes = Uint8Array.from(whole);
        bytes[at] ^= 1 << (at % 8);
        try {
          expect(pixelsOf(bytes).data.every(Number.isFinite)).toBe(true);
        } catch (error) {
          expect(error.message).toMatch(/^the image is|is not read/);
        }
      }
    }
  });
});

describe('a cut file', () => {
  const MAKERS = { ...ENCODERS, exr: () => readFileSync('tests/images/exr/piz.exr') };

  test.each(Object.keys(MAKERS))('of %s has a diagnostic, until it is relinked', async (type) => {
    const whole = await MAKERS[type](WAVES);
    for (const length of [whole.length >> 1, whole.length - 24]) {
      const scene = await open(written(`wood.${type}`, whole.subarray(0, length)));
      const message = expect.stringMatching(/wood.*: the image is cut short; use file\.relink/);
      expect(scene.diagnostics()).toMatchObject([{ item: 'wood', message }]);
      expect(scene.warnings).toEqual([message]);
      const [{ path, file }] = groupsOf(scene.store)[0].pictures;
      expect(file).toBeUndefined();
      await scene.run(`file.relink {${path}} {${written(`whole.${type}`, whole)}}`);
      expect(scene.diagnostics()).toEqual([]);
    }
  });

  test('is known by its name in the editor, also if it is wired to nothing', async () => {
    const scene = await open(written('wood.png', ENCODERS.png(WAVES).subarray(0, 500)));
    const { evaluator } = scene.evaluation;
    checkImages(evaluator);
    expect(evaluator.diagnostics(false).map(({ message }) => inWords(message, scene))).toEqual([
      'wood.png: the image is cut short; use Images › Relink to put a whole copy in its place',
    ]);
  });

  test('a PNG whose writer left out every checksum is whole', () => {
    const bytes = Buffer.from(ENCODERS.png(WAVES));
    for (let at = 8; at < bytes.length; at += 4) {
      at += 8 + bytes.readUInt32BE(at);
      bytes.writeUInt32BE(0, at);
    }
    expect(pixelsOf(bytes).data).toEqual(WAVES.data);
  });

  test('a PNG with a changed byte has one too, and one that lacks only its end has none', async () => {
    const bytes = Buffer.from(ENCODERS.png(WAVES));
    expect(pixelsOf(bytes.subarray(0, -12)).data).toEqual(WAVES.data);
    bytes[500] ^= 1;
    const [{ message }] = (await open(written('a.png', bytes))).diagnostics();
    expect(message).toMatch(/the image is damaged; use file\.relink/);
  });
});
