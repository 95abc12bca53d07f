// A kernel that depends on the shape of its item: on the text of a source, or on how many links an
// ordered input has. It is traced once for each shape.

import { Lru } from '../core/lru.ts';
import { input, type Kernel, type Scalar } from '../kernel/expression.ts';
import { inputsOf } from '../kernel/graph.ts';
import { hasComponents, widthOf, type Port } from './ports.ts';
import { inRange, type Computation, type Step } from './steps.ts';
import { encode } from './values.ts';

const MAX_LINKS = 256;
const KEPT = 4096;

export const isShaping = ({ spec }: Port): boolean =>
  Boolean(spec.isSource || (spec.ordered && widthOf(spec.type)));

/** Its kernel takes the leaves that are numbers, with an ordered input's links in that input's place. */
export function shapedStep(
  name: string,
  given: Port[],
  outputs: Port[],
  compute: Computation,
): Step {
  const inputs = given.filter((port) => port.width || isShaping(port));
  const writes = outputs.flatMap(({ leaves }) => leaves);
  const kernelOf = (inputCount: number, values: Scalar[]): Kernel => ({
    name,
    inputCount,
    repeats: writes.length === 1 ? repeatedInput(values) : undefined,
    outputs: writes.map((leaf) => ({
      values: values.splice(0, leaf.width),
      fallback: encode(leaf, leaf.initial).flat() as number[],
    })),
  });

  const trace = (shape: (string | number)[]): Kernel => {
    let next = 0;
    const matrices: number[] = [];
    const placeholder = (port: Port): Scalar | Scalar[] => {
      const index = next++;
      if (widthOf(port.type) > 1) matrices.push(index);
      return widthOf(port.type) === 1
        ? inRange(port, input(index))
        : Array.from({ length: 16 }, (_, part) => input(index, part));
    };
    const valueOf = (port: Port): unknown => {
      if (port.spec.isSource) return shape.shift();
      if (!port.spec.ordered)
        return hasComponents(port) ? port.leaves.map(placeholder) : placeholder(port);
      const length = shape.shift() as number;
      if (length > MAX_LINKS)
        throw new Error(`it has ${length} links, and the limit is ${MAX_LINKS}`);
      return Array.from({ length }, () => placeholder(port));
    };
    const results = compute(Object.fromEntries(inputs.map((port) => [port.path, valueOf(port)])));
    const values = outputs.flatMap(({ path }) => results[path] as Scalar);
    const used = new Set(inputsOf(values));
    const ignores = matrices.filter((index) => !used.has(index));
    return { ...kernelOf(next, values), ignores };
  };

  const kernels = new Lru<string, Kernel>(KEPT);
  return {
    routine: kernelOf(
      0,
      writes.flatMap((leaf) => encode(leaf, leaf.initial).flat() as number[]),
    ),
    reads: inputs.flatMap(({ leaves }) => leaves),
    writes,
    specialize(shape) {
      const key = shape.every(Number.isInteger) ? shape.join() : JSON.stringify(shape);
      return kernels.getOrCreate(key, () => trace([...shape]));
    },
  };
}

function repeatedInput(values: readonly Scalar[]): number | undefined {
  const [first] = values;
  if (values.length !== 16 || typeof first === 'number' || first.op !== 'input') return undefined;
  const isPart = (value: Scalar, part: number): boolean =>
    typeof value !== 'number' &&
    value.op === 'input' &&
    value.index === first.index &&
    value.part === part;
  return values.every(isPart) ? first.index : undefined;
}
