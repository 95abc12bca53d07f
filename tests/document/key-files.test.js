// Long curves in `.keys` files, wherever a scene is stored.

import 'fake-indexeddb/auto';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { toJsonSchema } from '@valibot/to-json-schema';
import Ajv from 'ajv';
import { strFromU8, unzipSync, zipSync } from 'fflate';
import { Group } from 'three';
import { describe, expect, test } from 'vitest';
import { sceneFrom } from '../../src/commands/scene/open.ts';
import { listKeys } from '../../src/document/keyframes.ts';
import { migrate, MIGRATIONS } from '../../src/document/migrations.ts';
import { publishedSchema } from '../../src/document/schema.ts';
import { Library } from '../../src/editor/storage/library.ts';
import { readLink } from '../../src/formats/html/link.ts';
import { packFrame } from '../../src/geometry/frame-file.ts';
import { exportScene } from '../../src/index.ts';
import { filesToStore } from '../../src/scene/files/stored-scene.ts';
import { playScene } from '../../src/three.ts';
import { randomKeys, ramp, VALUES } from '../support/keys.js';
import { build, bytesOf, open, openItems, temporaryFolder, valueAt } from '../support/scenes.js';

const MAIN = 'scene.rigwire.json';
const locator = (id, keys) => ({ id, type: 'locator', keys });
const rampScene = (count = 1000) => openItems([locator('a', { 'pos.X': ramp(count) })]);
const zipOf = async (scene) => (await exportScene(scene, 'scene.rigwire.zip')).bytes;
const filesOf = async (scene) => unzipSync(await zipOf(scene));
const keyFilesIn = (files) => Object.keys(files).filter((path) => path.endsWith('.keys'));
const jsonIn = (files) => JSON.parse(strFromU8(files[MAIN]));

/** Unpacks the scene's zip into a new folder, and gives the path of its text. */
async function unpacked(scene) {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'assets'));
  for (const [name, bytes] of Object.entries(await filesOf(scene)))
    writeFileSync(join(folder, name), bytes);
  return join(folder, MAIN);
}

test('a curve of 128 keys is text, and one of 129 is in a file; the schema accepts both', async () => {
  const files = await filesOf(
    await openItems([locator('a', { 'pos.X': ramp(128), 'pos.Y': ramp(129) })]),
  );
  const json = jsonIn(files);
  expect(json.items[0].keys).toEqual({
    'pos.X': ramp(128),
    'pos.Y': { file: keyFilesIn(files)[0], curve: 0, count: 129 },
  });
  const schema = toJsonSchema(publishedSchema(), { ignoreActions: ['finite'] });
  expect(new Ajv({ strictTuples: false }).validate(schema, json)).toBe(true);
});

test('every field of every kind of key comes back, bit for bit, and saves as the same bytes', async () => {
  const curves = (seed) =>
    Object.fromEntries(Object.keys(VALUES).map((path) => [path, randomKeys(path, 300, seed)]));
  const given = { keys: curves(4), actions: { walk: curves(5) } };
  const unknown = {
    what: ramp(200).map((key, at) => ({ ...key, value: [1, 'a', [at], [], true][at % 5] })),
  };
  const scene = await openItems([
    { id: 'walk', type: 'action' },
    { id: 'a', type: 'locator', ...given },
    { id: 'b', type: 'fromSomePlugIn', keys: unknown },
  ]);
  const zip = await zipOf(scene);
  const again = await open(zip);
  const listed = (table) =>
    Object.fromEntries([...table].map(([path, keys]) => [path, listKeys(keys)]));
  const withoutDefaults = (table) =>
    JSON.parse(JSON.stringify(table, (name, value) => (value === 'curve' ? undefined : value)));
  const { keys, actions } = again.store.find('a');
  expect(listed(keys)).toEqual(withoutDefaults(given.keys));
  expect(listed(actions.get('walk'))).toEqual(withoutDefaults(given.actions.walk));
  expect(listed(again.store.find('b').keys)).toEqual(unknown);
  expect(Buffer.compare(await zipOf(again), zip)).toBe(0);
});

test('a rotation key of f32 numbers takes 20 bytes, and a curve with the same times adds only its values', async () => {
  const orient = ramp(1000).map((key, at) => ({
    ...key,
    value: [0, Math.fround(Math.sin(at)), 0, 1],
  }));
  const sizeOf = async (keys) => {
    const files = await filesOf(await openItems([locator('a', keys)]));
    return Math.floor(files[keyFilesIn(files)[0]].length / 1000);
  };
  expect([await sizeOf({ orient }), await sizeOf({ orient, 'pos.X': ramp(1000) })]).toEqual([
    20, 24,
  ]);
});

