// One fused loop over columns of f32, as a WebAssembly module.
//
// `prepare(uniforms)` takes the address of the uniforms, as f64, and fills the loop's table.
// `run(first, end, base, stride)` then does the elements from `first` to `end`, four at a time, so it
// may write up to three past the end. Column n starts at `base + n * stride`.

import { Lru } from '../../core/lru.ts';
import { MAX_THREADS } from '../../core/threads.ts';
import type { Scalar } from '../expression.ts';
import { importOfMemory } from './memory.ts';
import { assemble } from './operation.ts';
import { emitScalar } from './scalar.ts';
import { emitPower, emitSimd, type Signal, type Switch } from './simd.ts';

export { createMemory, importOfMemory, MAX_PAGES, PAGE_SIZE, reserve } from './memory.ts';

export type ColumnWrite = readonly [column: number, value: Scalar];
/** A multiple of four numbers for each element, side by side. They take the room of as many columns. */
export type RowWrite = readonly [firstColumn: number, values: readonly Scalar[]];

export interface Loop {
  readonly text: string;
  readonly tableSize: number;
  readonly switches: readonly Switch[];
  /** The same loop with its switches fixed. It gives the same bits, and needs fewer registers. */
  specialize(choices: readonly number[]): Pick<Loop, 'text'>;
}

export interface LoopExports {
  prepare(uniforms: number): void;
  /** Says whether any element gave a signal. */
  run(first: number, end: number, base: number, stride: number): number;
}

const MODULES_KEPT = 64;
/** What each thread has for reading images. It is twice what is used, so that no two share a cache line. */
const SCRATCH_SIZE = 128;

/** `tableAt` is the address of the table, which holds what is the same for all elements. */
export function emitLoop(
  writes: readonly (ColumnWrite | RowWrite)[],
  signal?: readonly [column: number, Signal],
  tableAt = 0,
): Loop {
  const used = new Set<number>();
  const address = (column: number): string => {
    used.add(column);
    return `(i32.add (local.get $at) (local.get $column${column}))`;
  };
  const store = (column: number, value: string): string =>
    `(v128.store ${address(column)} ${value})`;
  const body = emitSimd(
    writes.flatMap(([, value]) => value),
    (column) => `(v128.load ${address(column)})`,
    signal && [
      signal[1],
      (value) => `${store(signal[0], value)} (local.set $signalled (i32.const 1))`,
    ],
    tableAt,
  );
  const results = [...body.results];
  const stores = writes.map(([column, value]) => {
    if (!Array.isArray(value)) return store(column, results.shift() as string);
    used.add(column);
    return storeRows(column, results.splice(0, value.length));
  });

  const setup = emitScalar(
    body.table.map(({ value }) => value),
    (_, part) => `(f64.load offset=${8 * part} (local.get $uniforms))`,
  );
  const entries = body.table.map(({ isWhole }, index) => {
    const [shape, narrow] = isWhole
      ? ['i32x4', 'i32.trunc_sat_f64_s']
      : ['f32x4', 'f32.demote_f64'];
    return `(v128.store (i32.const ${tableAt + 16 * index}) (${shape}.splat (${narrow} ${setup.results[index]})))`;
  });
  const offset = (name: string): string =>
    `(i32.add (local.get $base) (i32.shl (local.get ${name}) (i32.const 2)))`;

  const offsets = [...used].map(
    (column) => `(local.set $column${column} (i32.mul (local.get $stride) (i32.const ${column})))`,
  );
  const loads = body.table.flatMap((_, index) =>
    body.locals.has(`$t${index}`)
      ? `(local.set $t${index} (v128.load (i32.const ${tableAt + 16 * index})))`
      : [],
  );
  const locals = [
    ...[...body.locals].map((name) => `(local ${name} v128)`),
    ...[...used].map((column) => `(local $column${column} i32)`),
  ];

  // Each thread's scratch space follows the table.
  const scratchAt = tableAt + 16 * body.table.length;
  const hasScratch = readsImages(body.statements());
  if (hasScratch) {
    locals.push('(local $scratch i32)');
    offsets.push(
      `(local.set $scratch (i32.add (i32.const ${scratchAt}) (i32.mul (global.get $thread) (i32.const ${SCRATCH_SIZE}))))`,
    );
  }

  const textOf = (choices?: readonly number[]): string => `
    (func (export "prepare") (param $uniforms i32)
      ${setup.locals} ${setup.statements} ${entries.join('\n')})
    (func (export "run") (param $at i32) (param $end i32) (param $base i32) (param $stride i32) (result i32)
      (local $signalled i32) (local $never i32) ${locals.join(' ')}
      ${[...offsets, ...loads].join('\n')}
      (local.set $at ${offset('$at')})
      (local.set $end ${offset('$end')})
      (local.set $never (i32.eqz (local.get $stride)))
      (loop $next
        ${body.statements(choices)}
        ${stores.join('\n')}
        (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))
      (local.get $signalled))`;
  return {
    text: textOf(),
    tableSize: 16 * body.table.length + (hasScratch ? MAX_THREADS * SCRATCH_SIZE : 0),
    switches: body.switches,
    specialize: (choices) => ({ text: textOf(choices) }),
  };
}

