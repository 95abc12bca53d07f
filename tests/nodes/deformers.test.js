import {
  Bone,
  BufferAttribute,
  BufferGeometry,
  Matrix4,
  Skeleton,
  SkinnedMesh,
  Vector3,
} from 'three';
import { describe, expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { channel, defineNode, locator } from '../../src/kit.ts';
import { deformer, mapOf, meshAt, model, pointsAt } from '../support/meshes.js';
import { item, key } from '../support/particles.js';
import { expectClose, open, valueAt } from '../support/scenes.js';

const { PI, sin, cos } = Math;
const ROD = ['cylinder', { height: 2, segments: 8, sides: 6, radius: 0.25 }];
const clamp = (x, low, high) => Math.min(Math.max(x, low), high);
const turned = ([x, y, z], angle) =>
  new Vector3(x, y, z).applyAxisAngle(new Vector3(0, 1, 0), angle).toArray();

/** Holds each point of the deformed shape to a formula of where it was. */
async function expectMoves(shape, commands, formula, tolerance = 2e-6) {
  const scene = await model(shape);
  await scene.run([commands].flat().join('\n'));
  expectClose(pointsAt(scene).flat(), pointsAt(scene, 'n0:geometry').flatMap(formula), tolerance);
  expect(scene.diagnostics()).toEqual([]);
  return scene;
}

test('a twist turns by height, within its length', () =>
  expectMoves(ROD, deformer('twist', 'd', { angle: 120, length: 1.5, 'pos.Y': -1 }), (p) =>
    turned(p, ((2 * PI) / 3) * clamp((p[1] + 1) / 1.5, 0, 1)),
  ));

test.each([90, -200, 1e-4])('a bend of %d° is an arc, and goes straight on after it', (degrees) =>
  expectMoves(ROD, deformer('bend', 'd', { angle: degrees, length: 0.5 }), ([x, y, z]) => {
    const [radius, run] = [0.5 / ((degrees * PI) / 180), clamp(y, 0, 0.5)];
    const [angle, beyond] = [run / radius, y - run];
    return [
      radius - (radius - x) * cos(angle) + beyond * sin(angle),
      (radius - x) * sin(angle) + beyond * cos(angle),
      z,
    ];
  }),
);

test('a push grows a sphere, and a deformer acts from where it stands in the world', async () => {
  await expectMoves(
    'sphere',
    deformer('push', 'd', { distance: 0.25 }),
    (p) => p.map((x) => 1.5 * x),
    3e-3,
  );
  await expectMoves(
    'cube',
    [
      'channel.value {10 0 0} {mesh:pos}',
      'channel.value {2 2 2} {mesh:scl}',
      deformer('transformDeformer', 'd', { pos: '11 0 0', turn: '0 90 0', offset: '0 1 0' }),
    ],
    ([x, y, z]) => turned([x - 0.5, y + 0.5, z], PI / 2).map((own, axis) => own + (axis ? 0 : 0.5)),
  );
});

test('the stack runs in order, and one that is off is left out', async () => {
  const [shift, grow] = [
    deformer('transformDeformer', 'shift', { offset: '1 0 0' }),
    deformer('transformDeformer', 'grow', { stretch: '2 2 2' }),
  ];
  await expectMoves('cube', [shift, grow], ([x, y, z]) => [2 * x + 2, 2 * y, 2 * z]);
  await expectMoves('cube', [grow, shift], ([x, y, z]) => [2 * x + 1, 2 * y, 2 * z]);
  await expectMoves('cube', [grow, shift, 'channel.value 0 {grow:enable}'], ([x, y, z]) => [
    x + 1,
    y,
    z,
  ]);
  // The second one needs the normals of what the first has made.
  await expectMoves(
    'plane',
    [
      deformer('transformDeformer', 'a', { turn: '90 0 0' }),
      deformer('push', 'b', { distance: 1 }),
    ],
    ([x, , z]) => [x, -z, 1],
  );
});

test.each(['transformDeformer', 'morph'])(
  'a falloff in the world and a weight map both scale a %s',
  async (type) => {
    const scene = await model('grid', ['weightMap', { map: 'soft' }], 'morphMap');
    await scene.run(
      [
        item('point', 'point'),
        'channel.link add {point:uvw.X} {n1:weight}',
        item('transformGeometry', 'raised', { source: 'n0:geometry', offset: '0 1 0' }),
        'channel.link add {raised:geometry} {n2:target}',
        'channel.value 5 {mesh:pos.Z}',
        item('radialFalloff', 'falloff', { 'pos.Z': 5, radius: 2 }),
        deformer(type, 'd', {
          ...(type !== 'morph' && { offset: '0 1 0' }),
          falloff: 'falloff:weight',
          weightMap: 'soft',
        }),
      ].join('\n'),
    );
    for (const radius of [2, 1]) {
      await scene.run(`channel.value ${radius} {falloff:radius}`);
      for (const [x, y, z] of pointsAt(scene))
        expectClose(y, Math.max(1 - Math.hypot(x, z) / radius, 0) * (x / 2 + 0.5), 1e-6);
    }
  },
);

describe('the vertex operator', () => {
  const WAVE = [
    item('point', 'point'),
    item('time', 'clock'),
    item('expression', 'wave', {
      expression: 'C * sin(3 * A + B)',
      inputA: 'point:objectPos.X',
      inputB: 'clock:time',
      inputC: 0.2,
    }),
    deformer('vertexOperator', 'd', { 'position.Y': 'wave:output' }),
  ];

  test('runs any modifiers for each point, and follows time and edits without compiling', async () => {
    const scene = await expectMoves('grid', WAVE, ([x, , z]) => [x, 0.2 * sin(3 * x), z]);
    const { compilations } = scene.evaluation;
    // At the default sample the wave is 0 before and after, and the edit must be seen all the same.
    await scene.run('channel.value 0.7 {wave:inputC}');
    for (const time of [0, 1.3, 0.2]) {
      scene.setTime(time);
      for (const [x, y] of pointsAt(scene)) expectClose(y, 0.7 * sin(3 * x + time), 1e-6);
    }
    expect(scene.evaluation.compilations).toBe(compilations);
  });

  test('E3: rewiring elsewhere deforms nothing again', async () => {
    const scene = await expectMoves('grid', WAVE, ([x, , z]) => [x, 0.2 * sin(3 * x), z]);
    const before = meshAt(scene, 'mesh:shape');
    await scene.run('item.create locator other');
    scene.diagnostics();
    expect(meshAt(scene, 'mesh:shape')).toBe(before);
  });

  test('reads a weight map by name, and what the deformer before it has done', async () => {
    const scene = await model('grid', ['weightMap', { map: 'lift', weight: 3 }]);
    await scene.run(
      [
        deformer('transformDeformer', 'first', { offset: '10 0 0' }),
        item('point', 'point'),
        'channel.create lift float {point}',
        deformer('vertexOperator', 'd', {
          'offset.Y': 'point:lift',
          'offset.Z': 'point:objectPos.X',
        }),
      ].join('\n'),
    );
    expectClose(
      pointsAt(scene).flat(),
      pointsAt(scene, 'n0:geometry').flatMap(([x, , z]) => [x + 10, 3, z + x + 10]),
      1e-6,
    );
  });

  test('E7: one that gives no number is named and left out, and the others act', async () => {
    const scene = await model('cube');
    await scene.run(
      [
        deformer('transformDeformer', 'good', { offset: '0 1 0' }),
        item('point', 'point'),
        item('expression', 'root', { expression: 'sqrt(A)', inputA: 'point:objectPos.X' }),
        deformer('vertexOperator', 'bad', { 'offset.X': 'root:output' }),
        deformer('push', 'lost', { weightMap: 'none' }),
      ].join('\n'),
    );
    expect(scene.diagnostics().map(({ item, message }) => [item, message])).toEqual([
      ['bad', 'it gives a position that is not finite, and is left out'],
      ['lost', 'the mesh has no weight map "none"'],
    ]);
    expect(valueAt(scene, 'mesh:shape').bounds).toEqual({
      min: [-0.5, 0.5, -0.5],
      max: [0.5, 1.5, 0.5],
    });
  });
});

describe('a lattice', () => {
  test.each(['smooth', 'linear'])('that is %s passes on any affine change of its cage', (blend) =>
    expectMoves(
      'sphere',
      [
        'deformer.add lattice {mesh} d',
        `channel.value ${blend} {d:blend}`,
        deformer('transformDeformer', 'e', { turn: '0 40 0', offset: '0 1 0' }, 'mesh cage'),
      ],
      ([x, y, z]) => turned([x, y + 1, z], (40 * PI) / 180),
    ),
  );

  test('gives one point of its cage the share of its Bernstein polynomials', () =>
    expectMoves(
      'sphere',
      ['deformer.add lattice {mesh}', 'select.element 13 type:point', 'mesh.move {0 1 0}'],
      ([x, y, z]) => {
        const share = [x, y, z]
          .map((own) => own / 1.05 + 0.5)
          .reduce((product, u) => product * 2 * u * (1 - u), 1);
        return [x, y + share, z];
      },
    ));
});

test.each([8, 3000])(
  'a rod of %d segments is laid round a circle, and keeps its side',
  (segments) =>
    expectMoves(
      ['cylinder', { height: 2, segments, sides: 3, radius: 0.25 }],
      [
        item('circle', 'ring', { radius: 2 }),
        deformer('curveDeformer', 'd', { curve: 'ring:geometry', offset: 1 }),
      ],
      ([x, y, z]) => turned([2 - x, -z, 0], (y + 2) / 2),
      2e-5,
    ),
);

describe('a skin', () => {
  const LIMB = [
    item('locator', 'upper', { 'pos.Y': -1 }),
    item('locator', 'lower', { 'pos.Y': 1 }),
    'item.parent lower upper',
    'skin.bind {mesh upper}',
  ];

  test('is at rest when it is bound, with weights that add up and follow the nearest bone', async () => {
    const scene = await expectMoves(ROD, ['channel.value {3 1 0} {mesh:rot}', ...LIMB], (p) => p);
    const shape = meshAt(scene, 'mesh:shape');
    const [upper, lower] = ['upper', 'lower'].map((name) => mapOf(shape, 'weight', name).values);
    expectClose(
      [...upper].map((x, at) => x + lower[at]),
      Array(upper.length).fill(1),
      1e-6,
    );
    pointsAt(scene).forEach(
      ([, y], at) =>
        Math.abs(y) > 0.7 && expect(y < 0 ? upper[at] : lower[at]).toBeGreaterThan(0.9),
    );
  });

  test('poses as three.js does, also after saving', async () => {
    const scene = await model(['cylinder', { height: 2, segments: 500, sides: 6 }]);
    await scene.run(
      [
        ...LIMB,
        key('lower:rot.Z', 0, 0),
        key('lower:rot.Z', 1, 80),
        'channel.value {1 2 1} {upper:scl}',
      ].join('\n'),
    );
    const opened = await open((await exportScene(scene, 'rig.rigwire.zip')).bytes);
    opened.setTime(0.6);
    const rest = meshAt(opened, 'mesh:geometry');
    const [upper, lower] = ['upper', 'lower'].map((name) => mapOf(rest, 'weight', name).values);
    const geometry = new BufferGeometry()
      .setAttribute('position', new BufferAttribute(rest.points, 3))
      .setAttribute(
        'skinIndex',
        new BufferAttribute(Uint16Array.from([...upper].flatMap(() => [0, 1, 0, 0])), 4),
      )
      .setAttribute(
        'skinWeight',
        new BufferAttribute(
          Float32Array.from([...upper].flatMap((x, at) => [x, lower[at], 0, 0])),
          4,
        ),
      );
    const bones = ['upper', 'lower'].map((id) =>
      Object.assign(new Bone(), {
        matrixWorld: new Matrix4().fromArray(valueAt(opened, `${id}:worldMatrix`)),
      }),
    );
    const peer = new SkinnedMesh(geometry);
    peer.bind(
      new Skeleton(bones, [new Matrix4().makeTranslation(0, 1, 0), new Matrix4()]),
      new Matrix4(),
    );
    expectClose(
      pointsAt(opened).flat(),
      [...upper].flatMap((_, at) => peer.getVertexPosition(at, new Vector3()).toArray()),
      2e-6,
    );
  });

  test("follows a chain through a plug-in's type that gives a joint", async () => {
    defineNode({
      type: 'knuckle',
      label: 'Knuckle',
      category: 'Items',
      help: '',
      extends: locator,
      outputs: { joint: channel.joint('') },
      evaluate: () => ({ joint: null }),
    });
    const scene = await expectMoves(ROD, LIMB.with(1, item('knuckle', 'lower')), (p) => p);
    expect(mapOf(meshAt(scene, 'mesh:shape'), 'weight', 'lower')).toBeDefined();
    expect(scene.item('lower').type).toBe('knuckle');
  });

  test('scales weights up to 1, or leaves the rest with the mesh', async () => {
    const commands = [
      'mesh.weight bone 0.25 item:mesh',
      item('locator', 'bone'),
      'skin.bind {mesh bone}',
      'channel.value 4 {bone:pos.X}',
    ];
    await expectMoves('cube', commands, ([x, y, z]) => [x + 4, y, z]);
    await expectMoves(
      'cube',
      [...commands, 'channel.value 0 {mesh skin:normalize}'],
      ([x, y, z]) => [x + 1, y, z],
    );
  });
});