test("an edit writes only its own item's file, and one that is taken back leaves no trace", async () => {
  const scene = await openItems([
    locator('a', { 'pos.X': ramp(500) }),
    locator('b', { 'pos.X': ramp(500, 3) }),
  ]);
  const before = [...filesToStore(scene.store)];
  await scene.run('channel.key 60.1 7 {b:pos.X} curve\nitem.name other a');
  const after = [...filesToStore(scene.store)];
  expect(after[0][1]).toBe(before[0][1]);
  expect(after[1][0]).not.toBe(before[1][0]);
  await scene.run('key.delete 60.1 {b:pos.X}');
  expect([...filesToStore(scene.store)]).toEqual(before);
});

test('a .rigwire.json holds its long curves, so its bytes open alone, and saving again leaves no files', async () => {
  const scene = await rampScene();
  const { bytes, assets } = await exportScene(scene, MAIN);
  expect([assets.size, valueAt(await open(bytes), 'a:pos.X', 3.1)]).toEqual([0, 6.2]);
  const json = JSON.parse(strFromU8(bytes));
  const files = await filesOf(scene);
  const [name] = keyFilesIn(files);
  expect(json.embedded).toEqual({ [name]: Buffer.from(files[name]).toString('base64') });

  const path = join(temporaryFolder(), MAIN);
  await scene.run(`scene.saveAs {${path}}\nchannel.key 3 100 {a:pos.X}\nscene.saveAs {${path}}`);
  expect(readdirSync(dirname(path))).toEqual([MAIN]);
  expect(valueAt(await open(readFileSync(path)), 'a:pos.X', 3)).toBe(100);

  for (const [text, cause] of [
    [json.embedded[name].slice(0, 4000), `${name}: it ends early, at byte 3000`],
    ['<<<<<<< HEAD', `embedded.${name}: it is not base64`],
  ]) {
    const damaged = JSON.stringify({ ...json, embedded: { [name]: text } });
    await expect(open(bytesOf(damaged))).rejects.toThrow(`items[0].keys.pos.X: ${cause}`);
  }
});

async function saved(scene) {
  const path = join(temporaryFolder(), MAIN);
  await scene.run(`scene.saveAs {${path}}`);
  return path;
}

test.each([
  ['in', saved],
  ['beside', unpacked],
])(
  'a scene with long curves %s its text plays, is imported and is referenced',
  async (_, write) => {
    const path = await write(await rampScene());
    const player = await playScene(path, new Group());
    player.setTime(3.1);
    expect(player.channel('a:pos.X').get()).toBe(6.2);
    player.dispose();

    // Both scenes name the same file of keys.
    const scene = await build(
      `scene.import {${path}}\nscene.reference {${path}} one\nscene.reference {${path}} two`,
    );
    await scene.run('channel.key 3 100 {two/a:pos.X}');
    const zip = await zipOf(scene);
    rmSync(dirname(path), { recursive: true });
    const again = await open(zip);
    const values = ['a', 'one/a', 'two/a'].map((id) => valueAt(again, `${id}:pos.X`, 3));
    expect([again.warnings, values]).toEqual([[], [6, 6, 100]]);
    expect(valueAt(again, 'two/a:pos.X', 200)).toBe(400);
  },
);

test.each([
  ['one curve, which fits only as arrays', 1, 5000, (at) => Math.fround(Math.sin(at))],
  [
    'many curves of round numbers, which fit only as text',
    60,
    150,
    (at) => +Math.sin(at).toFixed(3),
  ],
])('a link holds %s', async (_, count, length, valueOf) => {
  const curve = (first) =>
    Array.from({ length }, (_, at) => ({ time: at / 24, value: valueOf(first + at / 9) }));
  const scene = await openItems(
    Array.from({ length: count }, (_, at) => locator(`a${at}`, { 'pos.X': curve(at) })),
  );
  const { hash } = new URL(await scene.run('scene.link ? {http://localhost/}'));
  const again = await sceneFrom(readLink(hash).source);
  expect(listKeys(again.store.find('a0').keys.get('pos.X'))).toEqual(curve(0));
});

test("the browser's library keeps long curves in each version, and so does a closing page", async () => {
  const library = new Library('long curves');
  const entry = (savedAt) => ({ id: 'x', name: 'x', writer: 'tab', edited: true, savedAt });
  const read = async (version) => {
    const scene = await sceneFrom((await library.load('x', version)).source);
    return ['a', 'b'].map((id) => valueAt(scene, `${id}:pos.X`, 10));
  };
  const scene = await openItems([
    locator('a', { 'pos.X': ramp(200) }),
    locator('b', { 'pos.X': ramp(251_000) }),
  ]);
  await library.save(entry(1), scene.store);
  await scene.run('channel.key 10 -1 {a:pos.X}');
  const stored = new Set(await library.save(entry(2), scene.store, true));
  expect([await read(1), await read()]).toEqual([
    [20, 20],
    [-1, 20],
  ]);

  await scene.run('channel.key 10 -2 {a:pos.X}');
  const edits = library.lastEditsOf(entry(3), scene.store, stored);
  await library.recover(JSON.parse(JSON.stringify(edits)), expect.unreachable);
  expect(await read()).toEqual([-2, 20]);
  // The page is then kept open, since text could not hold these.
  await scene.run('channel.key 10 -3 {b:pos.X}');
  expect(library.lastEditsOf(entry(4), scene.store, stored)).toBeUndefined();
});

