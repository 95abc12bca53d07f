import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { commandRegistry } from '../../src/commands/define-command.ts';
import { parseMacro } from '../../src/commands/syntax/macro.ts';
import { invoke } from '../../src/commands/syntax/parse.ts';
import { sourceAmong } from '../../src/scene/files/source.ts';
import { createScene } from '../../src/index.ts';
import { workplace } from '../support/cli.js';
import { build, bytesOf, hasSamples, open, SAMPLES, textOf, valueAt } from '../support/scenes.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const ENCODINGS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16': (text) => utf16(`\ufeff${text}`),
  'UTF-16 without a mark': utf16,
  'big-endian UTF-16': (text) => utf16(`\ufeff${text}`).swap16(),
  'Windows-1252': (text) => Buffer.from(text.replace('€', '\x80'), 'latin1'),
};

test.each(Object.keys(ENCODINGS))(
  'a macro in %s reads the same, with any line ending',
  async (encoding) => {
    const lines = [
      '#LXMacro#',
      '#Command Block Begin: Größe',
      '  item.create locator {Würfel €}',
      '  item.create math',
      '#Command Block End: Größe',
    ];
    for (const ending of ['\n', '\r\n', '\r']) {
      const { path } = workplace({ 'a.lxm': ENCODINGS[encoding](lines.join(ending)) });
      const scene = await build(`@{${path('a.lxm')}}`);
      expect(scene.items().map(String)).toEqual(['Würfel €', 'math']);
    }
  },
);

test('@ finds a macro beside its caller and along the paths, and hands on text as text', async () => {
  const { path } = workplace({
    'lib/named.lxm': '@inner %1\nchannel.value %2 {%1:pos.X}\nchannel.value ? {%1:pos.X}',
    'lib/inner.lxm': 'item.create locator %1',
    'lib/again.lxm': '@again',
  });
  const scene = createScene({ scriptPaths: [path('lib')] });
  expect(await scene.run('@named "a} {b ""c" [25 cm]')).toBe(0.25);
  await scene.run('script.run named.lxm {? 2}');
  expect(scene.items().map(String)).toEqual(['a} {b "c', '?']);
  await scene.run('app.undo');
  expect(scene.items()).toHaveLength(1);
  await expect(scene.run('@named x')).rejects.toThrow(
    /named.lxm, line 2: channel.value: the macro needs argument %2/,
  );
  await expect(scene.run('@absent')).rejects.toThrow(
    /absent: there is no such file.*nor is it in .*lib/,
  );
  await expect(scene.run('@again')).rejects.toThrow('nest more than 32 deep');
  await expect(scene.run('@tool.py')).rejects.toThrow('macros and JavaScript');
  expect(scene.items()).toHaveLength(1);
});

test('a macro that is opened as a scene runs no code and writes no file', async () => {
  const { path, folder } = workplace({
    'code.mjs': 'globalThis.hasRun = true;',
    'code.lxm': '@code.mjs',
    'deep.lxm': '@code.lxm',
    'save.lxm': 'scene.saveAs out.glb',
    'alias.lxm': 'command.alias app.undo delete',
  });
  const scene = createScene({ allowScripts: true });
  for (const name of ['code.lxm', 'deep.lxm', 'save.lxm', 'alias.lxm']) {
    await expect(open(path(name))).rejects.toThrow('writes no file and runs no code');
    await expect(scene.command('scene.import', { file: path(name) })).rejects.toThrow(
      'writes no file and runs no code',
    );
  }
  await expect(build(`@{${path('code.mjs')}}`)).rejects.toThrow('allowScripts');
  expect([globalThis.hasRun, readdirSync(folder).length]).toEqual([undefined, 5]);
});

describe.skipIf(!hasSamples)("Modo's own macros", () => {
  const folder = `${SAMPLES}macros/`;
  const names = hasSamples ? readdirSync(folder) : [];
  const flat = (statements) => statements.flatMap((one) => (one.body ? flat(one.body) : one));

  test.each(names)('%s parses, and runs or stops at its line', async (name) => {
    const bytes = readFileSync(folder + name);
    const commands = String(bytes)
      .split(/\r?\n/)
      .map((text, at) => [at + 1, text.trim().split(' ')[0]])
      .filter(([, word]) => /^\w/.test(word));
    const parsed = flat(parseMacro({ name, bytes }).statements);
    expect(parsed.map(({ line, invocation }) => [line, invocation.name])).toEqual(commands);

    const scene = await build('item.create locator a\nchannel.value off a:visible');
    const before = await textOf(scene);
    // Its `script.run` lines name macros that are part of Modo.
    const stop = commands.find(
      ([, word]) => word === 'script.run' || !commandRegistry.entries.has(word),
    );
    const running = scene.command('script.run', { name: folder + name });
    if (!stop) return expect(await running.then(() => valueAt(scene, 'a:visible'))).toBe(true);
    await expect(running).rejects.toThrow(new RegExp(`${name}, line ${stop[0]}: .*${stop[1]}`));
    expect(await textOf(scene)).toBe(before);
  });
});

