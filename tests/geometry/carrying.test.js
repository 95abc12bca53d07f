// Attributes that no node knows, and instances, go through every node that takes geometry.

import { describe, expect, test } from 'vitest';
import {
  checkGeometry,
  createAttribute,
  createInstances,
  edgesOf,
  findAttribute,
  gatherAttribute,
  mergeGeometry,
  random,
  realized,
  transformGeometry,
} from 'rigwire/kit';
import { sparseIfSmaller } from '../../src/api/internal.ts';
import { summarizeGeometry } from '../../src/geometry/measure.ts';
import { nodeTypes } from '../../src/kit/registry.ts';
import { box, given, large } from '../support/attributes.js';
import { chain, meshAt, rowsOf } from '../support/meshes.js';
import { item } from '../support/particles.js';
import { build, expectClose } from '../support/scenes.js';

const DOMAINS = ['point', 'corner', 'edge', 'polygon'];
const linear = ([x, y, z]) => 2 * x + 3 * y - z;

/** A box at a random slant. Each domain has distinct integers, and a vector that is the same everywhere. */
function markedBox(seed) {
  const slant = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1].map((x, at) =>
    at % 4 === 3 ? x : x + 0.3 * (random(seed, at) - 0.5),
  );
  const bare = transformGeometry(box(), slant);
  const { corners } = bare.polygons;
  const { leaving } = edgesOf(bare.polygons);
  const heights = createAttribute(
    { kind: 'float', name: 'linear', domain: 'point' },
    Float32Array.from(rowsOf(bare.points), linear),
  );
  const maps = DOMAINS.flatMap((domain) => {
    const count = { point: 8, corner: 24, edge: 24, polygon: 6 }[domain];
    const integers = Int32Array.from({ length: count }, (_, at) =>
      large(100 * (domain === 'edge' ? leaving[at] : at)),
    );
    const vectors = Float32Array.from({ length: 3 * count }, (_, at) => 1 + (at % 3));
    return [
      createAttribute({ kind: 'integer', name: `${domain}Integer`, domain }, integers),
      createAttribute({ kind: 'vector', name: `${domain}Vector`, domain }, vectors),
    ];
  });
  const values = new Float32Array(8).with(seed % 8, 1);
  maps.push(
    heights,
    { ...gatherAttribute(heights, 'corner', corners), name: 'cornerLinear' },
    sparseIfSmaller({ kind: 'weight', name: 'joint', domain: 'point', values }),
    { kind: 'set', name: 'top', domain: 'polygon', values: Float32Array.of(0, 0, 0, 1, 0, 1) },
  );
  return { ...bare, maps };
}

/** Further settings, each of which takes another way through its node. */
const VARIANTS = {
  subdivide: [{ levels: 1 }, { selection: 'top', stitch: 1 }, { selection: 'top', stitch: 0 }],
  extrude: [{ selection: 'top' }, { individual: 1, back: 1 }],
  deletePolygons: [{ selection: 'top' }],
  array: [{}, { selection: 'top' }],
  transformGeometry: [{ stretch: '-1 2 1' }, { selection: 'top', offset: '0 1 0' }],
  boolean: [{ tools: 'tool:geometry' }],
  fur: [{ amount: 30 }],
  scatter: [{ amount: 30 }],
  realizeReplicas: [{ particles: 'grid:particles' }],
  sweep: [{ sides: 3 }, { profile: 'source:geometry', path: 'ring:geometry' }],
};
/** These build something new on the source, which takes what it had on points. */
const BUILDERS = /^(fur|sweep|sampleCurve|scatter|meshPoints|curvePoints)$/;
/** These give each new point a mix of the old ones' positions, and so must keep a linear function of position. */
const LINEAR = /^(subdivide|weld|deletePolygons|sampleCurve|scatter|meshPoints|curvePoints)$/;

/** The result of each node that takes geometry and gives geometry or particles. */
async function throughEveryNode(source) {
  const lines = [
    given('source', source),
    given('tool', transformGeometry(box(), [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 1, 1, 1])),
    item('pointGrid', 'grid', { countX: 2, countZ: 1 }),
    item('circle', 'ring'),
  ];
  const made = [];
  for (const { type, layout } of nodeTypes()) {
    const [input] = layout.channels.filter(
      ({ role, type }) => role === 'input' && /^(geometry|surface)$/.test(type),
    );
    const output = layout.channels.find(
      ({ role, type }) => role === 'output' && /^(geometry|particles)$/.test(type),
    );
    for (const [at, values] of input && output ? (VARIANTS[type] ?? [{}]).entries() : []) {
      lines.push(item(type, `${type}_${at}`, { [input.path]: 'source:geometry', ...values }));
      made.push({ type, address: `${type}_${at}:${output.path}` });
    }
  }
  const scene = await build(lines.join('\n'));
  const results = made.map((entry) => ({ ...entry, value: meshAt(scene, entry.address) }));
  expect(scene.diagnostics()).toEqual([]);
  expect(results.length).toBeGreaterThan(30);
  return results;
}

