// What kernels cannot do to arrays in the scratch memory: gather, and work on whole 4×4 matrices.

import { addressIn, defineRoutine } from './scratch.ts';

const wordIn = (array: string): string => `(i32.load ${addressIn(array)})`;
/** For each column of a matrix, or each axis. */
const repeat = (length: number, textOf: (at: number) => string): string =>
  Array.from({ length }, (_, at) => textOf(at)).join(' ');

/** `(count, to, from, indexes, stride)`: one number for each index, of those that lie `stride` numbers apart. */
export const gatherNumbers = defineRoutine(() => ({
  parameters: ['to', 'from', 'indexes', 'stride'],
  each: `(i32.store ${addressIn('to')}
    (i32.load ${addressIn('from', 1, `(i32.mul ${wordIn('indexes')} (local.get $stride))`)}))`,
}));

/** `(count, to, from, indexes)` */
export const gatherMatrices = defineRoutine(() => ({
  parameters: ['to', 'from', 'indexes'],
  locals: '(local $source i32)',
  each: `(local.set $source ${addressIn('from', 16, wordIn('indexes'))})
    ${repeat(4, (column) => `(v128.store offset=${16 * column} ${addressIn('to', 16)} (v128.load offset=${16 * column} (local.get $source)))`)}`,
}));

const column = (matrix: string, at: number): string =>
  `(v128.load offset=${16 * at} (local.get $${matrix}))`;

/** The sum of three columns, each times a number of the vector at `offset` from the address in `vector`. */
const combination = (columnAt: (axis: number) => string, vector: string, offset: number): string =>
  `${repeat(3, (axis) => `(f32x4.mul ${columnAt(axis)} (v128.load32_splat offset=${offset + 4 * axis} (local.get $${vector})))`)}
    (f32x4.add) (f32x4.add)`;

/** `(count, to, outer, inner, innerCount)`: each outer affine matrix times each inner one, the inner running fastest. */
export const multiplyMatrices = defineRoutine(() => ({
  parameters: ['to', 'outer', 'inner', 'innerCount'],
  locals: `(local $left i32) (local $right i32) ${repeat(4, (at) => `(local $column${at} v128)`)}`,
  each: `(local.set $left ${addressIn('outer', 16)})
    ${repeat(4, (at) => `(local.set $column${at} ${column('left', at)})`)}
    (local.set $right (local.get $inner))
    (loop $inner
      ${repeat(
        4,
        (
          at,
        ) => `(local.get $to) ${combination((axis) => `(local.get $column${axis})`, 'right', 16 * at)}
          ${at === 3 ? '(local.get $column3) (f32x4.add)' : ''} (v128.store offset=${16 * at})`,
      )}
      (local.set $to (i32.add (local.get $to) (i32.const 64)))
      (br_if $inner (i32.lt_u (local.tee $right (i32.add (local.get $right) (i32.const 64)))
        ${addressIn('inner', 16, '(local.get $innerCount)')})))`,
}));

/**
 * `(count, matrices, box)`: `box` has four vectors of four numbers. The first two are the centre and the half size of
 * a box, and the others a minimum and a maximum, which grow to hold that box as each matrix places it.
 */
export const boundMatrices = defineRoutine(() => ({
  parameters: ['matrices', 'box'],
  locals: '(local $matrix i32) (local $centre v128) (local $reach v128)',
  each: `(local.set $matrix ${addressIn('matrices', 16)})
    ${combination((axis) => column('matrix', axis), 'box', 0)} ${column('matrix', 3)} (f32x4.add) (local.set $centre)
    ${combination((axis) => `(f32x4.abs ${column('matrix', axis)})`, 'box', 16)} (local.set $reach)
    (v128.store offset=32 (local.get $box) (f32x4.pmin ${column('box', 2)} (f32x4.sub (local.get $centre) (local.get $reach))))
    (v128.store offset=48 (local.get $box) (f32x4.pmax ${column('box', 3)} (f32x4.add (local.get $centre) (local.get $reach))))`,
}));
