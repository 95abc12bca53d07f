// What the view makes of replicas and instances, against the exact path that exports take.

import { Box3, Matrix4, Raycaster, Scene, Vector3 } from 'three';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { arrayOfSample } from '../../src/fields/elements.ts';
import { blendFrames } from '../../src/geometry/blend.ts';
import { BORN, createCloud } from '../../src/geometry/cloud.ts';
import { BATCH } from '../../src/kernel/wasm/scratch.ts';
import { drawnItemsOf } from '../../src/scene/drawables/drawn-item.ts';
import { attributeSourcesOf, colorsOfCopies } from '../../src/scene/drawables/flatten.ts';
import { flattenInstances, forEachCopy } from '../../src/scene/drawables/flatten.ts';
import { drawablesOf } from '../../src/scene/drawables/list.ts';
import { setsOf } from '../../src/scene/drawables/replicas.ts';
import { copyElements } from '../../src/shade/attributes.ts';
import { showScene } from '../../src/three.ts';
import { InstancesView } from '../../src/view/instances-view.ts';
import { replicaCard } from '../../src/view/instances/card-replicas.ts';
import { elementsOfCopies } from '../../src/view/instances/copy-elements.ts';
import { CopyMatrices } from '../../src/view/instances/copy-matrices.ts';
import { MatrixList } from '../../src/view/instances/matrix-list.ts';
import { Placer } from '../../src/view/instances/placer.ts';
import { SourceColumns } from '../../src/view/instances/source-columns.ts';
import { filter, item, key } from '../support/particles.js';
import { swarm } from '../support/replicas.js';
import { build } from '../support/scenes.js';

const BETWEEN = 0.7093;
const TWO = [{ scl: '1 2 0.5' }, { rot: '10 20 30' }];
const { leastCount } = replicaCard;
afterEach(() => {
  replicaCard.leastCount = leastCount;
  vi.restoreAllMocks();
});

const drawableOf = (scene, id = 'copies') =>
  drawablesOf(drawnItemsOf(scene.evaluation.evaluator).get(id))[0];
const meshesOf = (view, id = 'copies') => view.objectOf(id).children;
const isOnCard = (view) => meshesOf(view).every(({ material }) => material.positionNode);

async function shown(time, ...commands) {
  const scene = await build(commands.join('\n'));
  scene.setTime(time);
  return { scene, view: showScene(scene, new Scene()) };
}

/** Each mesh has the exact matrices, in their order, and its loose bounds hold its exact box. */
function expectExact(scene, view, id) {
  const meshes = meshesOf(view, id);
  const all = flattenInstances(drawableOf(scene, id));
  expect(meshes.map(({ count }) => count)).toEqual(all.map(({ count }) => count));
  all.forEach((copies, at) => {
    const mesh = meshes[at];
    let worst = 0;
    forEachCopy(copies, (exact, copy) => {
      const { elements } = mesh.getMatrixAt(copy, new Matrix4());
      worst = Math.max(worst, ...elements.map((x, part) => Math.abs(x - exact[part])));
    });
    expect(worst).toBeLessThan(2e-6);
    const box = new Box3().setFromObject(mesh);
    expect(mesh.userData.looseBox.containsBox(box)).toBe(true);
    expect(box.clone().expandByScalar(0.7).containsBox(mesh.userData.looseBox)).toBe(true);
  });
}

