import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { quote } from '../../src/core/errors.ts';
import { locale } from '../../src/editor/locale.svelte.ts';
import { Notices } from '../../src/editor/notices.svelte.ts';
import { diagnosticInWords, inWords } from '../../src/editor/wording.ts';
import { Translator } from '../../src/core/messages/messages.ts';
import { build } from '../support/scenes.js';

const START = `item.create mesh {Cylinder mesh}
item.name Wheel item:{Cylinder mesh}
item.create pointCache cache
channel.create {top speed} float item:Wheel`;
const failureOf = (scene, line) => scene.run(line).catch((error) => error.message);

afterEach(() => void (locale.translator = new Translator('en')));

test.each([
  ['cannot link Cylinder mesh:rot.Y to it', 'cannot link Wheel › Rotation Y to it'],
  ['Cylinder mesh:top speed is keyed', 'Wheel › Top speed is keyed'],
  ['a loop: Wheel:pos → Wheel:pos.X', 'a loop: Wheel › Position → Wheel › Position X'],
  ['change them there, or use item.duplicate', 'change them there, or use Edit › Duplicate'],
  ['leave it with action.setup 0', 'leave it with Rig › Setup mode'],
  ['use mesh.operate extrude first', 'use Mesh › Extrude first'],
  ['Cylinder mesh: it is cut; use file.relink', 'Wheel: it is cut; use Images › Relink'],
  ['use key.delete.', 'use “Delete a key”.'],
  ['item.delete: nothing is selected', 'Delete items: nothing is selected'],
  [`rot.Y has no key at time ${-5 / 24}`, 'Rotation Y has no key at frame -5'],
  ['these are as at 0.5 s', 'these are as at frame 12'],
  [`it is ${-5 / 24}, not ${1 / 30000}`, 'it is -0.208, not 0.0000333'],
  ['"Wheel" is a mesh, and not a pointCache', '"Wheel" is a mesh, and not a Point cache'],
  [`${quote('12" rim')} is hidden`, '“12" rim” is hidden'],
])('%s', async (message, expected) => {
  const scene = await build(`${START}\nselect.item Wheel`);
  expect(inWords(message, scene)).toBe(expected);
});

test.each([
  'weight must be from 0 to 1, found 1.00000000001',
  'the file 0.123456789012.png is missing',
  'the file maps/item.delete is missing',
  'edits.lxm, line 3: item.delete: Cylinder mesh:rot.Y is keyed',
  'these columns are left out: rot.Y, baseColor, item.delete',
  'usage: item.create <type> [name]',
  'Cylinder mesh:rotten is no channel',
])('%s stays as it is', async (message) => {
  const scene = await build(START);
  expect(inWords(message, scene).toLowerCase()).toBe(message.toLowerCase());
});

test("a user's text is never reworded", async () => {
  const scene = await build(START);
  const pieces = ['item.delete', 'Cylinder mesh:rot.Y', 'at 2 s', `${1 / 3}`, 'rot.Y', '“', 'x:'];
  const texts = fc
    .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 4 })
    .map((words) => words.join(' '));
  await fc.assert(
    fc.asyncProperty(texts, async (text) => {
      const message = await failureOf(scene, `item.delete item:{${text}}`);
      expect(inWords(message, scene)).toBe(`Delete items: there is no item "${text}"`);
      await scene.command('item.name', { name: text, item: 'cache' });
      expect(inWords('see cache:source', scene)).toBe(`see ${text} › Source`);
      expect(inWords(`${text} is hidden`, scene)).toBe(`${text} is hidden`);
      await scene.run('app.undo');
    }),
    { seed: 5, numRuns: 100 },
  );
});

test('the library keeps ids, and the editor shows the names of its language', async () => {
  const scene = await build(START);
  const message = await failureOf(scene, 'channel.link add Wheel:pos.X Wheel:pos.X');
  expect(message).toMatch(/^channel\.link: .*Cylinder mesh:pos\.X/);
  expect(inWords(message, scene)).toMatch(/^Link: [^:]*: Wheel › Position X[^:]*$/);
  locale.translator = await Translator.load('de');
  const diagnostic = { item: 'Cylinder mesh', channel: 'visible', message: `${1 / 3}` };
  expect(diagnosticInWords(diagnostic, scene.composed)).toBe('Sichtbar: 0,333');
});

describe('notices', () => {
  async function noticesOf(commands) {
    vi.stubGlobal('requestAnimationFrame', () => 0);
    const scene = await build(commands);
    const notices = new Notices(scene.session);
    notices.scene = scene;
    return { scene, notices, texts: () => notices.list.map(({ text }) => text) };
  }
  afterEach(() => vi.unstubAllGlobals());

  test('go with their scene, and those of the next one stay', async () => {
    const { scene, notices, texts } = await noticesOf(START);
    scene.session.warn('Cylinder mesh:pos is odd');
    scene.log({ subsystem: 'plugins', level: 'warning', text: 'a plug-in failed' });
    expect(texts()).toEqual(['Wheel › Position is odd', 'a plug-in failed']);
    await notices.reading(async () => scene.session.warn('next.glb: Cylinder mesh:pos is cut'));
    notices.leaveScene();
    expect(texts()).toEqual(['a plug-in failed', 'next.glb: Cylinder mesh:pos is cut']);
    notices.leaveScene();
    expect(texts()).toEqual(['a plug-in failed']);
  });

  test("show a command's latest log line, as it was written", async () => {
    const { scene, texts } = await noticesOf(START);
    await scene.run('log.out first\nlog.out {use item.delete at 2 s}\nlog.out hidden debug');
    expect(texts()).toEqual(['use item.delete at 2 s']);
  });
});
