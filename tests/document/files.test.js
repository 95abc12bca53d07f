import { expect, test } from 'vitest';
import { migrate } from '../../src/document/migrations.ts';
import { build, bytesOf, open, openItems, textOf, valueAt } from '../support/scenes.js';

const RIG = `
  item.create locator Würfel
  item.create math m
  channel.value 2 channel:{m:input2}
  channel.value 1 channel:{m:input1}
  channel.key 1 5 {Würfel:pos.Y} linear
  channel.link add {m:output} {Würfel:pos.X}`;

test('defaults are left out, and the order of edits leaves no trace', async () => {
  const [first, second, ...rest] = RIG.trim().split('\n');
  const other = [first, second, ...rest.reverse(), 'channel.value {1 1 1} channel:{Würfel:scl}'];
  const text = await textOf(await build(RIG));
  expect(await textOf(await build(other.join('\n')))).toBe(text);
  expect(JSON.parse(text)).toEqual({
    format: 'rigwire',
    version: 2,
    items: [
      {
        id: 'Würfel',
        type: 'locator',
        keys: { 'pos.Y': [{ time: 1, value: 5, interpolation: 'linear' }] },
        links: { 'pos.X': ['m:output'] },
      },
      { id: 'm', type: 'math', values: { input1: 1, input2: 2 } },
    ],
  });
});

test('one edit changes one line', async () => {
  const scene = await build(RIG);
  const before = (await textOf(scene)).split('\n');
  await scene.run('channel.key 1 6 {Würfel:pos.Y}');
  expect((await textOf(scene)).split('\n').filter((line, i) => line !== before[i])).toHaveLength(1);
});

test.each([
  ['a byte order mark', (text) => bytesOf(`\ufeff${text}`)],
  ['CRLF', (text) => bytesOf(text.replaceAll('\n', '\r\n'))],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
])('a scene and a macro with %s read like clean ones', async (_, encode) => {
  const text = await textOf(await build(RIG));
  expect(await textOf(await open(encode(text)))).toBe(text);
  expect(await textOf(await open(encode(`#LXMacro#${RIG}`)))).toBe(text);
});

test.each([
  ['{"format":"rigwire",\n"version":1,\n"items":[}', /line 3/],
  [
    '{"format":"rigwire","version":1,"items":[{"id":"a","type":"math","values":{"input1":"two"}}]}',
    /"a", values\.input1: expected a finite number/,
  ],
  ['{"format":"rigwire","version":99}', /version 99.*newer Rigwire/],
  [
    '{"format":"rigwire","version":1,"items":[{"id":"a"}]}',
    /items\[0\]\.type: this field is missing/,
  ],
  ['{"format":"rigwire","version":1,"fps":"fast"}', /fps: expected number/],
  ['{"format":"rigwire","version":1,"itmes":[]}', /itmes: the format has no such field/],
  [
    '{"format":"rigwire","version":1,"items":[{"id":"a","type":"math"},{"id":"a","type":"math"}]}',
    /items\[1\]\.id/,
  ],
])('%s is refused, with the place and the cause', async (text, cause) => {
  await expect(open(bytesOf(text))).rejects.toThrow(cause);
});

test('values and links of unknown channels are reported, and kept', async () => {
  const items = [
    { id: 'a', type: 'math', values: { input9: 1 }, links: { input2: ['gone:output'] } },
  ];
  const scene = await openItems(items);
  expect(
    scene
      .diagnostics()
      .map(({ channel }) => channel)
      .sort(),
  ).toEqual(['input2', 'input9']);
  expect(valueAt(scene, 'a:output')).toBe(0);
  expect(JSON.parse(await textOf(scene)).items).toEqual(items);
});

test('migrations run in turn, from the version of the file', () => {
  const step = (from) => ({
    name: `from ${from}`,
    from,
    upgrade: (file) => ({ ...file, path: [...file.path, from] }),
  });
  const upgraded = (version) =>
    migrate({ format: 'rigwire', version, path: [] }, [step(2), step(1)], 3);
  expect([1, 2, 3].map(upgraded)).toMatchObject([
    { version: 3, path: [1, 2] },
    { version: 3, path: [2] },
    { path: [] },
  ]);
});
