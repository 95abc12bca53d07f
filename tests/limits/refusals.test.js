// Input that goes past the limits in docs/limits.md. What is too large to write out only claims its size.

import { closeSync, ftruncateSync, openSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { once } from 'node:events';
import { crc32, deflateRawSync, deflateSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { expect, onTestFinished, test } from 'vitest';
import { parseFrames } from '../../src/cli/eval.ts';
import { Store } from '../../src/document/store.ts';
import { emptyDocument, emptyItem } from '../../src/document/types.ts';
import { openScene } from '../../src/index.ts';
import { picture } from '../support/cart.js';
import { workplace } from '../support/cli.js';
import { CAPS, gltfText, runCapped, sceneText } from './capped.js';

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const file = (name, content, more) => ({ files: { [name]: content }, open: name, ...more });
const scene = (items, more) => file('a.json', sceneText(items), more);
const node = (type, values, more) => scene([{ id: 'a', type, values }], more);

/** Each row is a case and what must be said of it, as an error, a warning or a diagnostic. */
function expectRefusals(rows, place = workplace()) {
  const outcomes = runCapped(
    place,
    rows.map(([job, words]) => ({ ...job, label: String(words) })),
  );
  outcomes.forEach(({ crash, error, warnings, diagnostics }, at) => {
    expect.soft(crash, String(rows[at][1])).toBeUndefined();
    expect
      .soft([error, ...warnings, ...diagnostics].join('\n').slice(0, 20_000))
      .toMatch(rows[at][1]);
  });
}

/** It takes no room on the disk. */
function hollow({ path }, name, size) {
  const descriptor = openSync(path(name), 'w');
  ftruncateSync(descriptor, size);
  closeSync(descriptor);
}

test('a file is refused by its size, before it is read, and the output stays as it was', () => {
  const place = workplace({ 'out.glb': 'earlier' });
  hollow(place, 'big.glb', 3e9);
  const { status, stdout, stderr } = place.rigwire('export big.glb -o out.glb', CAPS);
  expect([status, stdout, stderr]).toEqual([
    1,
    '',
    'rigwire: big.glb: it has 3,000,000,000 bytes, and the limit is 2,000,000,000\n',
  ]);
  expect(readFileSync(place.path('out.glb'), 'utf8')).toBe('earlier');
});

test('a download is refused by the size that it announces', async () => {
  const server = createServer((_, response) =>
    response.writeHead(200, { 'Content-Length': 3e9 }).write('glTF'),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => (server.closeAllConnections(), server.close()));
  await expect(openScene(`http://127.0.0.1:${server.address().port}/a.glb`)).rejects.toThrow(
    /a\.glb: it has 3,000,000,000 bytes, and the limit is 2,000,000,000/,
  );
});

test('text has limits on its size, lines, depth and columns', () => {
  const place = workplace();
  hollow(place, 'big.png', 3e9);
  hollow(place, 'big.json', 500e6 + 1);
  for (const name of ['big.lxm', 'big.csv']) hollow(place, name, 200e6 + 1);
  const lines = '\n'.repeat(5e6 + 1);
  place.write('values.json', Buffer.alloc(50e6 + 1, ','));
  const deep = `${'['.repeat(1e5)}${']'.repeat(1e5)}`;
  expectRefusals(
    [
      [node('image', { file: 'big.png' }), /big\.png: it has 3,000,000,000 bytes/],
      [{ run: 'scene.import big.png' }, /big\.png: it has 3,000,000,000 bytes/],
      [{ open: 'big.json' }, /^big\.json: .* bytes of text, and the limit is 500,000,000/],
      [{ open: 'big.lxm' }, /^big\.lxm: a macro may have 200 MB/],
      [{ open: 'big.csv' }, /^big\.csv: .* the limit for CSV is 200000000/],
      [file('a.lxm', lines), /^a\.lxm: it has 5,000,001 lines, and the limit is 5,000,000/],
      [{ run: 'csv.import a.lxm' }, /a\.lxm: it has 5,000,001 lines/],
      [{ open: 'values.json' }, /the JSON has 50,000,001 values, and the limit is 50,000,000/],
      [
        file('a.json', sceneText([{ id: 'a', type: 'b', values: { c: 0 } }]).replace('0', deep)),
        /^a\.json: line 1: the JSON nests more than 200 deep/,
      ],
      [file('a.gltf', '\n{"a":'.repeat(1e5)), /^a\.gltf: line 202: the JSON nests/],
      [file('a.csv', `${'1,'.repeat(10_000)}1\n`), /10,001 columns, and the limit is 10,000/],
      [
        file('a.csv', `sep=,\n${'a,'.repeat(9999)}a\n${'1,2\n'.repeat(5001)}`),
        /50,010,000 cells, and the limit is 50,000,000/,
      ],
      [file('a.ply', `ply\n${'comment\n'.repeat(10_001)}`), /header has .* the limit is 10,000/],
    ],
    place,
  );
});

test('text that makes a careless pattern backtrack is read at once', () => {
  const digits = '1'.repeat(6e5);
  expectRefusals([
    [file('notes', '# '.repeat(2000)), /^notes: not a format that Rigwire opens/],
    [{ run: `select.time ${digits}x` }, /is not a number/],
    [
      {
        files: {
          'a.mtl': `newmtl a\nmap_Kd -s ${digits}x a.png\n${digits}\u2028.`,
          'a.obj': 'mtllib a.mtl\nusemtl a\nv 0 0 0\np 1\n',
        },
        open: 'a.obj',
      },
      /the image/,
    ],
  ]);
});

test('items, and what nests', () => {
  const chain = (field) =>
    times(34, (at) => ({ id: `a${at}`, type: 'assembly', [field]: at ? `a${at - 1}` : undefined }));
  const wrap = (at) => `assembly.create items:{a${at}} name:a${at + 1}`;
  const members = times(20_001, (at) => ({ id: `m${at}`, type: 'time', assembly: 'rig' }));
  const instanced = gltfText({
    extensionsUsed: ['EXT_mesh_gpu_instancing'],
    accessors: [{ count: 1e7, type: 'VEC3', componentType: 5126 }],
    meshes: [{ primitives: [] }],
    nodes: [{ mesh: 0, extensions: { EXT_mesh_gpu_instancing: { attributes: { SCALE: 0 } } } }],
  });
  const formula = (expression) => node('expression', { expression });
  expectRefusals([
    [scene(Array(500_001).fill({})), /^a\.json: .* 500,001 items, and the limit is 500,000/],
    [file('a.gltf', instanced), /^a\.gltf: .* 10,000,001 items, and the limit is 500,000/],
    [scene(chain('assembly')), /items\[33\]\.assembly: .* more than 32 items/],
    [scene(chain('source')), /items\[33\]\.source: .* more than 32 items/],
    [
      { run: `item.create time a0\n${times(33, wrap).join('\n')}` },
      /^line 34: .* over 32 assemblies/,
    ],
    [
      scene([{ id: 'rig', type: 'assembly' }, ...members], { run: 'item.instance rig' }),
      /20001 members, and the limit is 20000/,
    ],
    [formula(`${'('.repeat(101)}1${')'.repeat(101)}`), /column 102: it nests more than 100 deep/],
    [formula('-'.repeat(4001)), /4001 characters, and the limit is 4000/],
    [{ run: `select.time [${'('.repeat(501)}]` }, /more than 500 parts/],
    [
      file('a.lxm', '# Command Block Begin\n'.repeat(33)),
      /^a\.lxm, line 33: blocks nest more than 32/,
    ],
    [file('a.lxm', 'scene.import a.lxm'), /macros and blocks nest more than 32 deep/],
  ]);
});

test('no command adds an item to a full scene', () => {
  const item = emptyItem('', 'time', '', 0);
  const items = new Map(times(499_999, (at) => [`${at}`, { ...item, id: `${at}`, name: `${at}` }]));
  const store = new Store({ ...emptyDocument(), items });
  store.add('last', 'time', 'last');
  expect(() => store.add('more', 'time', 'more')).toThrow(
    '500,001 items, and the limit is 500,000',
  );
  expect(store.items.size).toBe(500_000);
});

test('files that lead to more and more files', () => {
  const referring = (...paths) =>
    sceneText(
      paths.map((path, at) => ({ id: `r${at}`, type: 'reference', values: { file: path } })),
    );
  const files = Object.fromEntries([
    ...times(40, (at) => [`chain${at}.json`, referring(`chain${at + 1}.json`)]),
    // Each spells the next one's path in 50 ways.
    ...times(6, (at) => [
      `fork${at}.json`,
      referring(...times(50, (way) => `${way}/../fork${at + 1}.json`)),
    ]),
    ...times(25, (at) => [`m${at}.lxm`, `@m${at + 1}.lxm\n`.repeat(2)]),
    ['fork6.json', referring()],
    ['m25.lxm', '#'],
    ['self.json', referring('self.json')],
    ['wide.json', sceneText(times(25_000, (at) => ({ id: `${at}`, type: 'time' })))],
    ['many.json', referring(...Array(41).fill('wide.json'))],
  ]);
  const opened = (open) => ({ open, isQuiet: true });
  expectRefusals(
    [
      [opened('self.json'), /self\.json refers to itself/],
      [opened('chain0.json'), /references go more than 32 deep/],
      [opened('fork0.json'), /references lead to 2,001 scenes, and the limit is 2,000/],
      [opened('many.json'), /references bring 1,025,000 items .* the limit is 1,000,000/],
      [opened('m0.lxm'), /^m0\.lxm, line 1: .* 2,001 macros, and the limit is 2,000/],
    ],
    workplace(files),
  );
});

test('particles, geometry and frames', () => {
  const sim = `item.create particleSim sim
    item.create radialEmitter source
    channel.link add {source:filter} {sim:filters}`;
  const moving = `item.create locator a
    item.create time clock
    item.create noise n
    channel.link add {clock:time} {a:pos.X}`;
  const cache = `${sim}\nitem.create pointCache cache\nchannel.link add {sim:particles} {cache:source}`;
  const subdivided = scene([
    { id: 'cube', type: 'cube' },
    { id: 'a', type: 'subdivide', values: { levels: 12 }, links: { source: ['cube:geometry'] } },
  ]);
  const accessor = { count: 2 ** 27, type: 'VEC4', componentType: 5126 };
  const clip = {
    samplers: [{ input: 0, output: 0 }],
    channels: [{ sampler: 0, target: { path: 'scale' } }],
  };
  const stl = Buffer.alloc(134);
  stl.writeUInt32LE(2 ** 32 - 1, 80);
  expectRefusals([
    [
      {
        run: `${sim}\nchannel.value 1e15 channel:{source:burst}\nchannel.value 1000 channel:{sim:limit}`,
        time: 0.1,
        read: 'sim:count',
      },
      /reached its limit of 1000 particles/,
    ],
    [{ run: sim, time: 1e6, read: 'sim:count' }, /60,000,000 steps, and the limit is 500,000/],
    [{ run: `${sim}\nscene.range end:1e6\nparticles.bake` }, /steps, and the limit is 500,000/],
    [
      { run: `${sim}\nscene.range start:-1e9 end:0\nparticles.bake` },
      /24,000,000,001 frames, and the limit is 10,000,000/,
    ],
    [{ run: `${sim}\nscene.range start:-1e300 end:-1e300\nparticles.bake` }, /too far from 0/],
    [
      { run: `${cache}\nscene.range start:-1e9\nparticles.freeze item:cache` },
      /frames, and the limit is 10,000,000/,
    ],
    [{ run: 'scene.range fps:1001' }, /at most 1000/],
    [{ run: `${moving}\nchannel.bake {a:pos.X} start:0 end:1e6` }, /keys, and the limit is 200000/],
    [
      { run: `${moving}\nscene.range end:1e9`, exports: ['a.glb'] },
      /^a\.glb: the range is too long/,
    ],
    [subdivided, /402,653,184 corners, and the limit is 32,000,000/],
    [
      file('a.gltf', gltfText({ accessors: [{ ...accessor, count: 2 ** 27 + 1 }] })),
      /accessors\[0\]\.count: expected 0 to 134217728/,
    ],
    [
      file('a.gltf', gltfText({ accessors: [accessor, accessor] })),
      /4,294,967,296 bytes, and the limit is 2,147,483,648/,
    ],
    [
      file('a.gltf', gltfText({ accessors: [accessor], animations: [clip] })),
      /134,217,728 keys, and the limit is 10,000,000/,
    ],
    [file('a.stl', stl), /it has 1 of its 4294967295 triangles/],
    [
      file(
        'a.ply',
        'ply\nformat ascii 1.0\nelement vertex 9000000000\nproperty float x\nend_header\n0\n',
      ),
      /it has 1 of its 9000000000/,
    ],
  ]);
});

test('--frames is refused as wrong usage', () => {
  const { rigwire } = workplace({ 'a.json': sceneText([{ id: 'a', type: 'time' }]) });
  const { status, stderr } = rigwire('eval a.json --channel a:time --frames 0:10000000', CAPS);
  expect([status, stderr]).toEqual([2, expect.stringContaining('The limit is 10000000 frames')]);
  // Counting on from such a frame would never reach the next.
  expect(() => parseFrames(`${2 ** 60}`)).toThrow('Expected first:last');
});

test('images that are too large, or that hold more or less than they state', () => {
  const png = Buffer.from(picture());
  const chunk = (name, data) => {
    const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(name), data, Buffer.alloc(4)]);
    bytes.writeUInt32BE(data.length);
    bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
    return bytes;
  };
  const wide = Buffer.from(png);
  wide.writeUInt32BE(16_385, 16);
  // One black pixel, and then 20 MB more.
  const swollen = Buffer.concat([
    png.subarray(0, 33),
    chunk('IDAT', deflateSync(Buffer.alloc(2e7))),
    png.subarray(-12),
  ]);
  const jpeg = Buffer.from('ffd8ffc00011084000400003011100021100031100ffd9', 'hex');
  const decoded = (name, bytes) =>
    file(name, bytes, { run: 'image.monitor histogram out.png item:a' });
  expectRefusals([
    [file('a.png', wide), /^a\.png: the image is 16385 × 1, and the limit is 16384/],
    [file('a.hdr', '#?RADIANCE\n\n-Y 99999 +X 1\n'), /1 × 99999, and the limit is 16384/],
    [decoded('a.png', swollen), /the image is damaged/],
    [decoded('a.jpg', jpeg), /the image is damaged/],
  ]);
});

