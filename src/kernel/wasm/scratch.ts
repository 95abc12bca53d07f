// One WebAssembly memory for each thread, into which whole arrays are copied, worked on, and copied out again.
// Nothing in it lasts from one task to the next. Addresses are in bytes, and every number takes four.

import { createMemory, importOfMemory, reserve } from './memory.ts';
import { assemble } from './operation.ts';

type Numbers = Float32Array | Int32Array | Uint32Array;

/** Long arrays pass through in batches of so many elements, which keeps the memory small. */
export const BATCH = 65_536;
/** The bytes before this are kept for a SIMD loop's table and uniforms. */
export const SCRATCH_START = 4096;

export class Scratch {
  readonly memory = createMemory();
  /** Both are replaced when the memory grows. */
  floats = new Float32Array(0);
  words = new Uint32Array(0);
  private top = SCRATCH_START;

  /** Room for so many numbers, and for the four more that a SIMD loop may touch. */
  allocate(length: number): number {
    const address = this.top;
    this.top += 64 * Math.ceil((length + 4) / 16);
    if (this.top > this.floats.byteLength) {
      reserve(this.memory, this.top);
      this.floats = new Float32Array(this.memory.buffer);
      this.words = new Uint32Array(this.memory.buffer);
    }
    return address;
  }

  /** Copies numbers in as f32, and gives their address. */
  put(values: Numbers, first = 0, length = values.length, at = this.allocate(length)): number {
    this.floats.set(partOf(values, first, length), at / 4);
    return at;
  }

  /** Copies whole numbers in, and gives their address. */
  putWords(
    values: Uint32Array,
    first = 0,
    length = values.length,
    at = this.allocate(length),
  ): number {
    this.words.set(partOf(values, first, length), at / 4);
    return at;
  }

  /** Gives the address of so many copies of a number. */
  fill(value: number, length: number, at = this.allocate(length)): number {
    this.floats.fill(value, at / 4, at / 4 + length);
    return at;
  }

  /** Copies so many numbers out, to the place `first` of an array. */
  take(address: number, length: number, into: Float32Array | Uint32Array, first = 0): void {
    const numbers = into instanceof Float32Array ? this.floats : this.words;
    into.set(numbers.subarray(address / 4, address / 4 + length), first);
  }

  /** Frees all that `work` has allocated, once it returns. */
  within<Result>(work: () => Result): Result {
    const { top } = this;
    try {
      return work();
    } finally {
      this.top = top;
    }
  }

  /** Calls `work` for each batch of so many elements, and frees what it allocates. */
  inBatches(count: number, work: (first: number, length: number) => void, batch = BATCH): void {
    for (let first = 0; first < count; first += batch)
      this.within(() => work(first, Math.min(batch, count - first)));
  }
}

const partOf = (values: Numbers, first: number, length: number): Numbers =>
  length === values.length ? values : values.subarray(first, first + length);

let own: Scratch | undefined;

/** It is made when it is first needed. */
export const scratch = (): Scratch => (own ??= new Scratch());

/** Gives the functions in some WebAssembly text, on the scratch memory. They are compiled when they are first asked for. */
export function scratchLoops<Loops>(textOf: () => string): () => Loops {
  let loops: Loops | undefined;
  return () => {
    if (loops) return loops;
    const module = assemble(`(module ${importOfMemory(false)} ${textOf()})`);
    const machine = { memory: scratch().memory };
    return (loops = new WebAssembly.Instance(module, { machine }).exports as Loops);
  };
}

/** The instruction that adds a constant to an integer variable. */
export const increment = (name: string, by: number): string =>
  `(local.set $${name} (i32.add (local.get $${name}) (i32.const ${by})))`;

/** Takes the count of elements, and then the routine's own parameters. */
export type Routine = (count: number, ...parameters: number[]) => number;

export interface RoutineText {
  /** The names of the i32 parameters after the count. */
  readonly parameters: readonly string[];
  /** The names of the f64 parameters, which come last. */
  readonly doubles?: readonly string[];
  /** This and the rest are WebAssembly text. */
  readonly locals?: string;
  /** It runs for each `$at` from 0 up to `$count`. The routine gives what it leaves in `$result`. */
  readonly each: string;
}

/** A loop over elements in the scratch memory. It is compiled when it is first called. */
export function defineRoutine(textOf: () => RoutineText): Routine {
  const loops = scratchLoops<{ run: Routine }>(() => {
    const { parameters, doubles = [], locals = '', each } = textOf();
    const declared = (names: readonly string[], type: string): string =>
      names.map((name) => `(param $${name} ${type})`).join(' ');
    return `(func (export "run") ${declared(['count', ...parameters], 'i32')} ${declared(doubles, 'f64')} (result i32)
        ${locals} (local $at i32) (local $result i32)
        (if (local.get $count) (then (loop $next ${each}
          (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 1))) (local.get $count))))))
        (local.get $result))`;
  });
  return (...parameters) => loops().run(...parameters);
}

/** The instruction that gives an element's address, in an array with `size` numbers for each. */
export const addressIn = (array: string, size = 1, index = '(local.get $at)'): string =>
  `(i32.add (local.get $${array}) (i32.mul ${index} (i32.const ${4 * size})))`;
