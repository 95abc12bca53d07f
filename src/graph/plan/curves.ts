// Keys as kernels. Their segments are data, so editing keys compiles nothing.

import { keysUpTo, type Keyframes } from '../../document/keyframes.ts';
import { wrap, type Span } from '../../kernel/cycles.ts';
import { choose, input, known, type Kernel, type Scalar } from '../../kernel/expression.ts';
import { slerp } from '../../kernel/rotation.ts';
import {
  add,
  clamp,
  div,
  equal,
  less,
  max,
  mul,
  polynomial,
  sub,
  when,
} from '../../kernel/scalar.ts';
import { normalize, type Vector } from '../../kernel/vector.ts';
import type { PiecewiseKernel } from '../../kernel/wasm/operation.ts';
import type { Port } from '../../kit/ports.ts';
import {
  addOperation,
  addSlot,
  report,
  TIME_SLOT,
  type PlacedItem,
  type SlotGraph,
} from './graph.ts';
import { isPlain, SEGMENT_LENGTHS, Segments } from './segments.ts';

const MAX_RELATION_KEYS = 256;
const ENDS_LENGTH = 7;
const HALVINGS = 10;
const REFINEMENTS = 5;

const parts = (index: number, length: number): Scalar[] =>
  Array.from({ length }, (_, part) => input(index, part));
const progressOf = (x: Scalar, [start, end]: Vector): Scalar => div(sub(x, start), sub(end, start));

function spanOf([start, end, before, after, rise, slopeBefore, slopeAfter]: Vector): Span {
  return { start, end, before, after, rise, slopeBefore, slopeAfter };
}

/** The parameter at which a segment with weighted tangents has got through this share of its time. */
function parameterAt(progress: Scalar, [first, second]: Vector): Scalar {
  if (first === 1 && second === 0) return progress;
  const third = sub(1, add(first, second));
  const timeAt = (u: Scalar): Scalar => polynomial(u, [0, first, second, third]);
  let low: Scalar = 0;
  for (let halving = 1; halving <= HALVINGS; halving++) {
    low = add(low, mul(less(timeAt(add(low, 2 ** -halving)), progress), 2 ** -halving));
  }
  let u = add(low, 2 ** -(HALVINGS + 1));
  for (let round = 0; round < REFINEMENTS; round++) {
    const step = div(
      sub(timeAt(u), progress),
      polynomial(u, [first, mul(second, 2), mul(third, 3)]),
    );
    u = clamp(sub(u, step), low, add(low, 2 ** -HALVINGS));
  }
  return when(max(mul(equal(first, 1), equal(second, 0)), equal(progress, 0)), progress, u);
}

function numberAt([x, offset, gain]: Vector, segment: Vector): Scalar {
  const u = parameterAt(progressOf(x, segment), segment.slice(6));
  return add(mul(polynomial(u, segment.slice(2, 6)), gain), offset);
}

function rotationAt(x: Scalar, segment: Vector): Vector {
  const progress = progressOf(x, segment);
  const cubics = [4, 8, 12, 16].map((first) => segment.slice(first, first + 4));
  const [from, to] = [0, 1].map((power) => cubics.map((cubic) => cubic[power]));
  const spline = normalize(cubics.map((cubic) => polynomial(progress, cubic)));
  return choose(segment[2], [
    from,
    slerp(from, to, segment[3], progress),
    when(equal(progress, 0), from, spline),
  ]);
}

function segmentAt(x: Scalar, segments: readonly Vector[]): Vector {
  if (segments.length === 1) return segments[0];
  const half = segments.length >> 1;
  const isEarly = less(x, segments[half][0]);
  if (typeof isEarly === 'number')
    return segmentAt(x, isEarly ? segments.slice(0, half) : segments.slice(half));
  return when(isEarly, segmentAt(x, segments.slice(0, half)), segmentAt(x, segments.slice(half)));
}

