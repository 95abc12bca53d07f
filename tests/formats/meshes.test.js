import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { encode as encodePng } from 'fast-png';
import { Box3, Color, Mesh, Points, SRGBColorSpace, Vector3 } from 'three';
import { MTLLoader } from 'three/addons/loaders/MTLLoader.js';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { describe, expect, test } from 'vitest';
import { partsOf } from '../../src/geometry/bins.ts';
import { exportScene } from '../../src/index.ts';
import { expectValid } from '../support/gltf.js';
import {
  chain,
  deformer,
  mapOf,
  measure,
  meshAt,
  model,
  polygonsOf,
  rowsOf,
  shown,
} from '../support/meshes.js';
import { item } from '../support/particles.js';
import {
  build,
  bytesOf,
  expectClose,
  hasSamples,
  open,
  SAMPLES,
  temporaryFolder,
  textOf,
  valueAt,
} from '../support/scenes.js';

const textIn = (bytes) => new TextDecoder().decode(bytes);
const objectOf = (geometry) => new (geometry.index ? Mesh : Points)(geometry);
const PEERS = {
  obj: (bytes) => new OBJLoader().parse(textIn(bytes)),
  ply: (bytes) => objectOf(new PLYLoader().parse(new Uint8Array(bytes).buffer)),
  stl: (bytes) => new Mesh(new STLLoader().parse(new Uint8Array(bytes).buffer)),
};

function expectSameSize(found, wanted, tolerance = 1e-5) {
  const size = Math.max(...wanted.bounds.map(Math.abs));
  expectClose(
    found.bounds.map((x) => x / size),
    wanted.bounds.map((x) => x / size),
    1e-6,
    'the bounds',
  );
  expectClose(found.area / size ** 2, wanted.area / size ** 2, tolerance, 'the area');
}

/** Of a text file whose faces are flat. In the PLY, 50 faces come before the points. */
function sizeByShoelace(text) {
  const rowsIn = (lines) => lines.map((line) => line.trim().split(/\s+/).map(parseFloat));
  const body = text.split('end_header\n')[1]?.trim().split('\n');
  const after = (keyword) => rowsIn(text.match(new RegExp(`(?<=^${keyword} ).*`, 'gm')));
  const points = (body ? rowsIn(body.slice(50)) : after('v')).map((row) => new Vector3(...row));
  const faces = body
    ? rowsIn(body.slice(0, 50)).map((row) => row.slice(1))
    : after('f').map((row) => row.map((index) => index - 1));
  const areas = faces.map(
    (face) =>
      face
        .reduce(
          (sum, point, at) => sum.add(points[face.at(at - 1)].clone().cross(points[point])),
          new Vector3(),
        )
        .length() / 2,
  );
  const { min, max } = new Box3().setFromPoints(points);
  return { area: areas.reduce((a, b) => a + b), bounds: [...min, ...max] };
}

/** Writes files to a folder, and opens the first. */
function openFiles(files) {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return open(join(folder, Object.keys(files)[0]));
}

const withoutFolder = (messages) =>
  messages.map((message) => message.replace(/^.*?[^/\\]*\.\w+: /, ''));

describe.skipIf(!hasSamples)('the public samples', () => {
  const files = hasSamples
    ? Object.keys(PEERS).flatMap((kind) =>
        readdirSync(join(SAMPLES, kind))
          .filter((name) => name.toLowerCase().endsWith(kind))
          .map((name) => [name, kind]),
      )
    : [];

  test.each(files)(
    '%s has the area and bounds that another reader gives, in and out',
    async (name, kind) => {
      const path = join(SAMPLES, kind, name);
      const scene = await open(path);
      const found = measure(shown(scene));
      expect(scene.diagnostics()).toEqual([]);
      const peer = measure(PEERS[kind](readFileSync(path)));
      // three.js fans concave faces, skips a PLY's pentagons, and draws a mixed object as points.
      const plain = /concave|testmixed/.test(name)
        ? path
        : /platonic/.test(name) && join(SAMPLES, 'ply/platonic_shelf_ascii.ply');
      expectSameSize(found, plain ? sizeByShoelace(readFileSync(plain, 'utf8')) : peer);
      await expectValid((await exportScene(scene, 'out.glb')).bytes);
      const { bytes } = await exportScene(scene, `out.${kind}`);
      expectSameSize(measure(shown(await open(bytes))), found);
    },
  );
});

