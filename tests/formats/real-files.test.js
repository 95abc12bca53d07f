// Files as scanners, surveys, spreadsheets and recorders leave them.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Document, WebIO } from '@gltf-transform/core';
import { describe, expect, test } from 'vitest';
import { listKeys } from '../../src/document/keyframes.ts';
import { readWav } from '../../src/media/audio/wav.ts';
import { exportScene } from '../../src/index.ts';
import { ENCODERS, picture } from '../support/images.js';
import { mapOf, meshAt, pointsAt, rowsOf } from '../support/meshes.js';
import { build, expectClose, open, temporaryFolder } from '../support/scenes.js';

/** Opens the first. Warnings come without its path. */
async function openFiles(files) {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const path = join(folder, Object.keys(files)[0]);
  const scene = await open(path);
  scene.warnings.forEach((text, at) => (scene.warnings[at] = text.slice(path.length + 2)));
  return scene;
}

const lines = (rows, before = '') => rows.map((row) => `${before}${row.join(' ')}\n`).join('');
const plyOf = (header, body, format = 'ascii') =>
  Buffer.concat([
    Buffer.from(`ply\nformat ${format} 1.0\n${header}end_header\n`),
    Buffer.from(body),
  ]);
const vertices = (count, type = 'float') =>
  `element vertex ${count}\n${[...'xyz'].map((axis) => `property ${type} ${axis}\n`).join('')}`;
const faces = (count) => `element face ${count}\nproperty list uchar int vertex_indices\n`;
const TRIANGLE = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 1, 0],
];

function stlOf(header, attributes, corners = TRIANGLE) {
  const bytes = Buffer.alloc(84 + 50 * attributes.length).fill(' ', 0, 80);
  bytes.write(header, 'latin1');
  bytes.writeUInt32LE(attributes.length, 80);
  attributes.forEach((bits, facet) => {
    corners.flat().forEach((x, at) => bytes.writeFloatLE(x, 96 + 50 * facet + 4 * at));
    bytes.writeUInt16LE(bits, 132 + 50 * facet);
  });
  return bytes;
}