/** A curve as a plain function, which gives the numbers of its value. */
export function curveFunction(port: Port, keys: Keyframes): (x: number) => number[] {
  const segments = new Segments(port, keys);
  const numbers = new Float64Array(segments.lengthOf(false));
  const span = spanOf(segments.ends());
  return (x) => {
    const wrapped = wrap(x, span);
    segments.write(Math.max(0, keysUpTo(keys, known(wrapped[0])) - 1), false, numbers, 0);
    const segment = [...numbers];
    if (port.type !== 'quaternion') return [known(numberAt(wrapped, segment))];
    return wrapped[2] ? known(rotationAt(wrapped[0], segment)) : [0, 0, 0, 1];
  };
}

function piecewise(segmentLength: number, valuesOf: (segment: Vector) => Vector): PiecewiseKernel {
  const outputs = valuesOf(parts(1, segmentLength)).map((value, part) => ({
    values: [value],
    fallback: [Number(part === 3)],
  }));
  return { name: 'keys', inputCount: 4, outputs, segmentLength };
}

const ENDS: Kernel = {
  name: 'ends',
  inputCount: 2,
  outputs: [{ values: wrap(input(0), spanOf(parts(1, ENDS_LENGTH))), fallback: [0, 0, 1] }],
};
const NUMBER = {
  plain: piecewise(SEGMENT_LENGTHS.plain, (segment) => [
    polynomial(progressOf(input(0), segment), segment.slice(2)),
  ]),
  full: piecewise(SEGMENT_LENGTHS.weighted, (segment) => [numberAt(parts(0, 3), segment)]),
};
const ROTATION = {
  plain: piecewise(SEGMENT_LENGTHS.rotation, (segment) => rotationAt(input(0), segment)),
  full: piecewise(SEGMENT_LENGTHS.rotation, (segment) =>
    when(input(0, 2), rotationAt(input(0), segment), [0, 0, 0, 1]),
  ),
};

const relations = new Map<number, Kernel>();

/** Its segments are inputs and not a table, so that it runs on every back end. */
function relation(count: number): Kernel {
  let kernel = relations.get(count);
  if (!kernel) {
    const wrapped = wrap(input(0), spanOf(parts(1, ENDS_LENGTH)));
    const segments = Array.from({ length: count }, (_, at) =>
      parts(2 + at, SEGMENT_LENGTHS.weighted),
    );
    const outputs = [
      { values: [numberAt(wrapped, segmentAt(wrapped[0], segments))], fallback: [0] },
    ];
    relations.set(count, (kernel = { name: 'keys', inputCount: 2 + count, outputs }));
  }
  return kernel;
}

/** Whether one plan serves both lists of keys. */
export function sameCurveShape(port: Port | undefined, a: Keyframes, b: Keyframes): boolean {
  return a === b || (port?.spec.keyedBy ? a.length === b.length : isPlain(a) === isPlain(b));
}

/** Adds the operations that compute a keyed channel, and gives their results. */
export function addCurve(
  graph: SlotGraph,
  placed: PlacedItem,
  port: Port,
  keys: Keyframes,
): number[] {
  const results = port.leaves.map(() => addSlot(graph, 1));
  const kernels = port.type === 'quaternion' ? ROTATION : NUMBER;
  const driver = placed.layout.ports.get(port.spec.keyedBy ?? '');
  if (!driver && isPlain(keys)) {
    graph.curves.push({ operation: graph.operations.length });
    addOperation(graph, kernels.plain, placed, port, [TIME_SLOT], results);
    return results;
  }

  const ends = addSlot(graph, ENDS_LENGTH);
  if (!driver) {
    const wrapped = addSlot(graph, 3);
    addOperation(graph, ENDS, placed, port, [TIME_SLOT, ends], [wrapped]);
    graph.curves.push({ operation: graph.operations.length, ends });
    addOperation(graph, kernels.full, placed, port, [wrapped], results);
  } else if (keys.length > MAX_RELATION_KEYS) {
    report(
      graph,
      'error',
      placed,
      port.path,
      `it has ${keys.length} keys, and the limit is ${MAX_RELATION_KEYS}`,
    );
  } else {
    const segments = Array.from({ length: keys.length }, () =>
      addSlot(graph, SEGMENT_LENGTHS.weighted),
    );
    graph.curves.push({ operation: graph.operations.length, ends, segments });
    addOperation(
      graph,
      relation(keys.length),
      placed,
      port,
      [placed.base + driver.index, ends, ...segments],
      results,
    );
  }
  return results;
}
