import fc from 'fast-check';
import {
  CatmullRomCurve3,
  CubicBezierCurve3,
  Mesh,
  Raycaster,
  DoubleSide,
  Triangle,
  Vector3,
} from 'three';
import { describe, expect, test } from 'vitest';
import {
  chain,
  cornersOf,
  deformer,
  expectClosed,
  measure,
  meshAt,
  model,
  pointsAt,
  shown,
} from '../support/meshes.js';
import { filter, item, key, particlesAt, simulation, WEIGHTLESS } from '../support/particles.js';
import { build, expectClose, valueAt } from '../support/scenes.js';

const { PI, sin, cos, hypot } = Math;
const vector = (numbers) => new Vector3(...numbers);

async function probe(type, values, more = '') {
  const scene = await build(
    [
      item(type, 'curve', values),
      item('mesh', 'mesh', { geometry: 'curve:geometry' }),
      item('curveProbe', 'probe', { curve: 'mesh:surface' }),
      more,
    ].join('\n'),
  );
  return (inputs) => {
    for (const [path, value] of Object.entries(inputs)) scene.channel(`probe:${path}`).set(value);
    return new Proxy({}, { get: (_, path) => scene.channel(`probe:${path}`).get() });
  };
}

describe('a probe', () => {
  test('finds a helix as its formulas say, with a normal that lags by the torsion', async () => {
    const [radius, pitch] = [2, 3 / (5 * PI)];
    const speed = hypot(radius, pitch);
    const at = await probe('helix', { radius, height: 3, turns: 2.5 });
    for (const amount of [0, 0.13, 0.5, 0.871, 1]) {
      const [found, angle] = [at({ amount }), 5 * PI * amount];
      const tangent = vector([-radius * sin(angle), pitch, -radius * cos(angle)]).normalize();
      const inward = vector([-cos(angle), 0, sin(angle)]);
      const lag = (angle * pitch) / speed;
      const normal = tangent
        .clone()
        .cross(inward)
        .multiplyScalar(cos(lag))
        .addScaledVector(inward, sin(lag));
      expectClose(found.position, [radius * cos(angle), 3 * amount, -radius * sin(angle)], 3e-5);
      expectClose([...found.tangent, ...found.normal], [...tangent, ...normal], 5e-4);
      expectClose([found.length, found.curvature], [5 * PI * speed, radius / speed ** 2], 3e-4);
    }
  });

  test("measures an ellipse in the world by Ramanujan's formula", async () => {
    const found = (await probe('circle', {}, 'channel.value {3 1 2} {mesh:scl}'))({ amount: 0.25 });
    const h = 1 / 25;
    expectClose(
      [found.length, ...found.position],
      [5 * PI * (1 + (3 * h) / (10 + Math.sqrt(4 - 3 * h))), 0, 0, -2],
      1e-6,
    );
    expectClose(found.curvature, 2 / 9, 1e-3);
  });

  test.each([
    [
      'bezier',
      { start: '0 0 0', startHandle: '0 3 0', endHandle: '1 -2 2', end: '4 0 1' },
      new CubicBezierCurve3(
        ...[
          [0, 0, 0],
          [0, 3, 0],
          [1, -2, 2],
          [4, 0, 1],
        ].map(vector),
      ),
    ],
    [
      'polyline',
      { points: '0 0 0, 3 1 0, 3 0 4, -1 2 2', smooth: 1, closed: 1 },
      new CatmullRomCurve3(
        [
          [0, 0, 0],
          [3, 1, 0],
          [3, 0, 4],
          [-1, 2, 2],
        ].map(vector),
        true,
        'catmullrom',
      ),
    ],
  ])(
    'agrees with three.js on a %s, and no point of it is nearer than the closest',
    async (type, values, peer) => {
      peer.arcLengthDivisions = 20_000;
      const at = await probe(type, values);
      for (const amount of [0.1, 0.37, 0.9]) {
        expectClose(
          at({ by: 'parameter', amount }).position,
          peer.getPoint(amount).toArray(),
          1e-9,
        );
        expectClose(
          [at({ by: 'fraction', amount }).length, ...at({}).position, ...at({}).tangent],
          [peer.getLength(), ...peer.getPointAt(amount), ...peer.getTangentAt(amount)],
          1e-5,
        );
      }
      const samples = peer.getPoints(4000);
      const near = fc.property(
        fc.array(fc.integer({ min: -50, max: 60 }), { minLength: 3, maxLength: 3 }),
        (tenths) => {
          const point = tenths.map((x) => x / 10);
          const least = Math.min(...samples.map((sample) => sample.distanceTo(vector(point))));
          expect(at({ by: 'closest', point }).distance).toBeLessThan(least + 1e-9);
          expect(at({}).distance).toBeGreaterThan(least - 1e-3);
        },
      );
      fc.assert(near, { seed: 3, numRuns: 60 });
    },
  );

  test.each([
    ['through an inflection', 'bezier', {}],
    [
      'over a loop that goes upside down',
      'polyline',
      { points: '0 0 0, 2 0 0, 3 1 0.1, 2 2 0.2, 1 1 0.3, 2 0 0.4, 4 0 0.4', smooth: 1 },
    ],
    [
      'round a closed knot, where it meets itself',
      'polyline',
      { points: '0 0 0, 3 2 0, 3 0 4, -1 3 2, 1 -2 3', smooth: 1, closed: 1 },
    ],
  ])('has a normal that does not flip %s', async (_, type, values) => {
    const at = await probe(type, values);
    const normals = Array.from({ length: 1001 }, (_, step) =>
      vector(at({ amount: step / 1000 }).normal),
    );
    const tangents = normals.map((_, step) => vector(at({ amount: step / 1000 }).tangent));
    // It turns no more than the tangent does, but for a closed curve's share of half a turn.
    const excess = normals
      .slice(1)
      .map(
        (normal, step) =>
          normal.angleTo(normals[step]) - tangents[step + 1].angleTo(tangents[step]),
      );
    expect(Math.max(...excess)).toBeLessThan(PI / 1000);
    if (values.closed) expect(normals[0].angleTo(normals[1000])).toBeLessThan(1e-6);
  });
});