describe('survey coordinates', () => {
  const FAR = [
    [500000.1, 4649776.1, 10],
    [500000.3, 4649776.1, 10],
    [500000.3, 4649776.2, 10],
  ];
  const OBJ = `${lines(FAR, 'v ')}f 1 2 3\n`;
  function expectPlaced(scene, wanted, name = 'a') {
    const place = scene.channel(`${name}:pos`).get();
    const points = pointsAt(scene, `${name}:shape`);
    expect(Math.max(...points.flat().map(Math.abs))).toBeLessThan(20);
    const errors = points.flatMap((point, at) =>
      point.map((x, axis) => x + place[axis] - wanted[at][axis]),
    );
    expectClose(errors, Array(9).fill(0), 1e-6);
  }

  test.each([
    ['a.obj', OBJ],
    ['a.obj', lines(FAR, 'v ')],
    ['a.ply', plyOf(vertices(3) + faces(1), `${lines(FAR)}3 0 1 2\n`)],
    [
      'a.ply',
      plyOf(vertices(3, 'double'), Float64Array.from(FAR.flat()).buffer, 'binary_little_endian'),
    ],
    [
      'a.stl',
      `solid\nfacet normal 0 0 1\nouter loop\n${lines(FAR, 'vertex ')}endloop\nendfacet\nendsolid\n`,
    ],
    ['a.csv', `x,y,z\n${FAR.join('\n')}\n`],
  ])('go into the position of %s (%#)', async (name, content) => {
    expectPlaced(await openFiles({ [name]: content }), FAR);
  });

  test('and of files of floats, whose nodes may be scaled', async () => {
    const whole = TRIANGLE.map(([x, y, z]) => [x + 500000, y + 4649776, z]);
    expectPlaced(await openFiles({ 'a.stl': stlOf('', [0], whole) }), whole);
    const gltf = new Document();
    const positions = gltf
      .createAccessor('', gltf.createBuffer())
      .setType('VEC3')
      .setArray(Float32Array.from(whole.flat()));
    const mesh = gltf
      .createMesh()
      .addPrimitive(gltf.createPrimitive().setAttribute('POSITION', positions));
    gltf
      .createScene()
      .addChild(gltf.createNode('a').setMesh(mesh).setScale([2, 2, 2]).setTranslation([1, 0, 0]));
    const scene = await openFiles({ 'a.glb': await new WebIO().writeBinary(gltf) });
    const [x, y] = scene.channel('a:pos').get();
    const [[across, up]] = pointsAt(scene, 'a:shape');
    expect([x + 2 * across, y + 2 * up, Math.abs(up) < 2]).toEqual([1_000_001, 2 * 4649776, true]);
  });

  test('each object has its own, and one near the origin has none', async () => {
    const near = TRIANGLE.map(([x, y]) => [x + 300, y, 0]);
    const scene = await openFiles({ 'a.obj': `${OBJ}o near\n${lines(near, 'v ')}f 4 5 6\n` });
    expectPlaced(scene, FAR);
    expect(pointsAt(scene, 'near:shape')).toEqual(near);
  });

  test('they survive an export, or it says that they do not', async () => {
    const scene = await openFiles({ 'a.obj': OBJ });
    for (const name of ['a.obj', 'a.ply', 'a.glb'])
      expectPlaced(await openFiles({ [name]: (await exportScene(scene, name)).bytes }), FAR);
    await exportScene(scene, 'a.stl');
    expect(scene.warnings).toEqual([expect.stringMatching(/STL has seven digits/)]);
  });

  test('a boolean cuts as exactly there as at the origin', async () => {
    const scene = await build(`item.create cube shape
      item.create mesh a
      item.create mesh b
      channel.link add {shape:geometry} {a:geometry}
      channel.link add {shape:geometry} {b:geometry}
      channel.value {500000 4649776.1 0} {a:pos}
      channel.value {500000 4649776.8 0} {b:pos}
      mesh.boolean intersection items:{a b}`);
    const heights = pointsAt(scene, 'a:shape').map(([, y]) => y);
    expectClose([Math.min(...heights), Math.max(...heights)], [0.2, 0.5], 1e-6);
  });

  test('a merge about a place nearby keeps every digit', async () => {
    const scene = await openFiles({ 'a.obj': `${OBJ}o b\nf 1 2 3\n` });
    await scene.run(`item.create merge all
      channel.link add {b:surface} {all:sources}
      channel.link add {a:surface} {all:sources}
      channel.value {500000 4649776 10} {all:origin}`);
    const triangle = [0.1, 0.1, 0, 0.3, 0.1, 0, 0.3, 0.2, 0];
    expectClose(pointsAt(scene, 'all:geometry').flat(), [...triangle, ...triangle], 1e-6);
  });

  test('a glTF export warns that keys cannot hold them', async () => {
    const scene = await openFiles({ 'a.obj': OBJ });
    await scene.run('scene.range 0 1\nchannel.key 0 10 {a:pos.Z}\nchannel.key 1 11 {a:pos.Z}');
    await exportScene(scene, 'a.glb');
    expect(scene.warnings).toEqual([]);
    await scene.run('channel.key 0 4649776.1 {a:pos.Y}\nchannel.key 1 4649777.1 {a:pos.Y}');
    await exportScene(scene, 'a.glb');
    expect(scene.warnings).toEqual([expect.stringMatching(/seven digits for a key.*: a$/)]);
  });
});

