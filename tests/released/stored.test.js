// The second promise: what users stored with a release opens, whole, in every later one.
// The expected values follow from the commands in scripts/keep-release.js.

import 'fake-indexeddb/auto';
import { readdirSync, readFileSync } from 'node:fs';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { FORMAT_VERSION } from '../../src/document/schema.ts';
import { sceneFrom } from '../../src/commands/scene/open.ts';
import { Library } from '../../src/editor/storage/library.ts';
import { RenderStore } from '../../src/editor/storage/renders.ts';
import { UserDatabase } from '../../src/editor/storage/user-database.ts';
import { exportScene } from '../../src/index.ts';
import { expectClose, open, valueAt } from '../support/scenes.js';
import { restoreDatabases } from './dump.js';

/** An image gives a colour once it is told where to read. */
const AIM = 'channel.value {0.5 0.5 0} channel:{dot:point}';
const versions = readdirSync('tests/released').filter((name) => /^v\d+$/.test(name));
const textIn = (zip) => strFromU8(unzipSync(zip)['scene.rigwire.json']);

test('each format version has its files', () => {
  expect(versions).toHaveLength(FORMAT_VERSION);
});

describe.each(versions)('what was stored with %s', (version) => {
  /** Version 2 brought files of keys. */
  function expectLongCurve(scene) {
    if (version !== 'v1') expect(valueAt(scene, 'long:pos.X', 150.5)).toBe(451.5);
  }

  test('a scene with every node type opens with all its items, assets and values', async () => {
    const file = `tests/released/${version}/everything.rigwire.zip`;
    const scene = await open(file);
    const text = textIn(readFileSync(file));
    const { items, version: own } = JSON.parse(text);
    expect([scene.warnings, scene.items().map(({ id }) => id)]).toEqual([
      [],
      items.map(({ id }) => id),
    ]);
    expect(
      scene
        .diagnostics()
        .filter(({ message }) =>
          /unknown|not known|no channel|no node type|placeholder/i.test(message),
        ),
    ).toEqual([]);
    if (own === FORMAT_VERSION) expect(textIn((await exportScene(scene, file)).bytes)).toBe(text);

    await scene.run(AIM);
    const at = (address) => valueAt(scene, address, 0.25);
    expectClose(
      [
        at('b:worldMatrix').slice(12, 15),
        at('dot:color'),
        at('part:shape').area,
        at('borrowed/part:shape').area,
      ].flat(),
      [1 + 2, 2, 7, 1, 0, 0, 6, 6],
      1e-6,
    );
    expectClose(valueAt(scene, 'a:pos.X', 1.5), 6);
    expectLongCurve(scene);
    await scene.run('item.delete sim');
    expectClose(valueAt(scene, 'frozen:count', 0.5), 50, 0.021);
  });

  test("the browser's scenes, their earlier versions, scripts, clipboard and renders are all there", async () => {
    await restoreDatabases(
      readFileSync(`tests/released/${version}/databases.json`, 'utf8'),
      version,
    );
    const [library, shelf, renders] = [
      new Library(`${version}rigwire`),
      new UserDatabase(`${version}rigwire-shelf`),
      new RenderStore(`${version}rigwire-renders`),
    ];
    const [{ id, name }] = await library.list();
    const { source, view } = await library.load(id);
    const scene = await sceneFrom(source);
    await scene.run(AIM);
    expect([name, view.time, valueAt(scene, 'ball:pos'), valueAt(scene, 'dot:color')]).toEqual([
      'Untitled',
      5,
      [2, 5, 0],
      [1, 0, 0],
    ]);
    expectLongCurve(scene);
    const [saved] = await library.versionsOf(id);
    expect(
      valueAt(await sceneFrom((await library.load(id, saved.savedAt)).source), 'ball:pos'),
    ).toEqual([1, 0, 0]);

    expect(
      (await shelf.scripts.toArray()).map((script) => [script.name, strFromU8(script.bytes)]),
    ).toEqual([['lift.lxm', 'channel.value 5 channel:{ball:pos.Y}\n']]);
    expect(valueAt(await open((await shelf.clipboard.toArray())[0].bytes), 'ball:pos.X')).toBe(2);
    const [slot] = await renders.list();
    expectClose([...(await renders.layersOf(slot.id)).get('color')], Array(6).fill(0.2), 1e-7);
  });
});