describe.for([
  ['the processor', Infinity],
  ['the card', 1],
])('moving replicas that %s poses', ([, least]) => {
  test.for([1, 2])(
    '%i prototypes have the exact matrices, in the same meshes and buffers',
    async (length) => {
      replicaCard.leastCount = least;
      const { scene, view } = await shown(BETWEEN, swarm(300, TWO.slice(0, length)));
      expect(isOnCard(view)).toBe(least === 1);
      const held = () =>
        meshesOf(view).flatMap((mesh) => [
          mesh,
          mesh.material,
          mesh.geometry,
          mesh.instanceMatrix.array,
        ]);
      const before = held();
      for (const time of [
        BETWEEN,
        BETWEEN + 1 / 60,
        0.8,
        0.2,
        'channel.value none {copies:align}',
      ]) {
        if (typeof time === 'number') scene.setTime(time);
        else await scene.run(time);
        expectExact(scene, view);
        expect(held().filter((each, at) => each !== before[at])).toHaveLength(0);
      }
    },
  );

  test.for([
    ['a mirrored prototype', 'channel.value -1 {box0:scl.X}', true],
    ['a negative size', 'channel.value -0.1 {copies:size}', true],
    ['both', 'channel.value -1 {box0:scl.X}\nchannel.value -0.1 {copies:size}', false],
    [
      'a heavy prototype',
      `${item('sphere', 'ball')}\nchannel.link add {ball:geometry} {box0:geometry}`,
      false,
    ],
  ])('with %s, only the mesh may be mirrored, and no instance', async ([, change, isMirrored]) => {
    replicaCard.leastCount = least;
    const { scene, view } = await shown(0.3, swarm(100), change);
    scene.setTime(BETWEEN);
    expect(isOnCard(view)).toBe(least === 1);
    const mesh = meshesOf(view).find(({ count }) => count);
    const [copies] = flattenInstances(drawableOf(scene));
    expect([mesh.count, mesh.matrix.determinant() < 0]).toEqual([copies.count, isMirrored]);
    forEachCopy(copies, (exact, copy) => {
      const { elements } = mesh.getMatrixAt(copy, new Matrix4()).premultiply(mesh.matrix);
      expect(elements).toEqual(exact.map((x) => expect.closeTo(x, 5)));
    });
    mesh.computeBoundingBox();
    expect(mesh.userData.looseBox.containsBox(mesh.boundingBox)).toBe(true);
  });

  test('a steady frame makes no drawable', async () => {
    replicaCard.leastCount = least;
    const { scene, view } = await shown(0.65, swarm(300, TWO));
    const updating = vi.spyOn(InstancesView.prototype, 'update');
    for (const time of [0.67, 0.69, BETWEEN]) scene.setTime(time);
    expectExact(scene, view);
    expect(updating).not.toHaveBeenCalled();
  });

  test('an instance of their assembly follows an action that turns its prototype', async () => {
    replicaCard.leastCount = least;
    const { scene, view } = await shown(
      0.3,
      swarm(100),
      'assembly.create {sim emitter tint growth cube box0 copies} rig',
      'item.instance rig twin',
    );
    const turning = [
      'action.create turn',
      key('twin/box0:rot.Y', 0, 0),
      key('twin/box0:rot.Y', 1, 90),
    ];
    await scene.run(turning.join('\n'));
    for (const time of [0.4, BETWEEN]) {
      scene.setTime(time);
      for (const path of ['copies', 'twin/copies'])
        expectExact(scene, view, scene.composed.find(path).id);
    }
    expect(scene.channel('twin/box0:rot.Y').get()).toBeGreaterThan(0);
  });

  test('a ray finds a replica by its number, after each move', async () => {
    replicaCard.leastCount = least;
    const { scene, view } = await shown(BETWEEN, swarm(40, [{}], { size: 0.02, pos: '5 0 0' }));
    for (const time of [BETWEEN, BETWEEN + 0.05]) {
      scene.setTime(time);
      const [{ translations }] = setsOf(drawableOf(scene));
      const above = new Vector3().fromArray(translations, 3 * 7).add(new Vector3(5, 0, 9));
      const [hit] = new Raycaster(above, new Vector3(0, 0, -1)).intersectObject(
        view.objectOf('copies'),
      );
      expect(hit.instanceId).toBe(7);
    }
  });

  test('they follow a prototype that turns, and a size that is keyed', async () => {
    replicaCard.leastCount = least;
    const keys = ['box0:rot.Y', 'copies:size'].flatMap((path) => [
      key(path, 0, 0),
      key(path, 1, 0.2),
    ]);
    const { scene, view } = await shown(0.3, swarm(100), ...keys);
    for (const time of [0.4, BETWEEN]) {
      scene.setTime(time);
      expectExact(scene, view);
    }
  });

  test('the budget counts the prototypes that they show, and not the mean one', async () => {
    replicaCard.leastCount = least;
    const prototypes = [{}, { geometry: 'ball:geometry' }];
    const commands = [item('sphere', 'ball', { sides: 12, rings: 8 }), swarm(1000, prototypes)];
    const { scene, view } = await shown(
      BETWEEN,
      ...commands,
      filter('particleOperator', 'pick', { prototype: 2 }),
    );
    const count = scene.channel('sim:count').get();
    view.limits = { points: Infinity, triangles: 12 * count };
    view.invalidate();
    expect(meshesOf(view).map((mesh) => mesh.count)).toEqual([count, 0]);

    await scene.run('channel.value 1 {pick:prototype}');
    const [, balls] = meshesOf(view);
    expect(isOnCard(view)).toBe(least === 1);
    expect(balls.count * balls.geometry.index.count).toBeLessThan(1.1 * 36 * count);
    expect(balls.count).toBeGreaterThan(10);
    expect(view.entries.get('copies').omitted).toBe(count - balls.count);
  });
});

