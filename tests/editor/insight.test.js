import fc from 'fast-check';
import { expect, test } from 'vitest';
import { orderBy, tableOfCloud, tableOfGeometry } from '../../src/editor/insight/table.ts';
import { timingsOf } from '../../src/graph/evaluate/timings.ts';
import { workplace } from '../support/cli.js';
import { item } from '../support/particles.js';
import { rig } from '../support/rigs.js';

const valueOf = (scene, id, path) => {
  const { evaluator } = scene.evaluation;
  const placed = evaluator.plan.items.get(id);
  return evaluator.read(placed, placed.layout.ports.get(path));
};
const cellsOf = ({ count, columns }, name) =>
  Array.from({ length: count }, (_, row) => columns.find((own) => own.name === name).numberAt(row));

test('E2: what is upstream is traced by channel, through parents too', async () => {
  const scene = await rig(
    ...['a', 'b', 'c'].map((name) => item('math', name)),
    ...['ball', 'arm', 'other'].map((name) => item('locator', name)),
    'item.parent ball arm',
    'channel.link add {a:output} {ball:pos.X}',
    'channel.link add {b:output} {ball:pos.Y}',
    'channel.link add {c:output} {arm:rot.Y}',
    'channel.link add {ball:pos.X} {other:pos.X}',
  );
  const upstream = async (channel) => {
    await scene.run(`select.upstream ${channel.replace(':', ' ')}`);
    return scene.selection.ids.toSorted();
  };
  expect(await upstream('other:pos.X')).toEqual(['a', 'ball', 'other']);
  expect(await upstream('ball:pos.Y')).toEqual(['b', 'ball']);
  expect(await upstream('ball:worldMatrix')).toEqual(['a', 'arm', 'b', 'ball', 'c']);
});

test('a node has a time once it has run, and a costly one that nothing asks for has none', async () => {
  const scene = await rig(item('math', 'sum'), item('sphere', 'used'), item('sphere', 'idle'));
  valueOf(scene, 'used', 'geometry');
  const costs = timingsOf(scene.evaluation);
  expect([...costs.keys()].sort()).toEqual(['sum', 'used']);
  expect(Math.min(...costs.values())).toBeGreaterThan(0);
});

test('rigwire plan --timings lists each node with a time', () => {
  const { rigwire } = workplace({ 'a.lxm': 'item.create math sum\nitem.create cube box' });
  const lines = rigwire('plan a.lxm --timings 0').stdout.trim().split('\n');
  expect(lines.map((line) => /^ *[\d.]+ [mµn]s {2}(\w+)$/.exec(line)[1]).sort()).toEqual([
    'box',
    'sum',
  ]);
});

test('the spreadsheet of a cube has its 8 points, 12 edges, 6 faces and 24 corners', async () => {
  const cube = valueOf(await rig(item('cube', 'box', { size: 2 })), 'box', 'geometry');
  const [points, edges, faces, corners] = ['point', 'edge', 'polygon', 'corner'].map((domain) =>
    tableOfGeometry(cube, domain),
  );
  expect([points, edges, faces, corners].map(({ count }) => count)).toEqual([8, 12, 6, 24]);
  expect(cellsOf(points, 'pos.Y').sort()).toEqual([-1, -1, -1, -1, 1, 1, 1, 1]);
  expect(cellsOf(edges, 'faces')).toEqual(Array(12).fill(2));
  expect(cellsOf(faces, 'corners')).toEqual(Array(6).fill(4));
});

test('the spreadsheet of falling particles has their ages and heights', async () => {
  const scene = await rig(
    item('particleSim', 'sim'),
    item('radialEmitter', 'source', { burst: 3, rate: 0, speed: 0 }),
    'channel.link add {source:filter} {sim:filters}',
    'select.time 2',
  );
  const table = tableOfCloud(valueOf(scene, 'sim', 'particles').cloud());
  expect(cellsOf(table, 'age')).toEqual([2, 2, 2]);
  for (const height of cellsOf(table, 'pos.Y')) expect(height).toBeCloseTo(-2 * 9.80665, 3);
});

test('rows sort as a stable sort of their numbers does', () => {
  const check = (values) => {
    const rows = values.map((_, row) => row);
    const expected = rows.sort((a, b) =>
      values[a] < values[b] ? -1 : Number(values[a] > values[b]),
    );
    expect([...orderBy({ numberAt: (row) => values[row] }, values.length)]).toEqual(expected);
  };
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.float({ noNaN: true }), fc.constantFrom(0, -0, 1))), check),
    { seed: 8 },
  );
});