test('sampling by angle gives a circle even steps, and a straight run no points', async () => {
  const ring = pointsAt(await model('circle', ['sampleCurve', { angle: 15 }]));
  expectClose(
    ring.flat(),
    Array.from({ length: 24 }, (_, at) => [cos((at * PI) / 12), 0, -sin((at * PI) / 12)]).flat(),
    1e-4,
  );
  expect(
    pointsAt(await model(['polyline', { points: '0 0 0, 5 0 0, 5 5 0' }], 'sampleCurve')),
  ).toEqual([
    [0, 0, 0],
    [5, 0, 0],
    [5, 5, 0],
  ]);
});

test('a sweep is closed and outward, with mitred corners and any profile', async () => {
  const swept = async (path, values, more = '') => {
    const scene = await build(
      [
        more,
        item(...path),
        item('sweep', 'sweep', { path: 'path:geometry', ...values }),
        item('mesh', 'mesh', { geometry: 'sweep:geometry' }),
      ].join('\n'),
    );
    return [expectClosed(meshAt(scene, 'mesh:shape')), measure(shown(scene)).volume];
  };
  const square = item('plane', 'square', { size: 0.5 });
  expectClose(
    await swept(
      ['polyline', 'path', { points: '0 0 0, 4 0 0, 4 3 0, 4 3 2' }],
      { profile: 'square:geometry' },
      square,
    ),
    [2, 9 / 4],
    1e-5,
  );
  expectClose(
    await swept(
      ['polyline', 'path', { points: '0 0 0, 4 0 0, 4 0 4, 0 0 4', closed: 1 }],
      { profile: 'square:geometry' },
      square,
    ),
    [0, 4],
    1e-5,
  );
  expectClose(
    await swept(['circle', 'path', { radius: 2 }], { radius: 0.5, sides: 256, angle: 1 }),
    [0, 2 * PI ** 2 * 2 * 0.25],
    3e-4,
  );
  expectClose(
    await swept(
      ['polyline', 'path', { points: '0 0 0, 0 0 3' }],
      { profile: 'square:geometry', taper: 0.5 },
      square,
    ),
    [2, 0.25 * 1.75],
    1e-5,
  );
});