describe('recording', () => {
  const START =
    'item.create locator a\nitem.create camera b\nitem.create cube c\nitem.create mesh box\nchannel.link add c:geometry box:geometry';

  async function expectReplayed(scene, start = START) {
    const text = await scene.run('macro.record off\nmacro.saveRecorded ?');
    const wanted = await textOf(scene);
    const files = new Map([...scene.session.recording.files, ['m.lxm', bytesOf(text)]]);
    const again = await open(bytesOf(await textOf(await build(start))));
    await again.perform(sourceAmong('m.lxm', files), { parameters: [] });
    expect(await textOf(again), text).toBe(wanted);
    return text;
  }

  test('random edits, drags, undos and failures replay to the same file', async () => {
    const pick = (scene, at) => scene.items()[at % scene.items().length]?.id ?? 'none';
    const drag = (refires, command) => async (scene, x) => {
      const gesture = {};
      for (const value of [x, x + 1, x % 3])
        await scene.perform([command(value)], { step: 'Drag', gesture, refires });
    };
    const DEEDS = [
      (scene, x) => scene.setTime(x / 7),
      (scene, x) => void (scene.selection.ids = [pick(scene, x)]),
      (scene, x) => void (scene.selection.ids = [...new Set([pick(scene, x), pick(scene, x + 1)])]),
      (scene, x) => scene.command('item.create', { type: 'locator', name: `50%1 {\n"${x % 2}` }),
      (scene) => scene.run('item.channel pos.Y ?+0.1'),
      (scene) => scene.run('channel.key channel:pos.X'),
      (scene) => scene.run('item.duplicate'),
      (scene) => scene.run('item.copy\nitem.paste'),
      (scene) => scene.run('delete'),
      (scene) => scene.run('item.tag x y\nnonsense'),
      (scene) => scene.run('command.toggle {action.setup on}'),
      (scene, x) => scene.run(`select.element ${x % 6} type:polygon item:box`),
      (scene) => scene.run('select.type item'),
      ...Array(3).fill((scene) => scene.perform([invoke('app.undo')], { step: 'Undo' })),
      (scene) => scene.run('app.redo'),
      (scene) =>
        scene.block('Two', () =>
          scene.run('item.create math\nitem.create time\napp.undo\nitem.create clamp'),
        ),
      drag(false, (value) => invoke('channel.value', { value, channel: 'a:pos.Z' })),
      drag(false, (value) => invoke('channel.key', { value, channel: 'b:pos.Z' })),
      drag(true, (value) => invoke('mesh.move', { offset: [0, value, 0] })),
    ];
    const deeds = fc.array(fc.tuple(fc.nat(DEEDS.length - 1), fc.nat(9)), {
      minLength: 10,
      maxLength: 30,
    });
    await fc.assert(
      fc.asyncProperty(deeds, async (list) => {
        const scene = await build(
          `${START}\nselect.element 2 type:edge item:box\nselect.time 1\nmacro.record on`,
        );
        for (const [deed, x] of list)
          await (async () => DEEDS[deed](scene, x))().catch(() => undefined);
        await expectReplayed(scene);
      }),
      { seed: 11, numRuns: 120 },
    );
  });

  test('a drag is one line, and steps from before cannot be undone', async () => {
    const scene = await build(`${START}\nmacro.record on`);
    await expect(scene.run('app.undo')).rejects.toThrow('older than the macro');
    const gesture = {};
    for (const value of [1, 2, 3])
      await scene.perform([invoke('channel.value', { value, channel: 'a:pos.X' })], {
        step: 'Drag',
        gesture,
      });
    expect(await expectReplayed(scene)).toBe(
      '#LXMacro#\naction.setup state:false\nselect.time time:0\nchannel.value value:3 channel:{a:pos.X}\n',
    );
    expect(await scene.run('app.undo\nmacro.replayRecorded\nchannel.value ? a:pos.X')).toBe(3);
  });

  test('files go with the macro, though two have one name', async () => {
    const scene = await build('macro.record on');
    for (const size of [1, 2]) {
      const files = new Map([
        [
          'part.obj',
          bytesOf(`mtllib part.mtl\nv 0 0 0\nv ${size} 0 0\nv 0 1 0\nusemtl m\nf 1 2 3`),
        ],
        ['part.mtl', bytesOf(`newmtl m\nKd 0 0 ${1 / size}`)],
      ]);
      await scene.perform('scene.import part.obj', {
        open: async (name) => sourceAmong(name, files),
      });
    }
    await expectReplayed(scene, '');
    const { path } = workplace();
    await scene.command('macro.saveRecorded', { file: path('m.lxm') });
    expect(await textOf(await open(path('m.lxm')))).toBe(await textOf(scene));
  });
});