describe('MTL', () => {
  const OBJ = `mtllib my\\ library.mtl\n${lines(TRIANGLE, 'v ')}vt 0 0\nusemtl m\nf 1/1 2/1 3/1\n`;
  const HEIGHTS = ENCODERS.png(picture(8, 8, (x) => [30 * x, 30 * x, 30 * x, 255]));
  const withMap = (statement, name, bytes = HEIGHTS) =>
    openFiles({ 'a.obj': OBJ, 'my library.mtl': `newmtl m\n${statement}\n`, [name]: bytes });

  test.each([
    ['wood.png -s 2 3', 'wood.png', [2, 3], [0, -2]],
    ['-o 1e-05 +.5 0. wood.png', 'wood.png', [1, 1], [1e-5, -0.5]],
    ['-s 2 2 2 old\\ wood.png -clamp on # oak', 'old wood.png', [2, 2], [0, -1]],
    ['-s 2 "2 woods -a.png"', '2 woods -a.png', [2, 1], [0, 0]],
    ['C:\\My maps\\wood - copy.png', 'wood - copy.png', [1, 1], [0, 0]],
    ['-wood.png', '-wood.png', [1, 1], [0, 0]],
    ['-type sphere -gamma 2.2 old wood.png', 'old wood.png', [1, 1], [0, 0], '-type, -gamma'],
    ['-mode fancy -s 4 4 -space raw wood.png', 'wood.png', [4, 4], [0, -3], '-mode, -space'],
  ])('map_Kd %s', async (text, name, scale, offset, unknown) => {
    const scene = await withMap(`map_Kd ${text}`, name);
    const [{ item }] = scene.store.find('m').links.get('baseColorMap');
    const read = (channel) => scene.channel(`${item}:${channel}`).get();
    expectClose([...read('scale'), ...read('offset')], [...scale, ...offset]);
    expect(scene.warnings).toEqual(
      unknown ? [`these options of images are left out: ${unknown}`] : [],
    );
  });

  test('a bump map is normals or heights, as its pixels say', async () => {
    const normals = picture(8, 8, (x) =>
      [Math.sin(x / 5 - 0.7), 0, Math.cos(x / 5 - 0.7), 1].map((part) => 127.5 * (part + 1)),
    );
    const inputsOf = (scene) => [...scene.store.find('m').links.keys()];
    for (const type of ['png', 'jpg']) {
      const scene = await withMap(
        `map_Bump -bm 0.5 a.${type}`,
        `a.${type}`,
        ENCODERS[type](normals),
      );
      expect([inputsOf(scene), scene.channel('m:normalScale').get()]).toEqual([['normalMap'], 0.5]);
    }
    const red = ENCODERS.png(picture(2, 2, () => [255, 0, 0, 255]));
    for (const bytes of [HEIGHTS, red]) {
      const scene = await withMap('bump normal.png -bm 2', 'normal.png', bytes);
      expect([inputsOf(scene), scene.channel('m:bumpDepth').get()]).toEqual([['bump'], 0.04]);
    }
  });
});

describe('colours', () => {
  const colorsOf = (scene) => rowsOf(mapOf(meshAt(scene, 'a:shape'), 'color').values, 4);
  const [RED, BLUE, WHITE] = [
    [1, 0, 0, 1],
    [0, 0, 1, 1],
    [1, 1, 1, 1],
  ];

  test.each(['nan', '-nan(ind)', 'NaN', '-1.#IND00', 'inf'])(
    '%s is white, with a warning',
    async (word) => {
      const rows = TRIANGLE.map((point, at) => [
        ...point,
        ...(at === 1 ? [word, word, word] : [255, 0, 0]),
      ]);
      const plys = ['uchar', 'float'].map((type) =>
        plyOf(
          vertices(3) +
            ['red', 'green', 'blue'].map((name) => `property ${type} ${name}\n`).join(''),
          lines(rows),
        ),
      );
      for (const files of [
        { 'a.obj': `${lines(rows, 'v ')}f 1 2 3\n` },
        ...plys.map((ply) => ({ 'a.ply': ply })),
      ]) {
        const scene = await openFiles(files);
        expectClose(colorsOf(scene).flat(), [RED, WHITE, RED].flat(), 1e-6);
        expect(scene.warnings).toEqual([
          expect.stringMatching(/read as white: (line 2|vertex 1)$/),
        ]);
      }
    },
  );

  test.each([
    ['Magics', 'COLOR=\0\0\xff\xff,MATERIAL=', [0x001f, 0x8000], [RED, BLUE]],
    ['Magics, with one for the part', 'COLOR=\0\0\xff\xff', [0], [BLUE]],
    ['VisCAM', '', [0x801f, 0xfc00, 0], [BLUE, RED, WHITE]],
    ['MeshLab', 'COLOR=\x7f\x7f\x7f MATERIAL=', [0x801f, 0xfc00], [RED, BLUE]],
  ])('of an STL from %s', async (_, header, attributes, wanted) => {
    const scene = await openFiles({ 'a.stl': stlOf(header, attributes) });
    expectClose(
      colorsOf(scene).flat(),
      wanted.flatMap((color) => [color, color, color].flat()),
      1e-6,
    );
    expect(scene.warnings).toEqual([]);
  });
});