test('a path constraint keeps an even pace, faces ahead, and goes round', async () => {
  const scene = await build(
    [
      chain(['circle', { radius: 2 }]),
      'channel.value 1 {mesh:pos.Y}',
      item('locator', 'car', { scl: '2 2 2' }),
      'constraint.add path {car mesh} path',
      key('path:percent', 0, 0),
      key('path:percent', 2, 2),
    ].join('\n'),
  );
  for (const time of [0.1, 0.6, 1.45]) {
    const [c, s] = [2 * cos(2 * PI * time), 2 * sin(2 * PI * time)];
    expectClose(
      valueAt(scene, 'car:worldMatrix', time),
      [-c, 0, s, 0, 0, 2, 0, 0, -s, 0, -c, 0, c, 1, -s, 1],
      2e-5,
    );
  }
});

describe('surfaces', () => {
  const LUMP = [
    chain(['torus', { sides: 12, rings: 6 }]),
    'channel.value {1 3 0.5} {mesh:scl}',
    'channel.value {20 30 40} {mesh:rot}',
    'channel.value {1 0 0} {mesh:pos}',
  ];
  const triple = fc.array(
    fc.integer({ min: -200, max: 200 }).map((x) => x / 101),
    { minLength: 3, maxLength: 3 },
  );

  test('rays and closest points agree with a search of every triangle, under uneven scale', async () => {
    const scene = await build(
      [
        ...LUMP,
        item('intersect', 'ray', { surface: 'mesh:surface' }),
        item('closestPoint', 'near', { surface: 'mesh:surface' }),
      ].join('\n'),
    );
    const corners = cornersOf(shown(scene));
    const own = scene.view.objectOf('mesh').children[0];
    const peer = Object.assign(new Mesh(own.geometry), { matrixWorld: own.matrixWorld });
    peer.material.side = DoubleSide;
    let hits = 0;
    const property = fc.property(triple, triple, (from, aim) => {
      const direction = vector([1, 0, 0])
        .addScaledVector(vector(aim), 0.3)
        .sub(vector(from))
        .normalize();
      scene.channel('ray:origin').set(from);
      scene.channel('ray:direction').set([...direction]);
      scene.channel('near:point').set(from);
      const [hit] = new Raycaster(vector(from), direction).intersectObject(peer);
      expect(valueAt(scene, 'ray:hit')).toBe(hit !== undefined);
      if (hit && ++hits)
        expectClose(
          [valueAt(scene, 'ray:distance'), ...valueAt(scene, 'ray:uv')],
          [hit.distance, ...hit.uv],
          1e-5,
        );
      const gaps = corners.flatMap((_, at) =>
        at % 3
          ? []
          : new Triangle(...corners.slice(at, at + 3))
              .closestPointToPoint(vector(from), new Vector3())
              .distanceTo(vector(from)),
      );
      expectClose(valueAt(scene, 'near:distance'), Math.min(...gaps), 1e-9);
    });
    fc.assert(property, { seed: 2, numRuns: 120 });
    expect(hits).toBeGreaterThan(20);
  });

  test('mesh info measures the whole in the world, or one tag', async () => {
    const scene = await build(
      [
        chain('cube', ['polygonTag', { angle: 10 }]),
        'channel.value {1 2 -3} {mesh:scl}',
        'channel.value 5 {mesh:pos.X}',
        item('meshInfo', 'info', { surface: 'mesh:surface' }),
        item('intersect', 'ray', { surface: 'mesh:surface', origin: '5 4 0' }),
      ].join('\n'),
    );
    const read = () =>
      ['points', 'edges', 'polygons', 'area', 'center', 'size'].map((path) =>
        valueAt(scene, `info:${path}`),
      );
    expect([...read(), valueAt(scene, 'info:volume')]).toEqual([
      8,
      12,
      6,
      22,
      [5, 0, 0],
      [1, 2, 3],
      6,
    ]);
    await scene.run('channel.value top {info:selection}');
    expect(read()).toEqual([4, 4, 1, 3, [5, 1, 0], [1, 0, 3]]);
    expect(['tag', 'distance', 'normal'].map((path) => valueAt(scene, `ray:${path}`))).toEqual([
      'top',
      3,
      [0, 1, 0],
    ]);
  });

  test('constraints hold items to a surface as it deforms', async () => {
    const scene = await build(
      [
        chain('grid'),
        deformer('transformDeformer', 'tilt'),
        key('tilt:turn.Z', 0, 0),
        key('tilt:turn.Z', 1, 30),
        item('locator', 'pin', { pos: '0.5 1 -0.5' }),
        item('locator', 'drop', { pos: '0 1 0' }),
        'constraint.add uv {pin mesh} keepOffset:1',
        'constraint.add geometry {drop mesh}',
      ].join('\n'),
    );
    const [c, s] = [cos(PI / 6), 0.5];
    const axes = [c, s, 0, 0, -s, c, 0, 0, 0, 0, 1, 0];
    expectClose(valueAt(scene, 'pin:worldMatrix', 1), [...axes, c / 2, s / 2, -0.5, 1], 1e-6);
    expectClose(valueAt(scene, 'drop:worldMatrix', 1), [...axes, s * c, s * s, 0, 1], 1e-6);
  });
});

