// A name is text. It is never a property of Object, markup, a formula, a path or a line of a file.

import { readdirSync, readFileSync } from 'node:fs';
import { unzipSync, zipSync } from 'fflate';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { formatValue, joinList } from '../../src/commands/syntax/parse.ts';
import { fileNameOf } from '../../src/scene/files/source.ts';
import { exportScene } from '../../src/index.ts';
import { picture } from '../support/cart.js';
import { workplace } from '../support/cli.js';
import { expectValid } from '../support/gltf.js';
import { build, bytesOf, open, textOf, valueAt } from '../support/scenes.js';
import { sceneText } from './capped.js';

const NAMES = [
  '__proto__',
  'constructor',
  '<img src=x onerror=alert(1)>',
  '=1+1',
  '@SUM(A1)',
  'a"}\nv 9 9 9 %1',
];
const csvOf = (text) => Papa.parse(String(text).trimEnd(), { delimiter: ',' }).data;
/** OWASP's rule for cells that a spreadsheet would run. */
const asCell = (text) => (/^[=+\-@]/.test(text) ? `'${text}` : text);
const written = async (scene, file) => Buffer.from((await exportScene(scene, file)).bytes);

/** A cube whose item, channel, tag, polygon tag and workspace all have the name. It rises by 2 in a second. */
function cubeNamed(name) {
  const [text, list] = [name, joinList([name])].map(formatValue);
  const [own, height] = [`${name}:${name}`, `${name}:pos.Y`].map(formatValue);
  const at = (channel) => formatValue(`${name}:${channel}`);
  return build(`item.create mesh ${text}
    item.create cube shape
    item.create polygonTag tagger
    item.create material paint
    channel.link add {shape:geometry} {tagger:source}
    channel.link add {tagger:geometry} ${at('geometry')}
    channel.link add {paint:material} ${at('material')}
    channel.value ${text} channel:{tagger:tag}
    item.name ${text} item:paint
    channel.create ${text} float item:${text}
    channel.key time:0 value:0 channel:${own} interpolation:linear
    channel.key time:1 value:2 channel:${own}
    channel.link add ${own} ${height}
    item.tag ${text} ${text} item:${text}
    workspace.add ${text} items:${list}
    scene.range end:1`);
}