describe('PLY', () => {
  const HEADER = vertices(3) + faces(1);

  test.each([
    [
      'longer',
      '0 0 0 9 9\n1 0 0 9 9\n0 1 0 9 9\n3 0 1 2\n',
      [/from line 10 on, rows of "vertex" have more numbers/],
    ],
    ['broken over lines', '0 0\n0\n1 0 0\n0 1 0\n3\n0 1 2\n', []],
    ['on one line', '0 0 0 1 0 0 0 1 0 3 0 1 2\n', []],
  ])('rows that are %s keep their shape', async (_, body, warnings) => {
    const scene = await openFiles({ 'a.ply': plyOf(HEADER, body) });
    expect(pointsAt(scene, 'a:shape')).toEqual(TRIANGLE);
    expect(scene.warnings).toEqual(warnings.map((pattern) => expect.stringMatching(pattern)));
  });

  test.each([
    ['0 0 0\n1 0\n0 1 0\n3 0 1 2 0\n', /line 11: this "vertex" has fewer numbers/],
    ['0 0 0 1 1 0 0 1 0 1 0 1 3 0 1 2\n', /rows do not have the numbers that its header lists/],
  ])('rows that cannot be told apart are refused (%#)', async (body, message) => {
    await expect(openFiles({ 'a.ply': plyOf(HEADER, body) })).rejects.toThrow(message);
  });

  test("a depth camera's rows of nan are left out", async () => {
    const scene = await openFiles({
      'a.ply': plyOf(`${vertices(3)}property int id\n`, '1 2 3 7\nnan nan nan 8\n4 5 6 9\n'),
    });
    const mesh = meshAt(scene, 'a:shape');
    expect([...mesh.points, ...mapOf(mesh, 'weight', 'id').values]).toEqual([
      1, 2, 3, 4, 5, 6, 7, 9,
    ]);
    expect(scene.warnings).toEqual(['vertices whose position is not a number are left out: 1']);
  });

  test('each face has the texture that its texnumber names', async () => {
    const header = `comment TextureFile one.png\ncomment TextureFile two.png\n${vertices(3)}${faces(3)}property list uchar float texcoord\nproperty int texnumber\n`;
    const body = lines([
      ...TRIANGLE,
      ...[1, -1, 0].map((number) => ['3 0 1 2 6 0 0 1 0 0 1', number]),
    ]);
    const png = (level) => ENCODERS.png(picture(1, 1, () => [level, 0, 0, 255]));
    const scene = await openFiles({
      'a.ply': plyOf(header, body),
      'one.png': png(1),
      'two.png': png(2),
    });
    const { links } = scene.store.find('a');
    const images = [...mapOf(meshAt(scene, 'a:shape'), 'tag').values].map(
      (slot) =>
        scene.store.find(links.get('partMaterials')[slot].item).links.get('baseColorMap')?.[0].item,
    );
    expect([images, scene.warnings, scene.diagnostics()]).toEqual([
      ['two', undefined, 'one'],
      [],
      [],
    ]);
  });
});