describe('the card', () => {
  test.for([
    ['poses', []],
    ['deforms', [item('twist', 'wring'), 'channel.link add {wring:deformer} {box0:deformers}']],
  ])('leaves what it %s to the processor, once another material draws that', async ([, more]) => {
    replicaCard.leastCount = 1;
    const keys = more.length ? [key('wring:angle', 0, 0), key('wring:angle', 1, 90)] : [];
    const { scene, view } = await shown(BETWEEN, swarm(100), ...more, ...keys);
    const isOrdinaryAfter = async (other) => {
      const [mesh] = meshesOf(view);
      mesh.onAfterRender({}, null, null, mesh.geometry, other ?? mesh.material);
      await Promise.resolve();
      return !meshesOf(view)[0].customDepthMaterial;
    };
    expect(await isOrdinaryAfter()).toBe(false);
    expect(await isOrdinaryAfter({ isShadowPassMaterial: true })).toBe(false);
    expect(await isOrdinaryAfter({})).toBe(true);
    scene.setTime(0.8);
    expect(await isOrdinaryAfter()).toBe(true);
    expectExact(scene, view);
  });

  test('leaves replicas to the processor if it cannot draw into floats', async () => {
    replicaCard.leastCount = 1;
    const { scene, view } = await shown(BETWEEN, swarm(100));
    for (const hasFloats of [true, false]) {
      const renderer = { backend: { extensions: { has: () => hasFloats } } };
      meshesOf(view)[0].onBeforeRender(renderer, null, {});
      await Promise.resolve();
      expect(isOnCard(view)).toBe(hasFloats);
    }
    expectExact(scene, view);
  });

  test('takes over in playback, once there are enough replicas', async () => {
    replicaCard.leastCount = 50;
    const { scene, view } = await shown(0.1, swarm(200));
    const sides = [0.2, 0.3].map((time) => {
      scene.setTime(time);
      expectExact(scene, view);
      return isOnCard(view);
    });
    expect(sides).toEqual([false, true]);
  });

  test('spares the processor every matrix until one is read', async () => {
    const { scene, view } = await shown(
      0.01,
      swarm(0),
      `channel.value ${leastCount} {emitter:burst}`,
    );
    const placing = vi.spyOn(Placer.prototype, 'placeReplicas');
    scene.setTime(0.03);
    const [mesh] = meshesOf(view);
    mesh.computeBoundingSphere();
    expect([mesh.count, placing.mock.calls.length]).toEqual([leastCount, 0]);
    for (const copy of [0, 1]) mesh.getMatrixAt(copy, new Matrix4());
    expect(placing).toHaveBeenCalledTimes(1);
  });

  test.for([
    ['mirrored particles', filter('particleOperator', 'flip', { size: -1 })],
    [
      'a deformed prototype',
      `${item('twist', 'wring')}\nchannel.link add {wring:deformer} {box0:deformers}`,
    ],
  ])('leaves replicas with %s to the processor, until that is undone', async ([, change]) => {
    replicaCard.leastCount = 1;
    const { scene, view } = await shown(BETWEEN, swarm(100));
    await scene.run(change);
    expect(isOnCard(view)).toBe(false);
    expect(meshesOf(view).reduce((sum, { count }) => sum + count, 0)).toBe(
      scene.channel('sim:count').get(),
    );
    await scene.run('app.undo');
    expect(isOnCard(view)).toBe(true);
    expectExact(scene, view);
  });
});

test('replicas that come to be mirrored in playback get a draw call', async () => {
  const flip = [
    filter('particleOperator', 'flip'),
    key('flip:size', 0.3, 1),
    key('flip:size', 0.4, -1),
  ];
  const { scene, view } = await shown(0.2, swarm(100), ...flip);
  for (const time of [0.25, 0.5, 0.2]) {
    scene.setTime(time);
    const drawn = meshesOf(view).filter(({ count }) => count);
    expect(drawn.map(({ count, matrix }) => [count, matrix.determinant()])).toEqual([
      [scene.channel('sim:count').get(), time > 0.4 ? -1 : 1],
    ]);
  }
});

