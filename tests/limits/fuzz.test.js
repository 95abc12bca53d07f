// Damaged input either opens or is refused in our own words. FUZZ_SEED, FUZZ_SCALE and FUZZ_ONLY make other campaigns.

import { readdirSync, readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { commands } from '../../src/commands/define-command.ts';
import { encodeFrame } from '../../src/geometry/frame-file.ts';
import { exportScene } from '../../src/index.ts';
import { writeWav } from '../../src/media/audio/wav.ts';
import { createCart, io, picture } from '../support/cart.js';
import { workplace } from '../support/cli.js';
import { ENCODERS, WAVES } from '../support/images.js';
import { build, open, textOf } from '../support/scenes.js';
import { gltfText, runCapped, sceneText } from './capped.js';
import { chooser, damageBytes, damageJson, damageText } from './mutations.js';

const [SEED, SCALE] = [process.env.FUZZ_SEED, process.env.FUZZ_SCALE].map((x) => Number(x ?? 1));
/** How an engine words a failure that no check of ours has seen coming. */
const ENGINE_WORDS =
  /Cannot (read|set|convert|destructure|create)|is not (a function|iterable|defined)|Invalid (typed )?(array|string) length|out(side the| of) bounds|call stack|allocation failed|Start offset|start offset|\[object Object\]/;

const RIG = `item.create locator ball
item.create locator car
item.create time clock
item.create clamp limit
item.create cube shape
item.create mesh box
channel.link add {shape:geometry} {box:geometry}
item.parent {box} {car}
channel.create bounce percent item:{ball}
channel.key time:0 value:0 channel:{ball:pos.Y}
channel.key time:1 value:2 channel:{ball:pos.Y}
channel.link add {clock:time} {ball:pos.X}
scene.range end:0.1
select.item {ball} set`;
const MACRO = `#LXMacro#
item.create locator {a b}
# Command Block Begin: Keys
!channel.key time:[12 f] value:[25 cm] channel:"a b:pos.X"
channel.value ?+[1/4 in] channel:$"a b:pos.Y"
# Command Block End
channel.value {1 [2*3] 4} channel:{a b:scl}
select.all
item.channel pos.Z 2
app.undo`;
const OBJ = `mtllib a.mtl
o first
v 0 0 0 1 0 0
v 1 0 0
v 1 1 0
v 0 1 1e-2
vt 0 0
vt 1 1
vn 0 0 1
usemtl red
s 1
f 1/1/1 2/2/1 3/1/1 -1//1
t crease 2/1/0 0 1 2
o second
g part
l 1 2 3
p 4
f 1 2 3
`;
const MTL = `newmtl red
Kd 1 0 0
Ns 250
d 0.5
map_Kd -s 2 2 1 -o 0.5 0 0 -clamp on a.png
bump -bm 0.3 a.png
`;
const PLY = `ply
format ascii 1.0
comment texturefile a.png
element vertex 3
property float x
property float y
property float z
property uchar red
property uchar green
property uchar blue
element face 1
property list uchar int vertex_indices
property list uchar float texcoord
element tristrips 1
property list int int vertex_indices
element edge 1
property int vertex1
property int vertex2
end_header
0 0 0 255 0 0
1 0 0 0 255 0
0 1 0 0 0 255
3 0 1 2 6 0 0 1 0 0 1
4 0 1 2 -1
0 1
`;
const STL = `solid a
facet normal 0 0 1
outer loop
vertex 0 0 0
vertex 1 0 0
vertex 0 1 0
endloop
endfacet
endsolid a
`;
const TABLES = [
  'Title\ntime,x,y,"a, b"\n0,1.5,2,3\n1,,4,n/a\n2,"1,000.5",6,7%\n',
  'sep=;\nx;y;z;r;g;b\n1,5;2;3;255;0;0\n4;(5);6 €;0;1;0\n',
];
const HDR = '#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n\x40\x40\x40\x7f\x20\x20\x20\x7f';
/** The segments of a JPEG up to its frame header, which says 16 × 16. */
const JPEG = Buffer.from('ffd8ffe000064a464946ffc0000b080010001001011100ffd9', 'hex');

/** What the cart lacks: extensions, a skin, a morph, and sparse and quantized data. */
const EXTENDED = gltfText({
  extensionsUsed: [
    'EXT_mesh_gpu_instancing',
    'EXT_texture_webp',
    'KHR_lights_punctual',
    'KHR_materials_sheen',
    'KHR_node_visibility',
    'KHR_texture_transform',
  ],
  extensions: {
    KHR_lights_punctual: {
      lights: [{ type: 'spot', color: [1, 1, 1], spot: { innerConeAngle: 0 } }],
    },
  },
  buffers: [{ uri: `data:;base64,${'A'.repeat(256)}`, byteLength: 192 }],
  bufferViews: [{ buffer: 0, byteLength: 192 }],
  accessors: [
    { bufferView: 0, count: 3, type: 'VEC3', componentType: 5126 },
    {
      count: 3,
      type: 'VEC4',
      componentType: 5121,
      normalized: true,
      sparse: {
        count: 1,
        indices: { bufferView: 0, componentType: 5121 },
        values: { bufferView: 0 },
      },
    },
    { bufferView: 0, count: 1, type: 'MAT4', componentType: 5126 },
    { bufferView: 0, count: 1, type: 'SCALAR', componentType: 5126 },
  ],
  images: [{ uri: 'a.png' }],
  textures: [{ source: 0, extensions: { EXT_texture_webp: { source: 0 } } }],
  materials: [
    {
      extensions: {
        KHR_materials_sheen: {
          sheenColorFactor: [1, 1, 1],
          sheenColorTexture: {
            index: 0,
            extensions: { KHR_texture_transform: { offset: [0, 1], rotation: 1 } },
          },
        },
      },
    },
  ],
  meshes: [
    {
      extras: { targetNames: ['up'] },
      primitives: [
        {
          attributes: { POSITION: 0, JOINTS_0: 1, WEIGHTS_0: 1 },
          targets: [{ POSITION: 0 }],
          material: 0,
        },
      ],
    },
  ],
  skins: [{ joints: [1], inverseBindMatrices: 2 }],
  nodes: [
    { mesh: 0, skin: 0, extras: { side: 'left' } },
    { extensions: { KHR_lights_punctual: { light: 0 }, KHR_node_visibility: { visible: false } } },
    { mesh: 0, extensions: { EXT_mesh_gpu_instancing: { attributes: { SCALE: 0 } } } },
  ],
  animations: [
    {
      samplers: [{ input: 3, output: 3 }],
      channels: [{ sampler: 0, target: { node: 0, path: 'weights' } }],
    },
  ],
});

async function binarySeeds() {
  const { gltf, animate } = createCart();
  animate('Cart', 'translation', 'LINEAR', [0, 1], [0, 0, 0, 1, 2, 3]);
  animate('Front', 'rotation', 'STEP', [0], [0, 0, 0, 1]);
  const glb = await io.writeBinary(gltf);
  const { json, resources } = await io.writeJSON(gltf);
  for (const entry of [...json.buffers, ...json.images])
    entry.uri = `data:;base64,${Buffer.from(resources[entry.uri]).toString('base64')}`;
  const written = async (scene, name) => (await exportScene(scene, name)).bytes;
  const model = await open(Buffer.from(OBJ));
  const zip = await written(model, 'a.rigwire.zip');
  return {
    glb,
    gltfs: [JSON.stringify(json), EXTENDED],
    zip,
    mesh: Object.entries(unzipSync(zip)).find(([name]) => name.endsWith('.mesh'))[1],
    ply: await written(model, 'a.ply'),
    stl: await written(model, 'a.stl'),
  };
}

function frames(change = (frame) => frame) {
  const frame = (time) => ({
    time,
    ageMax: 0,
    count: 2,
    ids: Uint32Array.of(0, 1),
    columns: new Map(
      ['pos.X', 'pos.Y', 'pos.Z', 'vel.X'].map((name) => [name, Float32Array.of(time, 1)]),
    ),
    events: new Float32Array(11),
  });
  return Buffer.concat([encodeFrame(change(frame(-1))), encodeFrame(frame(1))]);
}

/** Damage under a correct checksum. */
const forgeFrames = ({ among, below }) =>
  frames((frame) => {
    among([
      () => (frame.time = among([1, 2, 1e308, -1e308, null])),
      () => (frame.ageMax = among([-1, 1e308, 'a'])),
      () => (frame.count = among([0, 1, 3, 2 ** 32, 0.5])),
      () => (frame.events = new Float32Array(below(30)).fill(among([NaN, 9, -1]))),
      () => frame.columns.delete(among([...frame.columns.keys()])),
      () =>
        frame.columns.set(among(['__proto__', 'color.R', 'pos.X', '']), Float32Array.of(NaN, 1)),
      () => frame.ids.fill(among([0, 2 ** 32 - 1])),
    ])();
    return frame;
  });

/** A .mesh whose header is damaged as JSON, with its length made right again. */
function forgeMesh(random, seed) {
  const bytes = Buffer.from(seed);
  const end = 8 + bytes.readUInt32LE(4);
  const text = Buffer.from(damageJson(random, bytes.subarray(8, end)));
  const header = Buffer.concat([text, Buffer.alloc(-text.length & 3, ' ')]);
  const length = Buffer.from(Uint32Array.of(header.length).buffer);
  return Buffer.concat([bytes.subarray(0, 4), length, header, bytes.subarray(end)]);
}

async function targets() {
  const { glb, gltfs, zip, mesh, ply, stl } = await binarySeeds();
  const scene = await textOf(
    await build(`${RIG}
      item.tag side left
      workspace.add Legs items:{ball}
      assembly.create items:{ball clock} name:rig
      item.instance {rig} name:twin
      action.create walk
      channel.key time:1 value:2 channel:{car:pos.Y}`),
  );
  const wav = writeWav({ rate: 8000, channels: [new Float32Array(9), new Float32Array(9)] });
  const webp = readFileSync('graphs/thumbnails/toon.webp').subarray(0, 64);
  const whole = await Promise.all(Object.values(ENCODERS).map((encode) => encode(WAVES)));
  const exrs = readdirSync('tests/images/exr').map((name) =>
    readFileSync(`tests/images/exr/${name}`),
  );
  const examples = commands()
    .filter(
      (command) => command.class !== 'sideEffect' && !/^(render|pref|macro)\./.test(command.name),
    )
    .map(({ example }) => example);

  const file = (name, more) => (content) => ({ files: { [name]: content }, open: name, ...more });
  const within = (name, host, more) => (content) => ({
    files: { [name]: content },
    open: host,
    ...more,
  });
  const saved = { exports: ['a.rigwire.json'] };
  const typed = (type, channel) => (text) => ({
    run: `item.create ${type} a\nchannel.value $${JSON.stringify(text)} channel:{a:${channel}}`,
  });
  const sampled = file('b.png', {
    run: 'item.create constant middle\nchannel.link add {middle:output} {b:point}',
    read: 'b:color',
  });
  const points = within('a.points', 'points.json', { read: 'a:particles' });
  const hosts = {
    'rig.json': await textOf(await build(RIG)),
    'a.png': picture(),
    'a.mtl': MTL,
    'model.obj': OBJ.replace('a.mtl', 'b.mtl'),
    'mesh.json': sceneText([
      { id: 'a', type: 'storedGeometry', values: { file: 'a.mesh' } },
      { id: 'b', type: 'mesh', links: { geometry: ['a:geometry'] } },
    ]),
    'points.json': sceneText([{ id: 'a', type: 'pointCache', values: { file: 'a.points' } }]),
  };
  const list = [
    ['scene text', 50, [scene], damageText, file('a.json')],
    ['scene JSON', 150, [scene], damageJson, file('a.json', saved)],
    ['macro', 100, [MACRO], damageText, file('a.lxm')],
    [
      'command',
      200,
      ['item.create cube', ...examples],
      damageText,
      (line) => ({ open: 'rig.json', run: `select.item ball set\n${line}` }),
    ],
    [
      'quantity',
      100,
      ['5ft 3in', '-(360/7+2^3)*pi cm', '[1e3 mm]'],
      damageText,
      typed('locator', 'pos.X'),
    ],
    [
      'expression',
      100,
      ['A>1 && !B ? sin(C*pi)^2 : max(1,.5e1,-D)%3', 'clamp(A,0,1)'],
      damageText,
      typed('expression', 'expression'),
    ],
    ['CSV', 100, TABLES, damageText, file('a.csv')],
    ['OBJ', 100, [OBJ], damageText, file('a.obj')],
    ['MTL', 50, [MTL], damageText, within('b.mtl', 'model.obj')],
    ['PLY text', 100, [PLY], damageText, file('a.ply')],
    ['PLY', 50, [ply], damageBytes, file('a.ply')],
    ['STL text', 50, [STL], damageText, file('a.stl')],
    ['STL', 50, [stl], damageBytes, file('a.stl')],
    ['WAV', 100, [wav], damageBytes, file('a.wav')],
    ['GLB', 50, [glb], damageBytes, file('b.glb')],
    ['glTF JSON', 150, gltfs, damageJson, file('b.gltf')],
    ['image', 100, [picture(), JPEG, webp, Buffer.from(HDR)], damageBytes, file('b.png')],
    ['pixels', 60, whole, damageBytes, sampled],
    ['EXR', 60, exrs, damageBytes, sampled],
    ['mesh', 50, [mesh], damageBytes, within('a.mesh', 'mesh.json', { exports: ['a.obj'] })],
    ['mesh header', 50, [mesh], forgeMesh, within('a.mesh', 'mesh.json', { exports: ['a.obj'] })],
    ['frames', 50, [frames()], damageBytes, points],
    ['forged frames', 50, [frames()], forgeFrames, points],
    ['zip', 100, [zip], damageBytes, file('a.zip')],
  ];
  return { hosts, list: list.filter(([name]) => name.match(process.env.FUZZ_ONLY ?? '')) };
}

test('no damaged input crashes or hangs a parser', async () => {
  const { hosts, list } = await targets();
  const cases = list.flatMap(([target, count, seeds, damage, caseOf]) =>
    Array.from({ length: Math.ceil(count * SCALE) }, (_, index) => {
      const random = chooser(1e6 * SEED + index);
      const isWhole = index === 0;
      let input = isWhole ? seeds[0] : random.among(seeds);
      for (let left = isWhole ? 0 : random.among([1, 1, 2, 3]); left--;)
        input = damage(random, input);
      const label = `${target} ${index}${input.length < 200 ? ` ${JSON.stringify(String(input))}` : ''}`;
      return { target, label, ...caseOf(input) };
    }),
  );
  const outcomes = runCapped(workplace(hosts), cases);

  const failures = outcomes.flatMap(({ crash, error = '', warnings, diagnostics }, at) => {
    const fault =
      crash ?? [error, ...warnings, ...diagnostics].find((text) => ENGINE_WORDS.test(text));
    return fault ? `${cases[at].label}: ${fault}` : [];
  });
  expect(failures).toEqual([]);

  for (const [name] of list) {
    const own = outcomes.filter((_, at) => cases[at].target === name);
    const said = own.map(
      ({ error, warnings, diagnostics }) => error ?? warnings[0] ?? diagnostics[0],
    );
    expect.soft(own[0].error, `${name}, left whole`).toBeUndefined();
    expect(new Set(said).size, `${name} is found at fault`).toBeGreaterThan(1);
  }
  const unnamed = outcomes.filter(({ error }, at) => {
    const { open: name, run, exports } = cases[at];
    return error && !run && ![name, ...(exports ?? [])].some((own) => error.startsWith(own));
  });
  expect(unnamed).toEqual([]);
});

test('a texture with no image that Rigwire reads is left out, and the model opens', async () => {
  const json = JSON.parse(EXTENDED);
  json.images = [];
  json.textures = [{ extensions: { KHR_texture_basisu: {} } }];
  const scene = await open(Buffer.from(JSON.stringify(json)));
  expect([scene.items('material').length, scene.items('image').length]).toEqual([1, 0]);
  expect(scene.warnings.join()).toContain('textures[0] is left out');
});
