// The oracle: a scene model and an evaluator that share no code with the product. It recurses,
// remembers nothing, and leaves its matrices to three.js.

import { Euler, Matrix4, Quaternion, Vector3 } from 'three';

const axes = (name, initial) =>
  Object.fromEntries([...'XYZ'].map((axis) => [`${name}.${axis}`, initial]));
const vector = (read, name) => [...'XYZ'].map((axis) => read(`${name}.${axis}`));
const limit = (x, low, high) => Math.min(Math.max(x, low), high);

export const OPERATIONS = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  min: Math.min,
  max: Math.max,
  avg: (a, b) => (a + b) / 2,
};

export const TYPES = {
  time: { inputs: {}, outputs: { time: (_, { time }) => time } },
  math: {
    inputs: { input1: 0, input2: 0 },
    outputs: {
      output: (read, { item }) => OPERATIONS[item.operation](read('input1'), read('input2')),
    },
  },
  clamp: {
    inputs: { input: 0, min: 0, max: 1 },
    outputs: { output: (read) => limit(read('input'), read('min'), read('max')) },
  },
  linearBlend: {
    inputs: { inputA: 0, inputB: 0, blend: 0.5 },
    outputs: {
      output: (read) =>
        read('inputA') + (read('inputB') - read('inputA')) * limit(read('blend'), 0, 1),
    },
  },
  measureDistance: {
    inputs: {},
    matrices: ['matrixFrom', 'matrixTo'],
    outputs: {
      output(read) {
        const [a, b] = [read('matrixFrom'), read('matrixTo')];
        return Math.hypot(a[12] - b[12], a[13] - b[13], a[14] - b[14]);
      },
    },
  },
  locator: {
    inputs: { ...axes('pos', 0), ...axes('rot', 0), ...axes('scl', 1) },
    outputs: {
      worldMatrix(read, { parentMatrix }) {
        const turn = new Quaternion().setFromEuler(new Euler(...vector(read, 'rot'), 'YXZ'));
        const [position, scale] = ['pos', 'scl'].map((name) => new Vector3(...vector(read, name)));
        const own = new Matrix4().compose(position, turn, scale);
        return new Matrix4().fromArray(parentMatrix()).multiply(own).toArray();
      },
    },
  },
};

export class Loop extends Error {}

/** `items` holds, by id: type, operation, parent, and values, keys and links by channel. */
export function evaluate(items, id, channel, time, trail = []) {
  const address = `${id}:${channel}`;
  if (trail.includes(address)) throw new Loop(address);
  const further = (other, name) => evaluate(items, other, name, time, [...trail, address]);
  const item = items[id];
  const { inputs, outputs } = TYPES[item.type];
  const identity = new Matrix4().toArray();

  if (outputs[channel]) {
    const parentMatrix = () => (item.parent ? further(item.parent, 'worldMatrix') : identity);
    return outputs[channel]((name) => further(id, name), { item, time, parentMatrix });
  }
  if (item.links[channel]) return further(...item.links[channel]);
  const keys = Object.values(item.keys[channel] ?? {}).sort((a, b) => a.time - b.time);
  if (!keys.length) return item.values[channel] ?? inputs[channel] ?? identity;

  const before = keys.findLast((key) => key.time <= time) ?? keys[0];
  const after = keys.find((key) => key.time > time) ?? before;
  if (before === after || before.interpolation === 'stepped') return before.value;
  return (
    before.value +
    ((after.value - before.value) * (time - before.time)) / (after.time - before.time)
  );
}

export function channelsOf({ type }) {
  const { inputs, outputs, matrices = [] } = TYPES[type];
  return [...Object.keys(inputs), ...matrices, ...Object.keys(outputs)];
}