describe("a CSV's totals", () => {
  const DOUBLING = Array.from({ length: 12 }, (_, power) => 2 ** power);
  const keysOf = (scene) => listKeys(scene.store.find('a').keys.get('n')).map(({ value }) => value);

  test.each([
    ['name,n\nash,1\nelm,5\noak,2\nTotal,8', [1, 5, 2]],
    ['name;n\nash;1,5\nelm;5\nGesamt:;6,5\nMittelwert;3,25\nMax;5', [1.5, 5]],
    ['m,n\n3,1\n4,5\n,6', [1, 5]],
    ['name,n\na,1\nb,5\nTotal,6\nTotal,12', [1, 5]],
    ['m,n\n1.5,4\n2,1\n3,4\n4,1\n10.5,10', [4, 1, 4, 1]],
    ['m,n,note\n3,1,\n4,5,\n7,6,sum', [1, 5]],
    ['name,n\na,1\nb,2\nSubtotal,3\nc,4\nd,5\nSubtotal,9\nGrand Total,12', [1, 2, 4, 5]],
    ['t,n\n1,4\n2,1\n3,4\n4,1\n5,4\n6,1\n21,15', [4, 1, 4, 1, 4, 1]],
  ])('are left out, with a warning: %j', async (text, wanted) => {
    const scene = await openFiles({ 'a.csv': text });
    expect(keysOf(scene)).toEqual(wanted);
    expect(scene.warnings.join()).toMatch(/sums? up the data/);
  });

  test.each([
    ['t,n\n0,0\n1,10\n2,20\n3,30', [0, 10, 20, 30]],
    ['name,n\nAda,1\nMax,5', [1, 5]],
    ['country,n\nKEN,1\nSOM,5\nUGA,2', [1, 5, 2]],
    ['grade,n\nlow,1\naverage,5\nhigh,2', [1, 5, 2]],
    [`n\n${DOUBLING.join('\n')}`, DOUBLING],
    ['kind,n\ntotal,1\ntotal,5\ntotal,2', [1, 5, 2]],
  ])('are not found in %j', async (text, wanted) => {
    expect(keysOf(await openFiles({ 'a.csv': text }))).toEqual(wanted);
  });
});

describe('WAV', () => {
  function wavOf(frames, { mask, stated = 2 * frames.flat().length } = {}) {
    const count = frames[0].length;
    const header = Buffer.alloc(68);
    header.write('RIFF\0\0\0\0WAVEfmt (');
    [mask ? 0xfffe : 1, count, 8000, 0, 0, 0, 2 * count, 16, 22, 16, mask ?? 0, 0, 1].forEach(
      (word, at) => header.writeUInt16LE(word, 20 + 2 * at),
    );
    header.write('data', 60);
    header.writeUInt32LE(stated, 64);
    return Buffer.concat([header, Buffer.from(Int16Array.from(frames.flat()).buffer)]);
  }

  test('a length of 0 means all that follows, unless that is another chunk', () => {
    const frames = [[0], [16384], [-16384], [8192], [0]];
    expect([...readWav(wavOf(frames, { stated: 0 })).channels[0]]).toEqual([0, 0.5, -0.5, 0.25, 0]);
    const empty = Buffer.concat([
      wavOf(frames, { stated: 0 }).subarray(0, 68),
      Buffer.from('LIST\x04\0\0\0INFO'),
    ]);
    expect(readWav(empty).channels[0]).toHaveLength(0);
    expect(readWav(wavOf(Array(5000).fill([9]), { stated: 100 })).flaw).toMatch(
      /the 9900 after those are left out/,
    );
  });

  test.each([
    ['5.1', undefined, 'LRCClr'],
    ['5.1 with side speakers', 0x60f, 'LRCClr'],
    ['quadraphonic', undefined, 'LRlr'],
    ['left, right, centre and rear', 0x107, 'LRCC'],
    ['7.1', undefined, 'LRCClrlr'],
  ])('each channel of %s keeps its side', async (_, mask, sides) => {
    const down = Math.SQRT1_2;
    const GAINS = { L: [1, 0], R: [0, 1], C: [down, down], l: [down, 0], r: [0, down] };
    // Each channel sounds alone, for one sample.
    const frames = [...sides].map((_, frame) =>
      [...sides].map((_, channel) => (channel === frame ? 16384 : 0)),
    );
    const scene = await openFiles({ 'a.wav': wavOf(frames, { mask }) });
    const { channels } = readWav((await exportScene(scene, 'mix.wav')).bytes);
    const heard = frames.flatMap((_, frame) => channels.map((samples) => 2 * samples[frame]));
    expectClose(
      heard,
      [...sides].flatMap((side) => GAINS[side]),
      1e-4,
    );
  });
});
