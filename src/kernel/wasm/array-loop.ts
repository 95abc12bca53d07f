// A kernel run for each element of some arrays in the scratch memory, in f64. It is slower than a SIMD
// loop, but exact, and reads and writes numbers that lie side by side.

import { input, type Scalar } from '../expression.ts';
import { HASH_FACTORS } from '../primitives.ts';
import { emitScalar } from './scalar.ts';
import { addressIn, defineRoutine, type Routine } from './scratch.ts';

/** The ways to read an array of u32. */
const READ_WORD = {
  word: (word: string) => word,
  /** The 24 bits of an id that kernels know. */
  id: (word: string) => `(i32.and ${word} (i32.const 0xffffff))`,
  /** Ids spread evenly from 0 to 2³², by Fibonacci hashing. */
  rank: (word: string) => `(i32.mul ${word} (i32.const ${HASH_FACTORS[0]}))`,
};

export interface ArrayLoop {
  /** For each array that it reads: how many f32 an element has, or else how its one u32 is read. */
  readonly reads: readonly (number | keyof typeof READ_WORD)[];
  readonly uniforms?: number;
  /** `index` counts the elements from 0. */
  compute(elements: Scalar[][], uniforms: Scalar[], index: Scalar): ArrayLoopResults;
}

export interface ArrayLoopResults {
  /** For each array of f32 that it writes, an element's numbers. */
  readonly floats?: readonly (readonly Scalar[])[];
  /** Goes to an array of u32. It is below 2³¹. */
  readonly word?: Scalar;
  /** The routine gives 1 if this is 1 for any element. */
  readonly flag?: Scalar;
}

const named = (prefix: string, length: number): string[] =>
  Array.from({ length }, (_, at) => prefix + at);

/**
 * The routine takes the count, the addresses of the arrays that it reads, of `floats` and of `word`, and then
 * the uniforms. An array may be both read and written.
 */
export const defineArrayLoop = ({ reads, uniforms = 0, compute }: ArrayLoop): Routine =>
  defineRoutine(() => {
    const inputs = (index: number, length: number): Scalar[] =>
      Array.from({ length }, (_, part) => input(index, part));
    const elements = reads.map((read, index) => inputs(index, typeof read === 'number' ? read : 1));
    const results = compute(elements, inputs(reads.length, uniforms), input(reads.length + 1));
    const { floats = [], word, flag = 0 } = results;

    const code = emitScalar([flag, word ?? 0, ...floats.flat()], (index, part) => {
      if (index > reads.length) return '(f64.convert_i32_u (local.get $at))';
      if (index === reads.length) return `(local.get $uniform${part})`;
      const read = reads[index];
      return typeof read === 'number'
        ? `(f64.promote_f32 (f32.load offset=${4 * part} ${addressIn(`read${index}`, read)}))`
        : `(f64.convert_i32_u ${READ_WORD[read](`(i32.load ${addressIn(`read${index}`)})`)})`;
    });
    const [flagged, whole, ...numbers] = code.results;
    const stores = floats.flatMap((values, index) =>
      values.map(
        (_, part) =>
          `(f32.store offset=${4 * part} ${addressIn(`floats${index}`, values.length)} (f32.demote_f64 ${numbers.shift()}))`,
      ),
    );
    const parameters = [...named('read', reads.length), ...named('floats', floats.length)];
    if (word !== undefined) {
      parameters.push('words');
      stores.push(`(i32.store ${addressIn('words')} (i32.trunc_sat_f64_s ${whole}))`);
    }
    return {
      parameters,
      doubles: named('uniform', uniforms),
      locals: code.locals,
      each: `${code.statements} ${stores.join(' ')}
        (local.set $result (i32.or (local.get $result) (f64.eq ${flagged} (f64.const 1))))`,
    };
  });