describe('export', () => {
  const SCENE = [
    chain(
      ['torus', { sides: 8, rings: 5 }],
      ['colorMap', { color: '0.2 0.5 1' }],
      ['weightMap', { map: 'heat map', weight: 0.25 }],
    ),
    deformer('transformDeformer', 'lift', { offset: '0 1 0' }),
    'channel.value {-2 1 1} {mesh:scl}',
    item('cube', 'cube'),
    item('mesh', 'brick', { geometry: 'cube:geometry', visible: 0 }),
    item('pointGrid', 'grid', { countX: 2, countZ: 2 }),
    item('replicator', 'wall', {
      particles: 'grid:particles',
      prototypes: 'brick:item',
      size: 0.5,
      'pos.Y': 4,
    }),
  ].join('\n');

  test.each(['obj', 'mesh.ply', 'stl'])(
    'a .%s holds what is shown, as three.js reads it',
    async (extension) => {
      const scene = await build(SCENE);
      const { bytes } = await exportScene(scene, `out.${extension}`);
      const wanted = measure(shown(scene));
      for (const found of [
        measure(PEERS[extension.slice(-3)](bytes)),
        measure(shown(await open(bytes))),
      ]) {
        expectSameSize(found, wanted);
        expectClose(
          found.volume,
          2 * measure(shown(await model(['torus', { sides: 8, rings: 5 }]))).volume + 4 / 8,
          1e-5,
        );
      }
      const lost = { obj: 'heat map (weight)', stl: 'color, heat map (weight)' }[extension];
      expect(scene.warnings).toEqual(
        lost ? [`out.${extension}: these maps and tags are left out: ${lost}`] : [],
      );
    },
  );

  test('a PLY keeps polygons, seams, colours and weights', async () => {
    const scene = await model(
      ['cylinder', { sides: 300 }],
      ['colorMap', { color: '0.2 0.5 1' }],
      ['weightMap', { map: 'heat', weight: 0.25 }],
    );
    const mesh = meshAt(
      await openFiles({ 'a.ply': (await exportScene(scene, 'a.ply')).bytes }),
      'a:shape',
    );
    expect(polygonsOf(mesh).map(({ length }) => length)).toEqual(
      polygonsOf(scene.mesh).map(({ length }) => length),
    );
    const [[found], [wanted]] = [mesh, scene.mesh].map(partsOf);
    const byCorner = (part, name, size) =>
      [...part.indices].flatMap((at) => [
        ...part.features[name].subarray(size * at, size * at + size),
      ]);
    for (const [name, size, tolerance] of [
      ['uv', 2, 1e-7],
      ['normal', 3, 1e-6],
      ['color', 4, 4e-3],
    ])
      expectClose(byCorner(found, name, size), byCorner(wanted, name, size), tolerance);
    expect(new Set(mapOf(mesh, 'weight', 'heat').values)).toEqual(new Set([0.25]));
  });

  test('an OBJ comes with its materials and image, and names stay on their lines', async () => {
    const folder = temporaryFolder();
    writeFileSync(
      join(folder, 'dot.png'),
      encodePng({ width: 1, height: 1, data: Uint8Array.of(1, 2, 3, 255) }),
    );
    const scene = await model(
      'cube',
      ['polygonTag', { angle: 10 }],
      ['crease', { selection: 'top' }],
    );
    await scene.run(
      [
        `scene.import {${join(folder, 'dot.png')}}`,
        item('material', 'red', {
          baseColor: '1 0.25 0',
          roughness: 0.3,
          baseColorMap: 'dot:texture',
        }),
        item('materialMask', 'mask', { tagged: 'red:material' }),
        'channel.link add {mask:material} {mesh:material}',
      ].join('\n'),
    );
    await scene.perform([
      { name: 'item.name', args: [{ text: 'box\nv 9 9 9 #', wrapped: true }, { text: 'mesh' }] },
    ]);
    const { bytes, assets } = await exportScene(scene, 'my box.obj');
    expect(scene.warnings).toEqual([]);
    expect(new MTLLoader().parse(textIn(assets.get('my_box.mtl'))).materialsInfo.red).toMatchObject(
      { kd: [1, 0.25, 0], map_kd: expect.stringMatching(/dot-.*png/) },
    );

    const opened = await openFiles({
      'a.obj': bytes,
      ...Object.fromEntries(
        [...assets].map(([path, content]) => [path.split('/').at(-1), content]),
      ),
    });
    const mesh = meshAt(opened, 'box_v 9 9 9 _:shape');
    expect([
      opened.warnings,
      mesh.points.length,
      mapOf(mesh, 'crease').values.filter(Boolean).length,
    ]).toEqual([[], 24, 8]);
    expect([
      valueAt(opened, 'red:baseColor'),
      valueAt(opened, 'red:roughness'),
      valueAt(opened, 'red:baseColorMap'),
    ]).toEqual([[1, 0.25, 0], 0.3, expect.stringMatching(/^assets.dot-/)]);
  });

  test('curves become polylines, and a scene with no mesh is refused', async () => {
    const lines = textIn((await exportScene(await model('circle'), 'a.obj')).bytes).split('\n');
    expect(lines.find((line) => line.startsWith('l ')).split(' ')).toHaveLength(1 + 73);
    await expect(exportScene(await build(item('camera', 'eye')), 'a.stl')).rejects.toThrow(
      /a.stl: this format holds meshes, and the scene shows none/,
    );
  });
});

