import fc from 'fast-check';
import { expect, test } from 'vitest';
import { kernelOf, onSimd } from '../support/back-ends.js';
import { burst, filter, item, particlesAt, simulation } from '../support/particles.js';
import { build, bytesOf, expectClose, open, openItems, textOf } from '../support/scenes.js';

const [A, B, C] = [2, 3, -0.5];
const sceneOf = (expression) =>
  openItems([
    { id: 'f', type: 'expression', values: { expression, inputA: A, inputB: B, inputC: C } },
  ]);

test.each([
  ['A + B * C', A + B * C],
  ['A - B - C', A - B - C],
  ['A / B / C', A / B / C],
  ['-A^2', -4],
  ['A^B^2', 512],
  ['A^-1 * 4', 2],
  ['7 % -B + .5e1 + 1.', 7],
  ['1 / D', 0],
  ['A < B == 1', 1],
  ['0 && 1 || C', 1],
  ['!D + !C', 1],
  ['A > B ? 1 : A >= 2 ? 10 : 100', 10],
  ['C ? D ? 1 : 2 : 3', 2],
  ['Max(a, b, 2.5) + SIN(pi / 2)\n+ hypot(B, 4)', 9],
  ['smoothstep(0, 8, A) + step(A, 2)', 1 + 5 / 32],
  ['shl(1, 31) + shr(-5, 1) + popcount(-1) + clz(0) + ctz(0)', -(2 ** 31) - 3 + 96],
  ['sinh(1e-9) * 1e9 + atanh(0.02)', 1 + Math.atanh(0.02)],
  ['  ', 0],
])('%j', async (expression, expected) => {
  const scene = await sceneOf(expression);
  expectClose(scene.channel('f:output').get(), expected);
  expect(scene.diagnostics()).toEqual([]);
});

test('without brackets, arithmetic groups as a tree with the usual precedence does', async () => {
  const LEVELS = { '+': 1, '-': 1, '*': 2, '/': 2 };
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom('A', 'B', 'C'),
      fc.tuple(fc.constantFrom(...Object.keys(LEVELS)), tie('tree'), tie('tree')),
    ),
  }));
  const print = (node, least = 0) => {
    if (!Array.isArray(node)) return node;
    const level = LEVELS[node[0]];
    const text = `${print(node[1], level)} ${node[0]} ${print(node[2], level + 1)}`;
    return level < least ? `(${text})` : text;
  };
  const valueOf = (node) => {
    if (!Array.isArray(node)) return { A, B, C }[node];
    const [a, b] = node.slice(1).map(valueOf);
    return { '+': a + b, '-': a - b, '*': a * b, '/': b ? a / b : 0 }[node[0]];
  };
  for (const node of fc.sample(tree, { seed: 3, numRuns: 80 })) {
    expectClose(
      (await sceneOf(print(node))).channel('f:output').get(),
      valueOf(node),
      1e-12,
      print(node),
    );
  }
});

test.each([
  ['A + * B', /^column 5: expected a number.*found "\*"/],
  ['(A + B', /^column 7: expected "\)", and found the end/],
  ['A B', /^column 3: expected an operator/],
  ['A = 1', /^column 3: /],
  ['2 * sqr(A)', /^column 5: there is no function "sqr"; did you mean s/],
  ['1 + pow(A)', /^column 5: pow takes 2 arguments, and has 1/],
  ['A + constructor', /^column 5: "constructor" has no value/],
  ['__proto__(1)', /^column 1: there is no function/],
  ['A ? B', /^column 6: expected ":"/],
  ['('.repeat(500), /nests more than 100/],
  ['A+'.repeat(3000), /the limit is 4000/],
])('bad formula %# is reported, and gives 0', async (expression, message) => {
  const scene = await sceneOf(expression);
  expect(scene.diagnostics()).toEqual([
    {
      severity: 'error',
      item: 'f',
      channel: 'expression',
      message: expect.stringMatching(message),
    },
  ]);
  expect(scene.channel('f:output').get()).toBe(0);
});

test('its text is edited, undone and saved, and its numbers compile nothing', async () => {
  const scene = await sceneOf('A');
  const output = scene.channel('f:output');
  await scene.run('channel.value {A * B} channel:{f:expression}');
  expect(output.get()).toBe(6);
  const { compilations } = scene.evaluation;
  await scene.run('channel.value 5 channel:{f:inputB}');
  expect([output.get(), scene.evaluation.compilations]).toEqual([10, compilations]);
  expect((await open(bytesOf(await textOf(scene)))).channel('f:output').get()).toBe(10);
  await scene.run('app.undo\napp.undo');
  expect(output.get()).toBe(2);
  await expect(
    scene.run('item.create stringCompose s\nchannel.link add {s:output} {f:expression}'),
  ).rejects.toThrow(/can only be typed/);
  expect(() => scene.channel('f:expression').set('B')).toThrow(/compiled/);
});

test('it and ordered inputs run for each particle, and a new text is a new simulation', async () => {
  const scene = await simulation(
    {},
    burst(9),
    item('particle', 'p'),
    item('expression', 'f', { expression: 'if(A % 2, A^2, -A)', inputA: 'p:id' }),
    item('mathMulti', 'sum', { inputs: 'f:output' }),
    'channel.link add {p:age} {sum:inputs}',
    filter('particleOperator', 'operator', { size: 'sum:output' }),
  );
  const sizes = () => particlesAt(scene, 0.5).map(({ size }) => size);
  expectClose(
    sizes(),
    [0, 1, -2, 9, -4, 25, -6, 49, -8].map((x) => x + 0.5),
    1e-5,
  );
  expect(scene.diagnostics()).toEqual([]);
  await scene.run('channel.value A channel:{f:expression}');
  expectClose(sizes().slice(2, 4), [2.5, 3.5], 1e-5);
});

test('the longest formula runs on the SIMD back end too', async () => {
  const { roots, row } = kernelOf(
    await build(item('expression', 'f', { expression: `${'A+'.repeat(1999)}A`, inputA: 2 })),
    'f',
    'output',
  );
  expect(onSimd(roots, [row])).toEqual([4000]);
});
