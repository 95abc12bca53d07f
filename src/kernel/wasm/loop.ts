// One fused loop over columns of f32, as a WebAssembly module.
//
// `prepare(uniforms)` takes the address of the uniforms, as f64, and fills the loop's table.
// `run(first, end, base, stride)` then does the elements from `first` to `end`, four at a time, so it
// may write up to three past the end. Column n starts at `base + n * stride`.

import { Lru } from '../../core/lru.ts';
import { MAX_THREADS } from '../../core/threads.ts';
import type { Scalar } from '../expression.ts';
import { assemble } from './operation.ts';
import { emitScalar } from './scalar.ts';
import { emitPower, emitSimd, type Signal, type Switch } from './simd.ts';

export type ColumnWrite = readonly [column: number, value: Scalar];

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

/** The most pages that an i32 without its sign can address. */
export const MAX_PAGES = 32767;
export const PAGE_SIZE = 65536;
const MODULES_KEPT = 64;
/** What each thread has for reading images. It is twice what is used, so that no two share a cache line. */
const SCRATCH_SIZE = 128;

/** A memory that loops can run on. */
export const createMemory = (shared = false): WebAssembly.Memory =>
  new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared });

/** Grows a memory to at least so many bytes. That empties its old views, unless it is shared. */
export function reserve(memory: WebAssembly.Memory, size: number): void {
  const missing = size - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / PAGE_SIZE));
}

/** `tableAt` is the address of the table, which holds what is the same for all elements. */
export function emitLoop(
  writes: readonly ColumnWrite[],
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
    writes.map(([, value]) => value),
    (column) => `(v128.load ${address(column)})`,
    signal && [
      signal[1],
      (value) => `${store(signal[0], value)} (local.set $signalled (i32.const 1))`,
    ],
    tableAt,
  );
  const stores = writes.map(([column], index) => store(column, body.results[index]));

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

/** The case that each switch takes, once `prepare` has run. */
export function choicesOf({ switches }: Loop, memory: WebAssembly.Memory): number[] {
  const words = new Uint32Array(memory.buffer);
  return switches.map(({ address, caseCount }) => Math.min(words[address / 4], caseCount - 1));
}

export const importOfMemory = (isShared: boolean): string =>
  `(import "machine" "memory" (memory 1 ${MAX_PAGES}${isShared ? ' shared' : ''}))`;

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