describe('OBJ', () => {
  const OBJ = `# A roof
mtllib paint.mtl
o Café
v 0 0 0
v 2 0 0
v 2 1e0 0 # note
v 1. +.5 0
v 0 10E-1 0
vt 0 0.25
usemtl red
f 1/1 2/1 3/1 \\
  4/1 5/1
g edge
usemtl blue
l -5 -4 -3
`;
  const MTL = 'newmtl red\nKd 1 0 0\nd 0.5\nNs 250\nnewmtl blue\nKd 0 0 1\n';

  test('a concave face, a continued line, relative indices, materials and groups', async () => {
    const scene = await openFiles({ 'a.obj': OBJ, 'paint.mtl': MTL });
    const mesh = meshAt(scene, 'Café:shape');
    expect([scene.warnings, polygonsOf(mesh), measure(shown(scene)).area]).toEqual([
      [],
      [
        [0, 1, 2, 3, 4],
        [0, 1, 2],
      ],
      1.5,
    ]);
    expect([mapOf(mesh, 'tag', 'part').labels, mapOf(mesh, 'uv').values[1]]).toEqual([
      ['', 'edge'],
      0.75,
    ]);
    expect([
      valueAt(scene, 'Café:partMaterials'),
      valueAt(scene, 'red:opacity'),
      valueAt(scene, 'red:roughness'),
    ]).toEqual([['red', 'blue'], 0.5, 0.5]);
  });

  test.each([
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['CR', (text) => text.replaceAll('\n', '\r')],
    ['a mark and tabs', (text) => `\ufeff${text.replace(/(?<=\d) /g, '\t')}`],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
    ['capitals', (text) => text.replace(/^\w+/gm, (word) => word.toUpperCase())],
  ])('reads the same with %s', async (_, change) => {
    const [plain, changed] = await Promise.all(
      [(text) => text, change].map((own) =>
        openFiles({ 'a.obj': own(OBJ), 'paint.mtl': own(MTL) }),
      ),
    );
    expect(await textOf(changed)).toBe(await textOf(plain));
  });

  test('a missing side file is a warning, and the rest loads', async () => {
    const [bare, plain] = await Promise.all([
      openFiles({ 'a.obj': OBJ }),
      openFiles({ 'a.obj': OBJ, 'paint.mtl': `${MTL}map_Kd -s 2 2 1 C:\\art\\old sky.png\n` }),
    ]);
    expect([...bare.warnings, ...plain.warnings]).toEqual([
      expect.stringMatching(/a.obj: the materials of paint.mtl are left out/),
      expect.stringMatching(/the image .*old sky.png is left out/),
    ]);
    expect([measure(shown(bare)).area, valueAt(plain, 'blue:baseColor')]).toEqual([1.5, [0, 0, 1]]);
  });

  test('smoothing groups give normals, and colours are sRGB', async () => {
    const normalsWith = async (groups) => {
      const mesh = meshAt(
        await openFiles({
          'a.obj': `v 0 0 0 0.5 0.5 0.5\nv 0 0 1\nv 1 0 0\nv 0 1 0\ns 1\nf 1 2 3\ns ${groups}\nf 2 1 4`,
        }),
        'a:shape',
      );
      expectClose(
        mapOf(mesh, 'color').values[0],
        new Color().setRGB(0.5, 0, 0, SRGBColorSpace).r,
        1e-7,
      );
      return rowsOf(mapOf(mesh, 'normal').values)[0];
    };
    expectClose(
      [await normalsWith(1), await normalsWith(2)].flat(),
      [Math.SQRT1_2, Math.SQRT1_2, 0, 0, 1, 0],
      1e-6,
    );
  });
});

