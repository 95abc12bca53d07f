// The kernel of a replica's pose, in f64 and in the SIMD loop, against three.js's own mathematics.

import { Euler, Matrix4, Quaternion, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { createCloud } from '../../src/geometry/cloud.ts';
import { matrixOfInstance } from '../../src/geometry/placements.ts';
import { PRIMITIVES } from '../../src/kernel/primitives.ts';
import { BATCH } from '../../src/kernel/wasm/scratch.ts';
import { countPrototypes } from '../../src/geometry/replica-choice.ts';
import { replicaSets } from '../../src/scene/drawables/replicas.ts';
import { Placer } from '../../src/view/instances/placer.ts';

const { hash } = PRIMITIVES;
const PLAIN = { size: 1, align: 'none', sizeSpread: 0, rotSpread: [0, 0, 0], seed: 0 };
const FEATURES = { vel: 'XYZ', orient: 'XYZW', size: '', dissolve: '' };

/** Its numbers lie from −1 to 2, and its ids have gaps and pass 24 bits. */
function randomCloud(count, features = FEATURES) {
  const cloud = createCloud(count, features);
  [...cloud.columns.values()].forEach((column, salt) =>
    column.forEach((_, at) => (column[at] = (3 * hash(salt, at)) / 2 ** 24 - 1)),
  );
  return { ...cloud, ids: cloud.ids.map((id) => 2 ** 24 - 100 + 7 * id) };
}

const randomOf = (id, seed, purpose) => hash(hash(hash(1, seed), purpose), id % 2 ** 24) / 2 ** 24;

function expectedMatrix({ columns, ids }, at, { size, align, sizeSpread, rotSpread, seed }) {
  const read = (name, parts) => [...parts].map((part) => columns.get(`${name}.${part}`)[at]);
  const random = (purpose) => randomOf(ids[at], seed, purpose);
  const rotation = new Quaternion();
  if (align === 'orient') rotation.fromArray(read('orient', 'XYZW')).normalize();
  if (align === 'velocity')
    rotation.setFromUnitVectors(
      new Vector3(0, 1, 0),
      new Vector3(...read('vel', 'XYZ')).normalize(),
    );
  const angles = rotSpread.map((most, axis) => most * (2 * random(2 + axis) - 1));
  rotation.multiply(new Quaternion().setFromEuler(new Euler(...angles, 'YXZ')));
  const solidity = 1 - Math.min(Math.max(columns.get('dissolve')[at], 0), 1);
  const scale = size * columns.get('size')[at] * solidity * (1 - sizeSpread * random(1));
  const position = new Vector3(...read('pos', 'XYZ'));
  return new Matrix4().compose(position, rotation, new Vector3().setScalar(scale)).elements;
}

const gap = (a, b) => Math.max(...Array.from(a, (x, at) => Math.abs(x - b[at])));
const matrixIn = ({ array }, at) => array.subarray(16 * at, 16 * (at + 1));

test.for(['none', 'velocity', 'orient'])('aligned by %s, with spreads and sizes', (align) => {
  const cloud = randomCloud(203);
  for (const spreads of [{}, { size: 0.7, sizeSpread: 0.6, rotSpread: [0.5, 0, 3], seed: -9 }]) {
    const posing = { ...PLAIN, align, ...spreads };
    const [exact] = replicaSets(cloud, 1, posing);
    const [fast] = new Placer().placeReplicas(cloud, posing, 1, 1);
    expect(fast.mayMirror).toBe(true);
    for (let at = 0; at < cloud.count; at++) {
      const expected = expectedMatrix(cloud, at, posing);
      expect(gap(matrixOfInstance(exact, at), expected)).toBeLessThan(1e-6);
      expect(gap(matrixIn(fast, at), expected)).toBeLessThan(4e-6);
    }
  }
});

test.for([
  ['almost straight down', [2e-4, -1, 1e-4]],
  ['straight down', [0, -5, 0]],
  ['too slowly for f32 to square', [3e-30, -1e-30, 2e-30]],
  ['too fast for f32 to square', [3e30, -1e30, 2e30]],
  ['not at all', [0, 0, 0]],
])('a replica that moves %s is turned in the view as in an export', ([, velocity]) => {
  const cloud = createCloud(1, { vel: 'XYZ' });
  velocity.forEach((part, axis) => cloud.columns.get(`vel.${'XYZ'[axis]}`).fill(part));
  const posing = { ...PLAIN, align: 'velocity' };
  const [fast] = new Placer().placeReplicas(cloud, posing, 1, 1);
  const direction = velocity.some(Boolean)
    ? new Vector3(...velocity).normalize().toArray()
    : [0, 1, 0];
  expect(gap(fast.array.subarray(4, 7), direction)).toBeLessThan(1e-6);
  expect(
    gap(matrixIn(fast, 0), matrixOfInstance(replicaSets(cloud, 1, posing)[0], 0)),
  ).toBeLessThan(1e-6);
  expect(fast.mayMirror).toBe(false);
});

test('a wish for a prototype is rounded, and counted round', () => {
  const wishes = [0, 1.4, 1.5, 3, -1, -0.5, -2.6, 2 ** 40, NaN, Infinity];
  const cloud = createCloud(wishes.length, { prototype: '' });
  cloud.columns.get('prototype').set(wishes);
  const members = replicaSets(cloud, 3, PLAIN).map(({ ids }) => [...ids]);
  expect(members).toEqual([
    [0, 3, 5, 6, 8, 9],
    [1, 7],
    [2, 4],
  ]);
});

test('a cloud longer than a batch is shared out and thinned by its ids alone', () => {
  const cloud = randomCloud(BATCH + 1001, {});
  const picks = Array.from(cloud.ids, (id) => Math.floor(3 * randomOf(id, 5, 0)));
  const membersOf = (prototype) => [...picks.keys()].filter((at) => picks[at] === prototype);
  const isKept = (at) => Math.imul(cloud.ids[at], 0x9e3779b1) >>> 0 < 2 ** 28;
  expect(countPrototypes(cloud, 3, 5)).toEqual([0, 1, 2].map((each) => membersOf(each).length));
  new Placer().placeReplicas(cloud, { ...PLAIN, seed: 5 }, 3, 1 / 16).forEach((set, prototype) => {
    const kept = membersOf(prototype).filter(isKept);
    expect([...set.indexes.subarray(0, set.count)]).toEqual(kept);
    expect(kept.map((_, at) => matrixIn(set, at)[12])).toEqual(
      kept.map((at) => cloud.columns.get('pos.X')[at]),
    );
  });
});
