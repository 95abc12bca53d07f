import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { listKeys } from '../../src/document/keyframes.ts';
import { exportScene } from '../../src/index.ts';
import { mapOf, meshAt, pointsAt } from '../support/meshes.js';
import { item, particlesAt } from '../support/particles.js';
import {
  build,
  expectClose,
  hasSamples,
  open,
  SAMPLES,
  temporaryFolder,
  valueAt,
} from '../support/scenes.js';

async function imported(content, options = '', before = '') {
  const path = join(temporaryFolder(), 'data.csv');
  writeFileSync(path, content);
  const scene = await build(`${before}\ncsv.import {${path}} ${options}`);
  return Object.assign(scene, {
    warnings: scene.warnings.map((text) => text.slice(path.length + 2)),
  });
}

const keysOf = (scene, channel) =>
  listKeys(scene.store.find('data').keys.get(channel)).map(({ time, value }) => [time, value]);
const ROWS = [
  ['Time', 'Höhe', 'mass'],
  ['0', '1.5', '1200.25'],
  ['0.5', '-2.25', '3'],
  ['2', '4', '5e-1'],
];
const written = (separator, change = (cell) => cell) =>
  ROWS.map((row) => row.map(change).join(separator)).join('\n');
const commas = (cell) => cell.replace('.', ',');

test.each([
  ['commas', written(',')],
  ['semicolons and decimal commas', written(';', commas)],
  ['tabs and decimal commas', written('\t', commas)],
  ['quoted decimal commas', written(',', (cell) => `"${commas(cell)}"`)],
  ['spaces', written('   ')],
  ['bars, and a blank around each', written(' | ')],
  ['marked thousands', written(';', (cell) => commas(cell).replace('1200', '1.200'))],
  ['full-width digits', written(',', (cell) => cell.replace('4', '４'))],
  ['a true minus', written(',', (cell) => cell.replace(/^-/, '−'))],
  ['a title, and empty rows', `Drop test 3 of 2024\n\n${written(',').replace('\n', '\n,,\n')}\n\n`],
  ["a title with a spreadsheet's padding", `Drop test;;\n;;\n${written(';', commas)}`],
  ['a row of units', written(',').replace('\n', '\ns,m,kg\n')],
  [
    'a declared separator, a mark and CRLF',
    `\ufeffsep=;\r\n${written(';').replaceAll('\n', '\r\n')}\r\n`,
  ],
  ['UTF-16', Buffer.from(`\ufeff${written('\t')}`, 'utf16le')],
  ['Windows-1252 and CR', Buffer.from(written(',').replaceAll('\n', '\r'), 'latin1')],
])('a table with %s gives the same keys', async (_, content) => {
  const scene = await imported(content);
  expect([keysOf(scene, 'Höhe'), keysOf(scene, 'mass'), scene.range.end, scene.warnings]).toEqual([
    [
      [0, 1.5],
      [0.5, -2.25],
      [2, 4],
    ],
    [
      [0, 1200.25],
      [0.5, 3],
      [2, 0.5],
    ],
    2,
    [],
  ]);
});

test('a gap has no key, and what is left out is named', async () => {
  const scene = await imported(
    'frame,level,note\n0,1,calm\n10,n/a,\n20,3,wind\nSource: a gauge\n',
    '',
    'scene.range fps:10',
  );
  expect([keysOf(scene, 'level'), valueAt(scene, 'data:level', 1)]).toEqual([
    [
      [0, 1],
      [2, 3],
    ],
    2,
  ]);
  expect(scene.warnings).toEqual([
    'a line of text among or below the data, from line 5, is left out',
    'these columns hold no numbers, and are left out: note',
    '1 cell is a gap, such as "n/a" on line 3',
  ]);
});

test('positions with times move a locator, and without them are points that feed particles', async () => {
  const moving = await imported('t,x,y,z\n0,0,0,0\n2,2,4,6');
  expect(valueAt(moving, 'data:pos', 1)).toEqual([1, 2, 3]);
  const scene = await imported(
    'Y (m),X (m),size,red,green,blue\n1,2,0.5,255,0,0\n3,,1,0,0,0\n5,6,2,0,255,0\n',
  );
  expect([
    pointsAt(scene, 'data:shape'),
    [...mapOf(meshAt(scene, 'data:shape'), 'weight', 'size').values],
  ]).toEqual([
    [
      [2, 1, 0],
      [6, 5, 0],
    ],
    [0.5, 2],
  ]);
  expect(scene.warnings.at(-1)).toBe('rows with a gap in their position are left out: line 3');
  await scene.run(item('meshPoints', 'sim', { surface: 'data:surface' }));
  expect(particlesAt(scene, 0)[1]).toMatchObject({ pos: [6, 5, 0], size: 2, color: [0, 1, 0] });
});

test('the command chooses the kind, the columns and the step, in one undo step', async () => {
  const text = 'year,a,b\n2000,1,2\n2010,3,4\n';
  expect(pointsAt(await imported(text, 'as:points x:b z:1'), 'data:shape')).toEqual([
    [2, 0, 2000],
    [4, 0, 2010],
  ]);
  const scene = await imported(text, 'time:YEAR step:[1 ms]');
  expectClose(keysOf(scene, 'a').flat(), [2, 1, 2.01, 3]);
  await scene.run('app.undo');
  expect(scene.store.items.size).toBe(0);
  expect(keysOf(await imported('1,5\n2,5\n', ''), 'column 2')).toEqual([
    [0, 5],
    [1 / 24, 5],
  ]);
  expect(keysOf(await imported('level\n1,5\n2,5\n'), 'level')).toEqual([
    [0, 1.5],
    [1 / 24, 2.5],
  ]);
});

test('exported particles come back as points', async () => {
  const { bytes } = await exportScene(
    await build(item('pointGrid', 'grid', { countX: 2, countZ: 1 })),
    'a.csv',
  );
  expect(pointsAt(await imported(bytes), 'data:shape')).toEqual([
    [-0.5, 0, 0],
    [0.5, 0, 0],
  ]);
});

test.each([
  [
    'a\tb\n1,234\t2\n5,678\t3\n',
    /line 2: "1,234" could have decimals or thousands; use csv.import with decimal:point or decimal:comma/,
  ],
  ['a,b\n1,2\n3,4,5\n6,7\n', /line 3: it has 3 cells, and the table has 2 columns/],
  ['a,b,c\n1,2,3\n4,5,6\n7,8', /line 4: it has 2 of its 3 cells \(is the file cut short\?\)/],
  ['a,b\n1,2\n3,"4', /line 3: a quote is not closed/],
  ['Dear reader,\nthis is a letter.\n', /it has no rows of numbers/],
  [Uint8Array.of(80, 75, 9, 9, 0, 0, 1), /not a CSV file/],
])('a faulty table names its cause (%#)', async (content, message) => {
  await expect(imported(content)).rejects.toThrow(message);
});

test.skipIf(!hasSamples)('the table of temperatures, with its title and its gaps', async () => {
  const scene = await open(join(SAMPLES, 'csv/GLB.Ts+dSST.csv'));
  const at = (channel, year) => valueAt(scene, `GLB.Ts+dSST:${channel}`, (year - 1880) / 24);
  expect([
    at('Year', 1881),
    at('Jan', 1880),
    at('Feb', 2026),
    at('Mar', 2026),
    at('DJF', 1880),
  ]).toEqual([1881, -0.19, 1.24, 1.37, -0.18]);
  expect(scene.warnings).toEqual([
    expect.stringMatching(/17 cells are gaps, such as "\*\*\*" on line 3/),
  ]);
});
