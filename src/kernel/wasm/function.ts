// A function in the kernel language, compiled for calling from TypeScript. On plain numbers it would
// give the same results, many times slower.

import { input, type Scalar } from '../expression.ts';
import { assemble } from './operation.ts';
import { emitScalar } from './scalar.ts';

type Compiled = (numbers: readonly number[]) => number[];

/** It is compiled when it is first called. */
export function compiled(
  count: number,
  compute: (inputs: Scalar[]) => readonly Scalar[],
): Compiled {
  let call: Compiled | undefined;
  const build = (): Compiled => {
    const values = compute(Array.from({ length: count }, (_, part) => input(0, part)));
    const code = emitScalar(values, (_, part) => `(f64.load (i32.const ${8 * part}))`);
    const stores = code.results.map(
      (result, at) => `(f64.store (i32.const ${8 * (count + at)}) ${result})`,
    );
    const { exports } = new WebAssembly.Instance(
      assemble(
        `(module (memory (export "memory") 1) (func (export "run") ${code.locals} ${code.statements} ${stores.join('')}))`,
      ),
    );
    const numbers = new Float64Array((exports.memory as WebAssembly.Memory).buffer);
    return (given) => {
      numbers.set(given);
      (exports.run as () => void)();
      return values.map((_, at) => numbers[count + at]);
    };
  };
  return (numbers) => (call ??= build())(numbers);
}