describe.each(NAMES)('%j', (name) => {
  test('is kept by commands, queries, and saving and opening', async () => {
    const scene = await cubeNamed(name);
    const text = await textOf(scene);
    const [item] = JSON.parse(text).items;
    expect([item.id, item.channels[0].name]).toEqual([name, name]);
    for (const table of [item.tags, item.workspaces, item.keys])
      expect(Object.keys(table)).toEqual([name]);

    for (const again of [
      scene,
      await open(bytesOf(text)),
      await open(await written(scene, 'a.zip')),
    ]) {
      const value = formatValue(name);
      expect(await textOf(again)).toBe(text);
      expect(valueAt(again, `${name}:pos.Y`, 0.5)).toBe(1);
      expect(Object.entries(again.item(name).tags)).toEqual([[name, name]]);
      expect(await again.run(`item.tag ${value} ? item:${value}`)).toBe(name);
      expect(await again.run(`query sceneservice item.name ? ${value}`)).toBe(name);
      await again.run(`item.instance ${value} name:twin`);
      expect(valueAt(again, `twin:${name}`, 0.5)).toBe(1);
    }
  });

  test('names an action, through a GLB and back', async () => {
    const scene = await build(`item.create locator a
      action.create ${formatValue(name)}
      channel.key time:0 value:0 channel:{a:pos.X} interpolation:linear
      channel.key time:1 value:2 channel:{a:pos.X}`);
    for (const file of ['a.rigwire.json', 'a.glb']) {
      const again = await open(await written(scene, file));
      expect(again.items('action').map((action) => action.name)).toEqual([name]);
      expect(valueAt(again, 'a:pos.X', 0.5)).toBeCloseTo(1, 6);
    }
    expect(Object.keys(Object.prototype)).toEqual([]);
  });

  test('leaves each format of mesh whole', async () => {
    const scene = await cubeNamed(name);
    const glb = await written(scene, 'a.glb');
    await expectValid(new Uint8Array(glb));
    const { nodes, materials } = JSON.parse(glb.subarray(20, 20 + glb.readUInt32LE(12)));
    expect([nodes[0].name, materials[0].name]).toEqual([name, name]);
    expect(Object.entries(nodes[0].extras)).toEqual([[name, name]]);
    expect(Object.entries((await open(glb)).item(name).tags)).toEqual([[name, name]]);

    const obj = await exportScene(scene, `${fileNameOf(name, 'scene')}.obj`);
    const lines = (bytes) => String(Buffer.from(bytes)).split('\n');
    const count = (bytes, word) =>
      lines(bytes).filter((line) => line.startsWith(`${word} `)).length;
    expect(['o', 'v', 'f'].map((word) => count(obj.bytes, word))).toEqual([1, 8, 6]);
    const [[library, mtl]] = obj.assets;
    expect([count(mtl, 'newmtl'), count(mtl, 'v')]).toEqual([1, 0]);
    expect(library).toMatch(/^[\w-]+\.mtl$/);
    expect((await open(obj.bytes)).item(name.replace('\n', '_')).type).toBe('mesh');

    expect(lines(await written(scene, 'a.ply'))).toContain('element face 6');
    expect(await written(scene, 'a.stl')).toHaveLength(84 + 50 * 12);
  });

  test('names a simulation and a feature of its particles', async () => {
    const [text, at] = [formatValue(name), (item, channel) => formatValue(`${item}:${channel}`)];
    const scene = await build(`item.create particleSim ${text}
      item.create radialEmitter source
      item.create particleOperator writer
      channel.value 0 channel:{source:rate}
      channel.value 2 channel:{source:burst}
      channel.create ${text} float item:writer
      channel.value 7 channel:${at('writer', name)}
      channel.link add {source:filter} ${at(name, 'filters')}
      channel.link add {writer:filter} ${at(name, 'filters')}`);
    scene.setTime(0.1);
    const [header, ...rows] = csvOf(await written(scene, 'a.csv'));
    const column = header.indexOf(asCell(name));
    expect(rows.map((row) => [row[0], row[column]])).toEqual(Array(2).fill([asCell(name), '7']));

    const [ply] = String(await written(scene, 'a.ply')).split('\nend_header\n');
    for (const line of ply.split('\n'))
      expect(line).toMatch(/^(ply|format .*|comment .*|element vertex 2|property \w+ \w+)$/);
    await expectValid(new Uint8Array(await written(scene, 'a.glb')));
  });

  test('names a file in a zip, and a column of a table', async () => {
    const text = sceneText([{ id: 'a', type: 'image', values: { file: name } }]);
    const files = Object.assign(Object.create(null), { 'a.rigwire.json': bytesOf(text) });
    files[name] = picture();
    const scene = await open(zipSync(files));
    expect(unzipSync(await written(scene, 'a.zip'))[name]).toEqual(picture());

    const table = workplace().write(
      'table.csv',
      Papa.unparse([
        ['time', name],
        [0, 1],
        [1, 3],
      ]),
    );
    await scene.command('csv.import', { file: table });
    expect(valueAt(scene, `table:${name.replace('\n', ' ')}`, 0.5)).toBe(2);
  });
});

test('the command line prints names as text, and makes no path of one', () => {
  const names = ['__proto__', '=1+1', '<img onerror=alert(1)>', '../up', '\x1b[2J'];
  const items = names.map((id) => ({
    id,
    type: 'time',
    channels: [{ name: 'note', type: 'string' }],
    values: { note: id, missing: 1 },
  }));
  const { rigwire, write, path } = workplace({ '=1+1.json': sceneText(items) });
  const asked = names.filter((name) => !name.includes(' '));
  const evaluated = rigwire(
    `eval =1+1.json --csv ${asked.map((id) => `--channel ${id}:note`).join(' ')}`,
  );
  expect(csvOf(evaluated.stdout)).toEqual([
    ['time', ...asked.map((id) => asCell(`${id}:note`))],
    ['0', ...asked.map(asCell)],
  ]);
  const { stdout } = rigwire('info =1+1.json');
  expect(stdout).toContain('<img onerror=alert(1)> (time)');
  expect(stdout + evaluated.stderr).not.toContain('\x1b');

  write('in/a.obj', names.map((name) => `o ${name}\nv 0 0 0\np -1\n`).join(''));
  expect(rigwire('export in/a.obj -o out/a.rigwire.json').status).toBe(0);
  expect(readdirSync(path('out')).sort()).toEqual(['a.rigwire.json', 'assets']);
  for (const asset of readdirSync(path('out/assets'))) expect(asset).toMatch(/^[a-z\d-]+\.mesh$/i);
  const saved = JSON.parse(readFileSync(path('out/a.rigwire.json'), 'utf8'));
  expect(saved.items.filter(({ type }) => type === 'mesh').map(({ id }) => id)).toEqual(names);
});