test('between two frames, an age and a carried attribute are found without blending the rest', () => {
  const frameAt = (time, ids) => {
    const frame = {
      ...createCloud(3, { [BORN]: '' }),
      time,
      ids: Uint32Array.from(ids),
      ageMax: 0,
    };
    frame.columns.get(BORN).set(ids.map((id) => id / 4));
    const values = Float32Array.from(ids.flatMap((id) => [0, 10 * id + time, 0]));
    return { ...frame, attributes: [{ kind: 'vector', name: 'mark', domain: 'point', values }] };
  };
  const cloud = blendFrames(frameAt(1, [1, 2, 3]), frameAt(2, [1, 3, 5]), 1.5);
  const blending = vi.spyOn(cloud, 'columns', 'get');
  const columns = new SourceColumns();
  const read = (sample) => [
    ...arrayOfSample({ count: 3, column: () => columns.column(cloud, sample) }, sample),
  ];
  expect(read('attribute:age.X')).toEqual([1.25, 0.75, 0.25]);
  expect(read('attribute:mark.Y')).toEqual([11, 31, 0]);
  expect(blending).not.toHaveBeenCalled();
});

test('nested, mirrored copies have the attributes and the tints of their particles', async () => {
  const scene = await build(
    [
      swarm(40, TWO),
      item('particleSim', 'seeds'),
      filter('radialEmitter', 'sower', { rate: 0, burst: 5, color: '0.5 0.25 1' }, 'seeds'),
      item('particle', 'seed'),
      filter('particleOperator', 'flip', { size: 'seed:vel.X', mass: 'seed:vel.Y' }, 'seeds'),
      item('replicator', 'outer', { particles: 'seeds:particles', prototypes: 'copies:item' }),
    ].join('\n'),
  );
  scene.setTime(BETWEEN);
  const drawable = drawableOf(scene, 'outer');
  const exact = flattenInstances(drawable);
  flattenInstances(drawable, (each) => new Placer().place(each, 1)).forEach(({ levels }, at) => {
    const expected = copyElements(
      exact[at].count,
      attributeSourcesOf(exact[at]),
      colorsOfCopies(exact[at]),
    );
    const matrices = new CopyMatrices();
    matrices.update(levels);
    expect(matrices.sides.map(({ count }) => count > 0)).toEqual([true, true]);
    for (const side of matrices.sides)
      for (const sample of [
        'tint:R',
        'tint:G',
        'id',
        'age',
        'life',
        'size',
        'attribute:mass.X',
        'attribute:vel.Z',
      ]) {
        const all = arrayOfSample(expected, sample);
        const own = Array.from(side.indexes.subarray(0, side.count), (copy) => all[copy]);
        expect(
          [...arrayOfSample(elementsOfCopies(levels, side.count, side), sample)],
          sample,
        ).toEqual(own);
      }
  });
});

test('replicas between two steps are right past the first batch', async () => {
  replicaCard.leastCount = Infinity;
  const { scene, view } = await shown(
    0.01,
    swarm(0),
    `channel.value ${BATCH + 50} {emitter:burst}`,
  );
  const { columns } = drawableOf(scene).item.read('particles').cloud();
  const [mesh] = meshesOf(view);
  for (const at of [0, BATCH - 1, BATCH, BATCH + 49])
    expect(mesh.getMatrixAt(at, new Matrix4()).elements[13]).toBe(columns.get('pos.Y')[at]);
});

test.for([
  [2, BATCH + 3],
  [BATCH / 2 + 3, 3],
])('%i matrices times %i come in the order of nested loops', ([outer, inner]) => {
  const row = (count, axis) => {
    const array = new Float32Array(16 * count);
    const matrix = new Matrix4();
    for (let at = 0; at < count; at++) matrix.toArray(array, 16 * at)[16 * at + 12 + axis] = at;
    return { count, array };
  };
  const product = new MatrixList();
  product.multiply(row(outer, 0), row(inner, 1));
  const isWrong = (at) => product.array[16 * at + 12] * inner + product.array[16 * at + 13] !== at;
  expect(product.count).toBe(outer * inner);
  expect([...Array(product.count).keys()].filter(isWrong)).toEqual([]);
});