describe('a faulty file of keys', () => {
  const PLACE = 'items[0].keys.pos.X: ';

  test('is refused if it is missing, cut or changed', async () => {
    const path = await unpacked(await rampScene());
    const folder = dirname(path);
    const name = `assets/${readdirSync(join(folder, 'assets'))[0]}`;
    const bytes = readFileSync(join(folder, name));
    for (const [content, cause] of [
      [bytes.subarray(0, 5000), 'it ends early, at byte 5000'],
      [bytes.subarray(0, -1), `it ends early, at byte ${bytes.length - 1}`],
      [bytes.subarray(0, 0), 'it ends early, at byte 0'],
      [bytes.with(5000, bytes[5000] ^ 1), 'it is damaged: its checksum is wrong'],
      [bytes.with(9, 0), 'its header is damaged'],
      ['<html>Not found</html>', 'it is not a file of Rigwire keys'],
    ]) {
      writeFileSync(join(folder, name), content);
      await expect(open(path)).rejects.toThrow(`${path}: ${PLACE}${name}: ${cause}`);
    }
    rmSync(join(folder, name));
    await expect(open(path)).rejects.toThrow(/pos\.X: .*\.keys: there is no such file/);
  });

  /** A scene whose one curve has these columns, over the arrays [0, 1], [1, 0], [NaN, 2] and [1, 2, 3]. */
  function openColumns(columns, reference = {}) {
    const arrays = [
      [0, 1],
      [1, 0],
      [NaN, 2],
      [1, 2, 3],
    ].map((list) => Float32Array.from(list));
    const header = {
      arrays: arrays.map(({ length }) => ['f32', length]),
      curves: [
        Object.entries({ time: { array: 0 }, value: { array: 1 }, ...columns }).map(
          ([field, column]) => ({ field, ...column }),
        ),
      ],
    };
    const keys = { 'pos.X': { file: 'k.keys', curve: 0, count: 2, ...reference } };
    const json = { format: 'rigwire', version: 2, items: [locator('a', keys)] };
    return open(
      zipSync({
        [MAIN]: bytesOf(JSON.stringify(json)),
        'k.keys': packFrame('RWK1', header, arrays),
      }),
    );
  }

  test('differs by just its fault from one that opens', async () => {
    const scene = await openColumns({ interpolation: { options: ['linear'] } });
    expect(valueAt(scene, 'a:pos.X', 0.25)).toBe(0.75);
  });

  test.each([
    [{ time: { array: 1 } }, {}, 'curve 0: key 1, at time 0, is no later than the one before'],
    [{ time: { array: 2 } }, {}, 'the time of key 0 is not a finite number'],
    [{ time: { array: 9 } }, {}, 'it lacks times or values'],
    [{ value: { array: 2 } }, {}, 'the value of key 0 is not a finite number'],
    [{ value: { array: 3 } }, {}, 'the numbers of its value do not fit its 2 keys'],
    [{ value: { options: [null] } }, {}, 'the value of key 0 is not valid'],
    [{ value: { options: ['far'] } }, {}, 'item "a", keys.pos.X: expected a finite number'],
    [{ inWeight: { array: 2 } }, {}, 'the inWeight of key 1 is not valid'],
    [{ after: { array: 0, options: ['repeat'] } }, {}, 'the after of key 1 is not valid'],
    [{ interpolation: { options: ['wild'] } }, {}, 'the interpolation of key 0 is not valid'],
    [{}, { curve: 1 }, `${PLACE}k.keys: it has no curve 1`],
    [{}, { count: 3 }, 'curve 0 has 2 keys, and the scene says 3'],
    [{}, { count: 1e9 }, 'its long curves have 1,000,000,000 keys, and the limit is 100,000,000'],
    [{}, { curve: -1 }, 'items[0].keys.pos.X.curve: expected >=0'],
    [{}, { file: '../k.keys' }, "is outside the scene's folder"],
  ])('is refused with %j and %j', async (columns, reference, message) => {
    await expect(openColumns(columns, reference)).rejects.toThrow(message);
  });
});

test(`migration: ${MIGRATIONS[0].name}`, async () => {
  const items = [locator('a', { 'pos.X': ramp(1000) })];
  const old = { format: 'rigwire', version: 1, end: 9, items };
  expect(migrate(structuredClone(old))).toEqual({ ...old, version: 2 });
  const files = await filesOf(await open(bytesOf(JSON.stringify(old))));
  expect([jsonIn(files).version, keyFilesIn(files).length]).toEqual([2, 1]);
  expect(listKeys((await open(zipSync(files))).store.find('a').keys.get('pos.X'))).toEqual(
    ramp(1000),
  );
  // The release reads up to version 1, and so refuses what it would misread.
  expect(() => migrate(jsonIn(files), [], 1)).toThrow('open it in a newer Rigwire');
});