/** One file, whose listing can lie, and can be there several times. */
function zipOf(
  content,
  { size = content.length, sum = crc32(content), copies = 1, isStored } = {},
) {
  const fields = (...list) =>
    Buffer.concat(
      list.map(([bytes, value]) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer, 0, bytes)),
    );
  const [name, packed] = [
    Buffer.from('scene.rigwire.json'),
    isStored ? content : deflateRawSync(content),
  ];
  const shared = fields(
    [2, 20],
    [2, 0],
    [2, isStored ? 0 : 8],
    [4, 0],
    [4, sum],
    [4, packed.length],
    [4, size],
    [2, name.length],
    [2, 0],
  );
  const local = Buffer.concat([fields([4, 0x04034b50]), shared, name, packed]);
  const listing = Buffer.concat([fields([4, 0x02014b50], [2, 20]), shared, Buffer.alloc(14), name]);
  const length = copies * listing.length;
  const longEnd = fields(
    [4, 0x06064b50],
    [8, 44],
    [4, 0],
    [8, 0],
    [8, copies],
    [8, copies],
    [8, length],
    [8, local.length],
  );
  const locator = fields([4, 0x07064b50], [4, 0], [8, local.length + length], [4, 1]);
  const end = fields(
    [4, 0x06054b50],
    [4, 0],
    [4, 2 ** 32 - 1],
    [4, length],
    [4, local.length],
    [2, 0],
  );
  return Buffer.concat([local, ...Array(copies).fill(listing), longEnd, locator, end]);
}

test('zips that are too large, or that lie', async () => {
  const text = Buffer.from(sceneText([{ id: 'a', type: 'time' }]));
  for (const honest of [
    zipOf(text),
    zipOf(text, { isStored: true }),
    zipSync({ 'a.rigwire.json': text }),
  ])
    expect((await openScene(honest)).items().map(({ id }) => id)).toEqual(['a']);
  const zip = (...given) => file('a.zip', zipOf(...given));
  expectRefusals([
    [
      zip(text, { size: 2 ** 31 + 1 }),
      /^a\.zip: it unpacks to 2,147,483,649 bytes, and the limit is 2,147,483,648/,
    ],
    [zip(text, { copies: 100_001 }), /100,001 files, and the limit is 100,000/],
    [zip(Buffer.alloc(3e7), { size: 10 }), /"scene\.rigwire\.json": it has more than its 10 bytes/],
    [zip(text, { size: 2e9 }), new RegExp(`it has ${text.length} of its 2000000000 bytes`)],
    [zip(Buffer.alloc(1e6), { isStored: true, size: 0, copies: 20_000 }), /its files overlap/],
    [zip(text, { sum: 1 }), /its checksum is wrong/],
  ]);
});