describe('particles', () => {
  test('a curve emitter is even over the length, and sends them along it', async () => {
    const scene = await simulation(
      WEIGHTLESS,
      item('polyline', 'path', { points: '0 0 0, 3 0 0, 3 1 0' }),
      filter('curveEmitter', 'emitter', {
        curve: 'path:geometry',
        rate: 0,
        burst: 4000,
        spread: 0,
        speed: 2,
      }),
    );
    const all = particlesAt(scene, 0);
    const upright = all.filter(({ pos }) => pos[1] > 0);
    expect(Math.abs(upright.length - 1000)).toBeLessThan(90);
    for (const { pos, vel } of all) expectClose(vel, pos[1] > 0 ? [0, 2, 0] : [2, 0, 0], 1e-5);
  });

  test('a curve force drives them along, and holds them like a spring', async () => {
    const scene = await simulation(
      { ...WEIGHTLESS, stepsPerSecond: 480 },
      item('polyline', 'path', { points: '-9 0 0, 99 0 0' }),
      filter('radialEmitter', 'emitter', { rate: 0, burst: 1, speed: 0, 'pos.Y': 1 }),
      filter('curveForce', 'force', {
        curve: 'path:geometry',
        strength: 4,
        pull: 18,
        falloff: 0.5,
      }),
    );
    expectClose(particlesAt(scene, 1)[0].pos, [1, cos(3), 0], 5e-3);
  });

  test('a scatter thins out where its density does, and keeps the others in place', async () => {
    const scene = await build(
      [chain('grid'), item('scatter', 'sim', { surface: 'mesh:surface', amount: 2000 })].join('\n'),
    );
    const all = particlesAt(scene, 0);
    await scene.run(
      [
        item('point', 'point'),
        item('expression', 'right', { expression: 'A > 0', inputA: 'point:pos.X' }),
        'channel.link add {right:output} {sim:density}',
      ].join('\n'),
    );
    expect(particlesAt(scene, 0)).toEqual(all.filter(({ pos }) => pos[0] > 0));
  });
});