/** Transposes each four vectors, so that each element's numbers lie together. */
function storeRows(column: number, vectors: readonly string[]): string {
  const rowSize = 4 * vectors.length;
  const passed = `(i32.mul (i32.sub (local.get $at) (local.get $base)) (i32.const ${vectors.length}))`;
  const row = `(i32.add (i32.add (local.get $base) (local.get $column${column})) ${passed})`;
  const stores = [0, 1, 2, 3].flatMap((lane) => {
    const half = lane & 2;
    const pair = 2 * (lane & 1);
    const zipped = (first: number): string =>
      shuffle([half, half + 4, half + 1, half + 5], vectors[first], vectors[first + 1]);
    return Array.from({ length: vectors.length / 4 }, (_, group) => {
      const lanes = [pair, pair + 1, pair + 4, pair + 5];
      const four = shuffle(lanes, zipped(4 * group), zipped(4 * group + 2));
      return `(v128.store offset=${rowSize * lane + 16 * group} ${row} ${four})`;
    });
  });
  return stores.join('\n');
}

/** Four of the eight numbers in two vectors. */
export function shuffle(lanes: readonly number[], a: string, b: string): string {
  const bytes = lanes.flatMap((lane) => [0, 1, 2, 3].map((byte) => 4 * lane + byte));
  return `(i8x16.shuffle ${bytes.join(' ')} ${a} ${b})`;
}

/** The case that each switch takes, once `prepare` has run. */
export function choicesOf({ switches }: Loop, words: Uint32Array): number[] {
  return switches.map(({ address, caseCount }) => Math.min(words[address / 4], caseCount - 1));
}

const IMPORTS_FOR_IMAGES = `(import "machine" "texel" (func $texel (param i32 i32)))
  (import "machine" "thread" (global $thread i32))`;
const readsImages = (text: string): boolean => text.includes('$scratch');

let powerText: string | undefined;
const modules = new Lru<string, WebAssembly.Module>(MODULES_KEPT);

/** The latest modules are kept, so that undoing a change of wiring compiles nothing. */
export function moduleOfLoop({ text }: Pick<Loop, 'text'>, isShared: boolean): WebAssembly.Module {
  const texel = readsImages(text) ? IMPORTS_FOR_IMAGES : '';
  const power = text.includes('call $pow') ? (powerText ??= emitPower()) : '';
  const whole = `(module ${importOfMemory(isShared)} ${texel} ${text} ${power})`;
  return modules.getOrCreate(whole, () => assemble(whole));
}

/** An image and the way that it is read, as plain data that can be sent to a thread. */
export interface SampledImage {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array | Uint8ClampedArray | Uint16Array | Float32Array;
  /** Unless the data are floats: what each whole number stands for, as a colour and as alpha. */
  readonly levels: readonly Float32Array[];
  /** The two rows of the matrix that takes UVs to the image. */
  readonly placement: readonly number[];
  readonly wrapU: string;
  readonly wrapV: string;
  readonly isSmooth: boolean;
}

export interface Sampler {
  /** Writes red, green, blue and alpha to `into`, from `at` on and `stride` apart. */
  (u: number, v: number, into: Float32Array, at: number, stride: number): void;
  readonly image: SampledImage;
}

/**
 * Threads that run a loop at once need different numbers. Only the first `lanes` of each four elements read images.
 * It is sent to helper threads as text, so it uses nothing from outside itself.
 */
export function instantiateLoop(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  samplers: readonly Sampler[],
  thread = 0,
  lanes = 4,
): LoopExports {
  let floats = new Float32Array(0);
  const machine = {
    memory,
    thread,
    texel(image: number, address: number): void {
      // Growing a memory empties its old views, unless it is shared.
      if (!floats.length) floats = new Float32Array(memory.buffer);
      for (let at = address / 4; at < address / 4 + lanes; at++)
        samplers[image](floats[at], floats[at + 4], floats, at, 4);
    },
  };
  return new WebAssembly.Instance(module, { machine }).exports as unknown as LoopExports;
}
