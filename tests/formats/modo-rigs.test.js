// Transforms, channels, keys, wires and modifiers, in files that the tests write.

import { Euler, Matrix4, Quaternion, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { TABLE } from '../../src/formats/modo/table.ts';
import { rulesOf } from '../../src/formats/modo/translation.ts';
import { requirePort, requireType } from '../../src/kit/registry.ts';
import { sourceAmong } from '../../src/scene/files/source.ts';
import { int, modoFile, openModo, s0, sub, u4 } from '../support/modo.js';
import { build, bytesOf, expectClose, open, textOf, valueAt } from '../support/scenes.js';

const F32 = 1e-6;
const move = (...xyz) => new Matrix4().makeTranslation(...xyz);
const size = (...xyz) => new Matrix4().makeScale(...xyz);
/** three.js names an order backwards. */
const turn = (xyz, order = 'ZXY') =>
  new Matrix4().makeRotationFromEuler(new Euler(...xyz, [...order].reverse().join('')));
const product = (...all) => all.reduce((earlier, next) => next.clone().multiply(earlier));
const placeOf = (scene, id) => scene.get(`${id}:worldMatrix`).slice(12, 15);
const entry = (type, channel, xyz, rank, values) => ({
  type,
  values: { ...Object.fromEntries(xyz.map((x, at) => [`${channel}.${'XYZ'[at]}`, x])), ...values },
  links: [['xfrmCore', 'a', rank]],
});

describe('transform stacks', () => {
  const own = { scl: [2, 3, 4], rot: [0.5, -0.25, 1], pos: [1, 2, 3] };
  const [S, R, T] = [size(...own.scl), turn(own.rot), move(...own.pos)];

  test.each([5, 15, 25, 35])('any further entry acts at its rank, %i', async (rank) => {
    const extras = [
      [entry('translation', 'pos', [0.5, -1, 2], rank), move(0.5, -1, 2)],
      [entry('rotation', 'rot', [1, 2, 0.5], rank, { order: 'yzx' }), turn([1, 2, 0.5], 'YZX')],
      [entry('scale', 'scl', [0.5, 2, -1], rank), size(0.5, 2, -1)],
    ];
    for (const [extra, matrix] of extras) {
      const expected = product(...[S, R, T].toSpliced(Math.floor(rank / 10), 0, matrix));
      const items = { a: { type: 'locator', ...own }, extra, k: { type: 'cmMathBasic' } };
      const [part] = Object.keys(extra.values);
      for (const wires of [[], [`extra:${part} > k:input1`]]) {
        const scene = await openModo({ items, wires });
        expectClose(scene.get('a:worldMatrix'), expected.elements, F32, extra.type);
      }
    }
  });

  test('the usual stack and its zeroing entries leave the core values on the locator', async () => {
    const scene = await openModo({
      items: {
        up: { type: 'groupLocator', pos: [0, 5, 0] },
        a: { type: 'locator', ...own, links: [['parent', 'up']] },
        turned: entry('rotation', 'rot', [0, 1, 0], 25, { type: '21' }),
        moved: entry('translation', 'pos', [1, 0, 0], 35, { type: '21' }),
      },
    });
    expectClose(
      ['scl', 'rot', 'pos'].flatMap((path) => scene.get(`a:${path}`)),
      Object.values(own).flat(),
    );
    const world = product(S, R, turn([0, 1, 0]), T, move(1, 5, 0));
    expectClose(scene.get('a:worldMatrix'), world.elements, F32);
  });

  test('a pivot and its compensation turn an item about a point', async () => {
    const scene = await openModo({
      items: {
        a: { type: 'locator', rot: [0, 0, Math.PI] },
        back: { ...entry('translation', 'pos', [], 1), name: 'Pivot Position Compensation' },
        pivot: { ...entry('translation', 'pos', [1, 0, 0], 25), name: 'Pivot Position' },
      },
    });
    expectClose(placeOf(scene, 'a'), [2, 0, 0], F32);
  });

  test('a scale that is not inherited does not move the child either', async () => {
    const scene = await openModo({
      items: {
        up: { type: 'locator', ...own },
        a: {
          type: 'locator',
          pos: [0, 1, 0],
          values: { inheritScl: int(0) },
          links: [['parent', 'up']],
        },
      },
    });
    expectClose(scene.get('a:worldMatrix'), product(move(0, 1, 0), R, T).elements, F32);
  });

  test("an entry's matrix can be read and driven", async () => {
    const scene = await openModo({
      items: {
        a: { type: 'locator', ...own },
        b: { type: 'locator', rot: [9, 9, 9], pos: [0, 1, 0] },
      },
      wires: ['a.rot:matrix > b.rot:matrix'],
    });
    expectClose(scene.get('b:worldMatrix'), product(R, move(0, 1, 0)).elements, F32);
  });
});

describe('layers and keys', () => {
  const items = { a: { type: 'locator', pos: [1, 2, 3] } };
  const curve = async (keys, ends) => {
    const scene = await openModo({
      items,
      actions: { scene: { 'a.pos:pos.X': { keys, ...ends } } },
    });
    return (...times) => times.map((time) => valueAt(scene, 'a:pos.X', time));
  };

  test('setup, scene, the active action and edits each lie over the one before', async () => {
    const scene = await openModo({
      items: { ...items, scene: { type: 'scene', values: { sceneS: 1, sceneE: 9, fps: 30 } } },
      actions: {
        setup: { 'a.pos:pos.X': 4, 'a.pos:pos.Y': 5 },
        scene: { 'a.pos:pos.X': 0, 'a.pos:pos.Y': 6 },
        Walk: { 'a.pos:pos.Y': 7, 'a.pos:pos.Z': 8 },
        Run: { 'a.pos:pos.Y': -7 },
        edit: { 'a.pos:pos.Z': 9 },
      },
      active: 'Walk',
    });
    expect(scene.range).toEqual({ start: 1, end: 9, fps: 30 });
    expect(scene.get('a:pos')).toEqual([0, 7, 9]);
    await scene.run('channel.value 1 {Run:active}');
    expect(scene.get('a:pos')).toEqual([0, -7, 9]);
    await scene.run('action.setup 1');
    expect(scene.get('a:pos')).toEqual([4, 5, 3]);
  });

  test('slopes and weights give the Bézier curve that they describe', async () => {
    const at = await curve([
      { time: 0, value: 0, slope: 3, reach: 1.5 },
      { time: 2, value: 1, slope: -1, reach: 0.25 },
    ]);
    const bezier = (u, [a, b, c, d]) =>
      (1 - u) ** 3 * a + 3 * u * (1 - u) ** 2 * b + 3 * u * u * (1 - u) * c + u ** 3 * d;
    for (const u of [0.2, 0.5, 0.9])
      expectClose(at(bezier(u, [0, 1.5, 1.75, 2])), bezier(u, [0, 4.5, 1.25, 1]), F32);
  });

  test('stepped and broken keys hold, bend and jump', async () => {
    const at = await curve([
      { time: 0, value: 0, type: 32 },
      { time: 1, value: 4, slope: 9, out: { breaks: 2, slope: 1 } },
      { time: 2, value: 5, slope: 1, out: { breaks: 1, value: 10 } },
      { time: 3, value: 11, slope: 1 },
    ]);
    expectClose(at(0.9, 1.5, 1.9, 2, 2.5), [0, 4.5, 4.9, 10, 10.5], 1e-4);
  });

  test.each([0, 2, 1.25, 1.75, 2.25, 2.25, 2, 1.75, 2.25].map((value, end) => [end, value]))(
    'end behaviour %i',
    async (end, value) => {
      const keys = [0, 1].map((time) => ({ time, value: 1 + time, slope: 1 }));
      expectClose((await curve(keys, { after: end }))(1.25), value);
      expectClose((await curve(keys, { before: end }))(-0.25), end ? 3 - value : 0);
    },
  );

  test('a gradient is the curve of a relationship', async () => {
    const keys = [0, 2].map((time) => ({ time, value: 5 * time, slope: 5 }));
    const scene = await openModo({
      items: { r: { type: 'cmChannelRelation', values: { input: 0.5 } } },
      actions: { setup: { 'r:value': { keys, isGradient: true } } },
    });
    expectClose(valueAt(scene, 'r:output', 1), 2.5);
  });
});

describe('channels and wires', () => {
  test('user channels keep their types, defaults, options and names', async () => {
    const user = [
      { name: 'reach', type: 'distance', initial: 2 },
      { name: 'tint', type: 'color1', mode: 4, initial: 1 },
      { name: 'aim', type: 'angle', mode: 2 },
      { name: 'mode', type: 'integer', hints: { '#Mode': 0, fk: 0, ik: 1 } },
      { name: 'pos', type: 'boolean' },
      { name: 'a.b:c', type: 'string' },
      { name: '__proto__', type: 'float', initial: 7 },
    ];
    const values = { 'tint.G': 0.5, 'aim.Y': 1, mode: 'ik', pos: '1', 'a.b:c': 'text' };
    const scene = await openModo({
      items: { a: { type: 'locator', name: '__proto__', user, values } },
    });
    const reopened = await open(bytesOf(await textOf(scene)));
    const paths = ['reach', 'tint', 'tint_A', 'aim', 'mode', 'pos_2', 'a_b_c', '__proto__'];
    expect(paths.map((path) => valueAt(reopened, `__proto__:${path}`))).toEqual([
      ...[2, [1, 0.5, 1], 1, [0, 1, 0], 'ik', true, 'text', 7],
    ]);
  });

  test('a user channel keeps its label and limits, which bind only the editor', async () => {
    const user = [
      { name: 'k', type: 'float', hints: { '#Knee bend': 0, '%min': -5000, '%max': 20_000 } },
      { name: 'bank', type: 'angle', hints: { '%maxDegrees': 900_000 } },
    ];
    const scene = await openModo({ items: { a: { type: 'locator', user, values: { k: 3 } } } });
    const reopened = await open(bytesOf(await textOf(scene)));
    const specOf = (path) => requirePort(reopened.store.find('a'), path).spec;
    expect(specOf('k')).toMatchObject({ label: 'Knee bend', softRange: [-0.5, 2] });
    expect(specOf('bank').softRange).toEqual([-Infinity, Math.PI / 2]);
    expect(valueAt(reopened, 'a:k')).toBe(3);
  });

  test.each([
    [1, [0x42, 0xe4, 0x72, 0x80], 'Bär€'],
    [2, [0xe9, 0xaa, 0xa8, 0xf0, 0x9f, 0xa6, 0xb4], '骨🦴'],
    [3, [0x8d, 0x9c, 0x95, 0x5c], '骨表'],
    [4, [0xb9, 0xfc], '骨'],
    [5, [0xbb, 0xc0], '뼈'],
    [6, [0xb9, 0xc7], '骨'],
    [7, [0xb0, 0xa9], '骨'],
  ])('a name in encoding %i survives', async (encoding, name, text) => {
    const scene = await openModo({ encoding, items: { a: { type: 'locator', name } } });
    expect(scene.items().map((item) => item.name)).toEqual([text]);
  });

  test('an angle is degrees to other numbers, and radians to other angles', async () => {
    const scene = await openModo({
      items: {
        a: { type: 'locator', rot: [Math.PI / 6, 0, 0] },
        b: { type: 'locator', rot: [0, 0, 0] },
        sum: { type: 'cmMathBasic', values: { operation: 'add', input2: 30 } },
        cos: { type: 'cmMathTrig', values: { operation: 'cos' } },
      },
      wires: [
        'a.rot:rot.X > sum:input1',
        'sum:output > b.rot:rot.Y',
        'sum:output > cos:input',
        'a.rot:rot.X > b.rot:rot.Z',
      ],
    });
    expectClose(scene.get('sum:output'), 60, F32);
    expectClose(
      [...scene.get('b:rot'), scene.get('cos:output')],
      [0, Math.PI / 3, Math.PI / 6, 0.5],
      F32,
    );
  });

  test('a modifier that reads the channel which it drives is no loop', async () => {
    const scene = await openModo({
      items: {
        a: { type: 'locator', pos: [3, 0, 0], scl: [5, 1, 1] },
        limit: { type: 'cmClamp' },
        most: { type: 'cmClamp', values: { max: 2 } },
        copy: { type: 'cmMathBasic' },
      },
      wires: [
        ...['a.pos:pos.X > limit:input', 'limit:output > a.pos:pos.X', 'a.pos:pos.X > copy:input1'],
        ...['a.scl:scl.X > most:input', 'most:output > a.scl:scl.X'],
      ],
    });
    expect(scene.diagnostics()).toEqual([]);
    expect([placeOf(scene, 'a')[0], scene.get('copy:output'), scene.get('a:scl.X')]).toEqual([
      1, 1, 2,
    ]);
    await scene.run('channel.value 0.25 {a:pos.X}');
    expect(placeOf(scene, 'a')[0]).toBe(0.25);
  });

  test('visibility reaches children only as allOff, and on overrules it', async () => {
    const under = (parent, visible) => ({
      type: 'mesh',
      values: { visible },
      links: [['parent', parent]],
    });
    const items = {
      ...{ off: under('', 'off'), a: under('off', 'default'), all: under('a', 'allOff') },
      ...{ b: under('all', 'default'), on: under('all', 'on'), c: under('on', 'default') },
    };
    const scene = await openModo({ items });
    expect(Object.keys(items).filter((id) => scene.get(`${id}:worldVisible`))).toEqual(['a', 'on']);
  });
});

describe('constraints', () => {
  const at = (...pos) => ({ type: 'locator', pos });

  test("a direction constraint reads its own item's position, and aims the axis", async () => {
    const scene = await openModo({
      items: {
        a: at(1, 0, 0),
        b: at(1, 3, 4),
        aim: { type: 'cmDirectionConstraint', values: { axis: 'x', axisNeg: int(1) } },
        join: { type: 'cmMatrixCompose' },
      },
      wires: [
        'a:wposMatrix > aim:matrixInput',
        'b:wposMatrix > aim:matrixInput1',
        'aim:matrixOutput > a:wrotMatrix',
        'aim:matrixOutput > join:matrixInput',
      ],
    });
    expect(scene.diagnostics()).toEqual([]);
    expectClose(scene.get('a:worldMatrix').slice(0, 3), [0, -0.6, -0.8]);
    expectClose(scene.get('join:output'), [...scene.get('a:worldMatrix').slice(0, 12), 0, 0, 0, 1]);
  });

  test('targets count by their weights, and an effect fades from the free place', async () => {
    const user = ['b', 'c'].map((name, at) => ({
      name: `weight.${name}`,
      type: 'percent',
      initial: 1 + 2 * at,
    }));
    const scene = await openModo({
      items: {
        ...{ a: at(0, 0, 8), b: at(4, 0, 0), c: at(0, 4, 0) },
        mean: { type: 'cmTransformConstraint', values: { operation: 'pos' }, user },
        fade: { type: 'ceMatrix', values: { 'opacity.Z': 0.25 } },
      },
      wires: [
        'b:wposMatrix > mean:matrixInput',
        'c:wposMatrix > mean:matrixInput',
        'mean:matrixOutput > fade:input',
        'fade:output > a:wposMatrix',
      ],
    });
    expectClose(placeOf(scene, 'a'), [1, 3, 6]);
  });

  test('a dynamic parent counts from 1, and its offset turns X first', async () => {
    const keys = [0, 1, 2].map((time) => ({ time, value: int(time) }));
    const scene = await openModo({
      items: {
        ...{ a: at(0, 1, 2), b: at(10, 0, 0), c: at(20, 0, 0) },
        carry: { type: 'cmDynamicParent', values: { 'offsetRot.X': 1, 'offsetRot.Z': 2 } },
      },
      wires: [
        'b:worldMatrix > carry:matrixInput',
        'c:worldMatrix > carry:matrixInput',
        'carry:matrixOutput > a:parentMatrix',
      ],
      actions: { scene: { 'carry:parent': { keys } } },
    });
    for (const time of [0, 1.5, 2]) {
      const world = product(
        move(0, 1, 2),
        turn([1, 0, 2], 'XYZ'),
        move(10 * Math.floor(time), 0, 0),
      );
      expectClose(valueAt(scene, 'a:worldMatrix', time), world.elements);
    }
  });

  test('an item influence moves an item by its falloff, and not at rest', async () => {
    const scene = await openModo({
      items: {
        a: at(0, 1, 0),
        hand: { type: 'locator', pos: [3, 0, 0], rot: [0, 1, 0], links: [['deformers', 'pull']] },
        fade: { type: 'falloff.linear', values: { range: 4 }, links: [['deformers', 'pull']] },
        pull: { type: 'itemInfluence', links: [['deformers', 'a']] },
      },
    });
    expectClose(scene.get('a:worldMatrix'), move(0, 1, 0).elements);
    await scene.run('channel.value 8 {hand:pos.Z}');
    expectClose(placeOf(scene, 'a'), [0, 1, 6]);
    expectClose(
      new Quaternion().setFromRotationMatrix(new Matrix4().fromArray(scene.get('a:worldMatrix'))).w,
      1,
    );
  });
});

describe('assemblies', () => {
  const shown = (NPOS) => ({ type: 'schmNode', tags: { NPOS }, links: [['schmItem', 'twice']] });
  const preset = {
    kind: 'LXPR',
    items: {
      twice: {
        type: 'group',
        tags: { GTYP: 'assembly' },
        user: ['in', 'out'].map((name) => ({ name, type: 'float' })),
        links: [
          ['itemGroups', 'mul'],
          ['itemGroups', 'add'],
        ],
      },
      mul: {
        type: 'cmMathBasic',
        values: { operation: 'mul', input2: 2 },
        links: [['schmItem', 'n1']],
      },
      add: { type: 'cmMathBasic', links: [['schmItem', 'n2']] },
      loose: { type: 'cmMathBasic', links: [['schmItem', 'n3']] },
      ...{ n1: shown('x=-40.0 y=0.0'), n2: shown('x=40.0 y=0.0'), n3: shown('x=41.0 y=1.0') },
    },
    wires: ['twice:in > mul:input1', 'mul:output > add:input1', 'add:output > twice:out'],
  };

  test('a preset joins a scene as one assembly, twice over, and is undone', async () => {
    const scene = await build();
    const files = new Map([['TWICE.LXP', modoFile(preset)]]);
    const run = () =>
      scene.perform('scene.import TWICE.LXP', { open: async (name) => sourceAmong(name, files) });
    await run();
    await run();
    await scene.run('channel.value 4 {twice:in}\nchannel.link add {twice:out} {twice_2:in}');
    expect(valueAt(scene, 'twice_2:out')).toBe(16);
    const { items } = JSON.parse(await textOf(scene));
    expect(items.filter(({ assembly }) => !assembly).map(({ id }) => id)).toEqual([
      'twice',
      'twice_2',
    ]);
    expect(items[0].channels.map(({ output }) => !!output)).toEqual([false, true]);
    for (let step = 0; step < 3; step++) await scene.run('app.undo');
    expect(scene.items()).toHaveLength(4);
  });

  test('nodes keep their order, and neither overlap nor stand far apart', async () => {
    const { items } = JSON.parse(await textOf(await openModo(preset)));
    const [mul, add, loose] = items.slice(1).map(({ position }) => position);
    expect(mul[1]).toBe(add[1]);
    expect(add[0] - mul[0]).toSatisfy((gap) => gap > 208 && gap < 2 * 208);
    expect(loose[1] - add[1]).toBeGreaterThan(28 + 4 * 22);
  });

  test('a preset of loose items gets an assembly', async () => {
    const scene = await openModo({ kind: 'LXPR', items: { a: { type: 'locator' } } });
    const { items } = JSON.parse(await textOf(scene));
    expect(items.find(({ id }) => id === items[0].assembly).type).toBe('assembly');
  });
});

describe('what has no counterpart', () => {
  const description = {
    items: {
      module: { type: 'rs.module', pos: [1, 0, 0], values: { rsName: 'Leg', rsTurn: 0.5 } },
      a: {
        type: 'locator',
        pos: [0, 2, 0],
        rot: [0, 0, 0],
        links: [['parent', 'module']],
        values: { dissolve: 0.5 },
      },
      odd: { type: 'vendor.filter', values: { strength: 3 } },
      sum: { type: 'cmMathBasic', values: { input1: 6 } },
      b: { type: 'locator', pos: [0, 0, 0], extra: sub('XREF', u4(0), s0('other.lxo'), s0('b')) },
      c: { type: 'locator', links: [['parent', 'gone']] },
    },
    wires: [
      ...[
        'module:rsTurn > a.rot:rot.Y',
        'sum:output > odd:input',
        'odd:output > b.pos:pos.X',
        'sum:output > gone:input',
      ],
      ...['a:worldMatrix > odd:matrixInput', 'odd:matrixOutput > c:wposMatrix'],
    ],
  };

  test('a placeholder keeps its channels and wires, and passes on values and transforms', async () => {
    const scene = await open(bytesOf(await textOf(await openModo(description))));
    const get = (address) => valueAt(scene, address);
    expect(scene.diagnostics()).toEqual([]);
    expect(['module:rsName', 'odd:strength', 'a:rot.Y', 'b:pos.X'].map(get)).toEqual([
      'Leg',
      3,
      0.5,
      6,
    ]);
    expect(new Vector3().fromArray(get('c:worldMatrix'), 12).toArray()).toEqual([1, 2, 0]);
    expect(await scene.run('item.tag {stands for} ? item:odd')).toBe('vendor.filter');
  });

  test('the report names each, and a link to a missing item is a warning', async () => {
    const { warnings } = await openModo(description);
    expect(warnings).toHaveLength(3);
    expect(warnings[0]).toMatch(/wires lead to items that are not in the file: sum:output$/);
    expect(warnings[1]).toMatch(/links lead to items that are not in the file: c \(parent\)$/);
    expect(warnings[2]).toMatch(
      /of 10 items with 6 wires, 7 came over exactly, 1 approximately and 2 not/,
    );
    expect(warnings[2]).toMatch(/Exactly\n +3 translation, 2 locator, 1 cmMathBasic, 1 rotation\n/);
    expect(warnings[2]).toMatch(/vendor.filter is a placeholder: odd\n[^]*locator: dissolve/);
    expect(warnings[2]).toMatch(/referenced item .*: b\n/);
  });
});

describe("Modo's names", () => {
  test('each rule of the table leads to a channel that exists', () => {
    for (const [name, mapping] of Object.entries(TABLE)) {
      expect(requireType(mapping.type).type).toBe(mapping.type);
      for (const { to } of rulesOf(mapping).byChannel.values()) {
        const [path, helper] = to.split(':').reverse();
        const { ports } = requireType(helper ? mapping.helpers[helper].type : mapping.type).layout;
        expect(ports.has(path), `${name} ${to}`).toBe(true);
      }
    }
  });

  test('they make nodes, with an operation if one is given', async () => {
    const scene = await build(`item.create cmMeasureDistance gap
item.create CMTRANSFORMCONSTRAINT:rot turn
item.create noise wobble
channelModifier.create cmMathBasic:mul
item.channel input1 6
item.channel input2 7`);
    expect(scene.items().map(({ type }) => type)).toEqual([
      'measureDistance',
      'rotationConstraint',
      'noise',
      'math',
    ]);
    expect(valueAt(scene, 'math:output')).toBe(42);
    await expect(scene.run('channelModifier.create cmMathBasic:fold')).rejects.toThrow(/fold/);
    await expect(scene.run('item.create cmClamp:add')).rejects.toThrow(/has no operation/);
    expect(scene.items()).toHaveLength(4);
  });
});
