// Rigs as people make them: numbers, vectors, matrices and constraints of fourteen types, wired at random to
// irregular depths, with a few nodes that feed many. No two rigs are alike. One description builds both contenders.

import assert from 'node:assert/strict';
import { computed, signal } from 'alien-signals';
import { createScene } from 'rigwire';
import { Euler, Matrix4, Vector3 } from 'three';
import { race, report, reportBytes } from './measure.js';

const RIG_SIZE = 100;
const UP = new Vector3(0, 1, 0);
const [a3, b3, euler] = [new Vector3(), new Vector3(), new Euler()];
const turn = new Matrix4();
const positionOf = (matrix, target) => target.setFromMatrixPosition(matrix);

/**
 * Each kind has its share of a rig, its wired inputs, and its constants, of which `k` is a number of the node's own.
 * `peer` is the same in plain JavaScript. It writes a vector or a matrix into `out`, so it allocates nothing.
 */
const KINDS = [
  {
    type: 'oscillator',
    share: 4,
    inputs: { time: 'time' },
    values: (k) => ({ frequency: k }),
    peer: (k, time) => () => Math.sin(2 * Math.PI * k * time()),
  },
  {
    type: 'math',
    share: 8,
    inputs: { input1: 'number', input2: 'number' },
    values: () => ({ operation: 'avg' }),
    peer: (k, a, b) => () => (a() + b()) / 2,
  },
  {
    type: 'math',
    share: 8,
    inputs: { input1: 'number' },
    values: (k) => ({ operation: 'mul', input2: k }),
    peer: (k, a) => () => a() * k,
  },
  {
    type: 'math',
    share: 6,
    inputs: { input1: 'number', input2: 'number' },
    values: () => ({ operation: 'sub' }),
    peer: (k, a, b) => () => a() - b(),
  },
  {
    type: 'remap',
    share: 10,
    inputs: { input: 'number' },
    values: (k) => ({ fromMin: -2, fromMax: 2, toMin: -k, toMax: 1 }),
    peer: (k, a) => () => -k + ((a() + 2) / 4) * (1 + k),
  },
  {
    type: 'clamp',
    share: 5,
    inputs: { input: 'number' },
    values: (k) => ({ min: -k, max: k }),
    peer: (k, a) => () => Math.min(Math.max(a(), -k), k),
  },
  {
    type: 'logic',
    share: 6,
    inputs: { input1: 'number', valueTrue: 'number', valueFalse: 'number' },
    values: (k) => ({ operation: 'greaterThan', input2: k - 1 }),
    peer: (k, test, a, b) => () => (test() > k - 1 ? a() : b()),
  },
  {
    type: 'expression',
    share: 4,
    inputs: { inputA: 'number', inputB: 'number' },
    values: (k) => ({ expression: 'sin(A) * C + B / (1 + B * B)', inputC: k }),
    peer: (k, a, b) => () => {
      const x = b();
      return Math.sin(a()) * k + x / (1 + x * x);
    },
  },
  {
    type: 'vectorByScalar',
    share: 6,
    inputs: { amount: 'number' },
    gives: 'vector',
    values: (k) => ({ vector: `1 ${k} -0.5` }),
    peer: (k, a) => (out) => out.set(1, k, -0.5).multiplyScalar(a()),
  },
  {
    type: 'mathVector',
    share: 6,
    inputs: { vectorA: 'vector', vectorB: 'vector' },
    gives: 'vector',
    values: () => ({ operation: 'add' }),
    peer: (k, a, b) => (out) => out.addVectors(a(), b()),
  },
  {
    type: 'matrixVectorMultiply',
    share: 4,
    inputs: { matrix: 'matrix', input: 'vector' },
    gives: 'vector',
    peer: (k, matrix, a) => (out) => out.copy(a()).applyMatrix4(matrix()),
  },
  {
    type: 'matrixFromParts',
    share: 10,
    inputs: { pos: 'vector', 'rot.Y': 'number' },
    gives: 'matrix',
    values: (k) => ({ 'rot.X': 30 * k, rotOrder: 'XYZ' }),
    peer: (k, position, angle) => (out) => {
      const [y, place] = [angle(), position()];
      return out
        .makeRotationFromEuler(euler.set((k * Math.PI) / 6, y, 0, 'ZYX'))
        .setPosition(place);
    },
  },
  {
    type: 'matrixCompose',
    share: 8,
    inputs: [
      ['inputs', 'matrix'],
      ['inputs', 'matrix'],
    ],
    gives: 'matrix',
    peer: (k, child, parent) => (out) => out.multiplyMatrices(parent(), child()),
  },
  {
    type: 'positionConstraint',
    share: 4,
    inputs: { matrixInput: 'matrix', target: 'matrix' },
    gives: 'matrix',
    output: 'matrixOutput',
    values: (k) => ({ weight: k / 2 }),
    peer: (k, input, target) => (out) => {
      const [own, goal] = [input(), target()];
      return out.copy(own).setPosition(positionOf(own, a3).lerp(positionOf(goal, b3), k / 2));
    },
  },
  {
    type: 'aimConstraint',
    share: 3,
    inputs: { matrixInput: 'matrix' },
    gives: 'matrix',
    output: 'matrixOutput',
    values: (k) => ({ target: `1 0 0 0 0 1 0 0 0 0 1 0 ${9 * k} 2 7 1` }),
    // Like the node, it keeps the input's scale.
    peer: (k, input) => (out) => {
      const own = input();
      turn.lookAt(a3.set(9 * k, 2, 7), positionOf(own, b3), UP);
      return out.copy(turn).scale(a3.setFromMatrixScale(own)).setPosition(b3);
    },
  },
  {
    type: 'measureDistance',
    share: 4,
    inputs: { matrixFrom: 'matrix', matrixTo: 'matrix' },
    peer: (k, from, to) => () => {
      const [start, end] = [from(), to()];
      return positionOf(start, a3).distanceTo(positionOf(end, b3));
    },
  },
].map(({ inputs, ...kind }) => ({
  gives: 'number',
  output: 'output',
  values: () => ({}),
  inputs: Array.isArray(inputs) ? inputs : Object.entries(inputs),
  ...kind,
}));