const PLY = `ply
format ascii 1.0
element vertex 4
property float x
property float y
property float z
property ushort intensity
element face 1
property list uchar int vertex_indices
property uchar red
property uchar green
property uchar blue
element camera 1
property float zoom
end_header
0 0 0 7
1 0 0 7
1 1 0 7
0 1 0 9
4 0 1 2 3 255 0 0
3.5
`;
const STL =
  'solid a\nfacet normal nan nan nan\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid a\n';

test("a PLY's other properties become weights or are named", async () => {
  const scene = await openFiles({ 'a.ply': PLY.replaceAll('\n', '\r\n') });
  const mesh = meshAt(scene, 'a:shape');
  expect([
    [...mapOf(mesh, 'weight', 'intensity').values],
    rowsOf(mapOf(mesh, 'color').values, 4)[0],
  ]).toEqual([
    [7, 7, 7, 9],
    [1, 0, 0, 1],
  ]);
  expect(withoutFolder(scene.warnings)).toEqual(['these are left out: element camera']);
});

test('a binary STL that starts with "solid" is binary, and its corners are joined', async () => {
  const { bytes } = await exportScene(await model('cube'), 'a.stl');
  bytes.set(bytesOf('solid cube\n'));
  expect(meshAt(await openFiles({ 'A.STL': bytes }), 'A:shape').points).toHaveLength(24);
});

test.each([
  [
    'a.obj',
    'v 0 0 0\nv 1 0',
    /a.obj: line 2: expected a number, found the end of the line \(is the file cut short\?\)/,
  ],
  [
    'a.obj',
    'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2',
    /line 4: it needs 3 corners, and has 2 \(is the file cut short/,
  ],
  ['a.obj', 'v 0 0 0\nf 1 2 9\nv 1 1 1\n', /line 2: there is no vertex 9: the file has 2/],
  [
    'a.obj',
    'v 0,5 1,5 2\n',
    /line 1: expected a number, found "0,5"; the decimal mark must be a point/,
  ],
  ['a.obj', 'v 1e60 0 0\n', /the position of point 0 is not finite/],
  ['a.obj', '<html><body>Not found</body></html>', /it has no vertices, so it is not an OBJ file/],
  ['a.ply', PLY.slice(0, PLY.indexOf('1 1 0 7')), /cut short: it has 2 of its 4 of "vertex"/],
  ['a.ply', PLY.slice(0, 60), /cut short/],
  ['a.ply', PLY.replace('4 0 1 2 3', '4 0 1 2 8'), /face 0: there is no vertex 8: the file has 4/],
  ['a.ply', PLY.replace('ushort', 'wide'), /line 7: there is no type of number "wide"/],
  ['a.ply', PLY.replace('vertex 4', 'vertex 4000000000'), /cut short/],
  ['a.ply', 'Dear reader', /not a PLY file/],
  ['a.stl', STL.slice(0, -22), /cut short|no word of STL/],
  [
    'a.stl',
    STL.replace('endloop', 'vertex 1 1 1\nendloop'),
    /line 8: a facet has 3 vertices, and this one has 4/,
  ],
  [
    'a.stl',
    new Uint8Array(200).with(80, 12),
    /cut short, or is no STL file: it has 2 of its 12 triangles/,
  ],
  ['a.stl', 'x'.repeat(500), /not an STL file/],
])('a faulty %s names its cause (%#)', async (name, content, message) => {
  await expect(openFiles({ [name]: content })).rejects.toThrow(message);
});

test('no change of a byte gets past a reader as anything but a scene or a clear error', async () => {
  const scene = await model('cube', 'colorMap');
  const written = await Promise.all(
    ['a.obj', 'a.ply', 'a.stl'].map(async (name) => (await exportScene(scene, name)).bytes),
  );
  const property = fc.asyncProperty(
    fc.constantFrom(...written, bytesOf(PLY), bytesOf(STL)),
    fc.nat(),
    fc.constantFrom(0, 10, 32, 45, 47, 57, 101, 255),
    async (bytes, at, byte) => {
      const opened = await open(bytes.with(at % bytes.length, byte)).catch(
        (error) => void expect(error.cause?.name).toMatch(/^(Input)?Error$/),
      );
      if (opened)
        expect([opened.diagnostics(), measure(shown(opened)).area >= 0]).toEqual([[], true]);
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 400 });
});