describe.each([1, 2])('seed %i', (seed) => {
  test('every node carries attributes on every domain, and never mixes integers', async () => {
    const source = markedBox(seed);
    for (const { type, address, value } of await throughEveryNode(source)) {
      const owner = value.cloud?.() ?? checkGeometry(value);
      for (const domain of DOMAINS) {
        const label = `${address} on ${domain}s`;
        const integers = findAttribute(owner, `${domain}Integer`);
        const known = new Set(findAttribute(source, `${domain}Integer`).integers);
        // A new edge, and what another shape has added, hold 0.
        const mayBeBlank = domain === 'edge' || type === 'boolean';
        const kept = [...integers.integers].filter((x) => x || !mayBeBlank);
        expect(
          kept.filter((x) => !known.has(x)),
          label,
        ).toEqual([]);
        expect(new Set(kept).size, label).toBeGreaterThan(1);
        if (!BUILDERS.test(type)) expect(integers.domain, label).toBe(domain);
        const vectors = rowsOf(findAttribute(owner, `${domain}Vector`).values);
        const rows = vectors.filter(([x]) => !mayBeBlank || x > 0.999);
        expect(rows.length, label).toBeGreaterThan(0);
        expectClose(
          rows.flat(),
          rows.flatMap(() => [1, 2, 3]),
          1e-6,
          label,
        );
      }
      expect(findAttribute(owner, 'joint'), address).toBeDefined();
      if (LINEAR.test(type)) {
        const wanted = rowsOf(findAttribute(owner, 'pos').values).map(linear);
        expectClose([...findAttribute(owner, 'linear').values], wanted, 1e-5, address);
      }
      if (/^(weld|merge|mirror|array|transformGeometry|extrude|realizeReplicas)$/.test(type))
        expect(findAttribute(owner, 'joint').sparse, address).toBeDefined();
    }
  });

  test('every node keeps instances or realizes them, with the same result', async () => {
    const draws = (count, first) =>
      Array.from({ length: count }, (_, at) => random(seed, first, at));
    const inner = createInstances(markedBox(seed), {
      translations: [0, 0, 0, 9, 0, 0],
      rotations: draws(8, 1),
      scales: [1, 1, 1, -1, 1.5, 1],
      attributes: { serial: Int32Array.of(large(1), large(2)) },
    });
    const nested = createInstances(inner, {
      translations: [0, 0, 0, 0, 30, 0],
      rotations: draws(8, 2),
    });
    const source = mergeGeometry([
      nested,
      transformGeometry(inner, [2, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 40, 1]),
    ]);
    const plain = await throughEveryNode(realized(source));
    const keepers = new Set();
    (await throughEveryNode(source)).forEach(({ type, address, value }, at) => {
      if (value.cloud) return expect(value.key(), address).toBe(plain[at].value.key());
      if (value.instances) keepers.add(type);
      const numbersOf = (geometry) => {
        const { points, triangles, area, bounds } = summarizeGeometry(geometry);
        return [points, triangles, area, ...bounds.min, ...bounds.max];
      };
      expectClose(numbersOf(realized(value)), numbersOf(plain[at].value), 1e-5, address);
      const serials = new Set(findAttribute(realized(value), 'serial').integers);
      expect(
        [large(1), large(2)].filter((serial) => !serials.has(serial)),
        address,
      ).toEqual([]);
    });
    expect([...keepers].sort()).toEqual([
      'array',
      'deform',
      'merge',
      'mesh',
      'mirror',
      'transformGeometry',
    ]);
  });
});

test('a boolean keeps what lies along the edges that remain, and interpolates across its cut', async () => {
  const source = markedBox(3);
  const tool = transformGeometry(box(), [1, 0, 0, 0, 0, 3, 0, 0, 0, 0, 3, 0, 1, 0, 0, 1]);
  const scene = await build(
    [
      given('a', source),
      given('b', tool),
      chain(['boolean', { source: 'a:geometry', tools: 'b:geometry' }]),
    ].join('\n'),
  );
  const half = meshAt(scene, 'mesh:shape');
  const points = rowsOf(half.points);
  const old = rowsOf(source.points);
  const { ends } = edgesOf(source.polygons);
  const { next, owner } = edgesOf(half.polygons);
  const distance = (a, b) => Math.hypot(...a.map((x, axis) => x - b[axis]));
  const liesOn = (point, edge) => {
    const [a, b] = [0, 1].map((end) => old[ends[2 * edge + end]]);
    return distance(a, point) + distance(point, b) - distance(a, b) < 1e-5;
  };
  const found = findAttribute(half, 'edgeInteger').integers;
  half.polygons.corners.forEach((point, corner) => {
    const both = [point, half.polygons.corners[next[corner]]].map((own) => points[own]);
    const edge = [...Array(12).keys()].find((edge) => both.every((end) => liesOn(end, edge)));
    expect(found[corner]).toBe(edge === undefined ? 0 : large(100 * edge));
    if (findAttribute(half, 'polygonInteger').integers[owner[corner]])
      expectClose(findAttribute(half, 'cornerLinear').values[corner], linear(both[0]), 1e-5);
  });
  // Four whole edges, and four halves.
  expect(new Set(found.filter(Boolean)).size).toBe(8);
});