/** The nodes of some rigs, each after those that it reads. */
function describeRigs(count) {
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const bag = KINDS.flatMap((kind) => Array(kind.share).fill(kind));
  const nodes = [];
  for (let rig = 0; rig < count; rig++) {
    const made = { time: [undefined], number: [], vector: [], matrix: [] };
    while (nodes.length < (rig + 1) * RIG_SIZE) {
      const kind = bag[Math.floor(random() * bag.length)];
      if (kind.inputs.some(([, type], at) => made[type].length <= at)) continue;
      const sources = [];
      for (const [, type] of kind.inputs) {
        const free = made[type].filter((node) => !sources.includes(node));
        // One wire in four comes from one of the rig's first nodes, and the others mostly from its latest.
        const share = random() ** 3;
        sources.push(
          free[Math.floor(free.length * (random() < 0.25 ? share : 0.999 - 0.999 * share))],
        );
      }
      const node = { id: `n${nodes.length}`, kind, sources, k: 0.5 + random() };
      made[kind.gives].push(node);
      nodes.push(node);
    }
  }
  const read = new Set(nodes.flatMap(({ sources }) => sources));
  return { nodes, ends: nodes.filter((node) => !read.has(node)) };
}

/** Both contenders give the sum of one number from each node that feeds no other. */
async function rigwire({ nodes, ends }) {
  const lines = [];
  const addresses = [];
  for (const { id, kind, sources, k } of nodes) {
    lines.push(`item.create ${kind.type} ${id}`);
    for (const [name, value] of Object.entries(kind.values(k)))
      lines.push(`channel.value {${value}} channel:{${id}:${name}}`);
    sources.forEach((source, at) => {
      const input = `${id}:${kind.inputs[at][0]}`;
      if (source) lines.push(`channel.link add {${source.id}:${source.kind.output}} {${input}}`);
    });
  }
  for (const { id, kind } of ends) {
    if (kind.gives === 'matrix')
      lines.push(
        `item.create matrixVector x${id}`,
        `channel.link add {${id}:${kind.output}} {x${id}:input}`,
      );
    addresses.push(
      { number: `${id}:output`, vector: `${id}:output.X`, matrix: `x${id}:element` }[kind.gives],
    );
  }
  const scene = createScene();
  await scene.run(lines.join('\n'));
  const handles = addresses.map((address) => scene.channel(address));
  return (tick) => {
    scene.setTime(tick / 60);
    let sum = 0;
    for (const handle of handles) sum += handle.get();
    return sum;
  };
}

function alienSignals({ nodes, ends }) {
  const clock = signal(0);
  const signals = new Map();
  for (const node of nodes) {
    const { kind, sources, k } = node;
    const compute = kind.peer(k, ...sources.map((source) => signals.get(source) ?? clock));
    const Value = { vector: Vector3, matrix: Matrix4 }[kind.gives];
    // A change is told by identity, so a node takes turns between two objects.
    const [first, second] = Value ? [new Value(), new Value()] : [];
    signals.set(
      node,
      computed(Value ? (last) => compute(last === first ? second : first) : compute),
    );
  }
  const [numbers, vectors, matrices] = ['number', 'vector', 'matrix'].map((type) =>
    ends.filter(({ kind }) => kind.gives === type).map((node) => signals.get(node)),
  );
  return (tick) => {
    clock(tick / 60);
    let sum = 0;
    for (const end of numbers) sum += end();
    for (const end of vectors) sum += end().x;
    for (const end of matrices) sum += end().elements[0];
    return sum;
  };
}

/** Many rigs give long rows of nodes of one type. A single rig gives none, and is our worst case. */
export async function mixedRigs() {
  for (const [count, goal] of [
    [50, 3],
    [1, 1],
  ]) {
    const rigs = describeRigs(count);
    const frames = { Rigwire: await rigwire(rigs), 'alien-signals': alienSignals(rigs) };
    for (const tick of [7, 100, 1234]) {
      const [ours, theirs] = Object.values(frames).map((frame) => frame(tick));
      assert(Math.abs(ours - theirs) < 1e-7 * rigs.ends.length, `${ours} is not ${theirs}`);
    }
    const title = count > 1 ? `${count} different rigs` : 'One rig';
    report(`${title} of ${RIG_SIZE} mixed nodes, changed by time`, await race(frames), {
      'alien-signals': goal,
    });
    reportBytes(frames);
  }
}
