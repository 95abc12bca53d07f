// The WebAssembly side of an evaluator: one memory, a table of kernels, and the loop that finds
// raised flags and calls the kernel of each.

import type { Kernel } from '../../kernel/expression.ts';
import { assemble, moduleOf, RAISED } from '../../kernel/wasm/operation.ts';
import type { MemoryLayout } from '../plan/lay-out-memory.ts';

const PAGE = 65536;

const flagsAt = (offset: number): string => `(v128.load offset=${offset} (local.get $flag))`;
const skip = (count: string): string => `(local.set $flag (i32.add (local.get $flag) ${count}))`;

const DRIVER = `(module
  (import "machine" "memory" (memory 1))
  (import "machine" "kernels" (table 0 funcref))
  (type $kernel (func (param i32 i32) (result i32)))
  (func (export "run") (param $flag i32) (param $end i32) (param $records i32) (result i32)
    (local $raised i32) (local $record i32) (local $runs i32)
    (block $done
      (loop $scan
        (br_if $done (i32.ge_u (local.get $flag) (local.get $end)))
        (local.set $raised (i32.or
          (i8x16.bitmask ${flagsAt(0)})
          (i32.shl (i8x16.bitmask ${flagsAt(16)}) (i32.const 16))))
        (if (i32.eqz (local.get $raised)) (then ${skip('(i32.const 32)')} (br $scan)))
        ${skip('(i32.ctz (local.get $raised))')}
        (br_if $done (i32.ge_u (local.get $flag) (local.get $end)))
        (local.set $record
          (i32.load (i32.add (local.get $records) (i32.shl (local.get $flag) (i32.const 2)))))
        (local.set $runs (i32.sub (local.get $runs) (local.get $flag)))
        (local.set $flag (call_indirect (type $kernel)
          (local.get $flag) (local.get $record) (i32.load16_u (local.get $record))))
        (local.set $runs (i32.add (local.get $runs) (local.get $flag)))
        (br $scan)))
    (local.get $runs)))`;

let driver: WebAssembly.Module | undefined;

type Run = (flag: number, end: number, recordTable: number) => number;

export class Machine {
  bytes!: Uint8Array;
  words!: Int32Array;
  numbers!: Float64Array;
  /** Finds the segment of a long curve's table that holds a time. All three are addresses. */
  seek?: (table: number, time: number) => number;
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  private readonly kernels = new WebAssembly.Table({ initial: 0, element: 'anyfunc' });
  private readonly functions = new WeakMap<Kernel, WebAssembly.ExportValue>();
  private readonly drive = this.instantiate((driver ??= assemble(DRIVER))) as Run;
  private recordTable = 0;
  private top = 0;

  load({ image, kernels, recordTable }: MemoryLayout): void {
    this.top = 0;
    this.allocate(image.byteLength);
    this.words.set(image);
    this.recordTable = recordTable;
    this.kernels.grow(Math.max(0, kernels.length - this.kernels.length));
    kernels.forEach((kernel, index) => {
      const run = this.functions.get(kernel) ?? this.instantiate(moduleOf(kernel));
      this.functions.set(kernel, run);
      this.kernels.set(index, run);
    });
  }

  /** Gives the address of memory that lasts until the next `load`. It may replace the views. */
  allocate(size: number): number {
    const address = this.top;
    this.top += size;
    const { byteLength } = this.memory.buffer;
    if (this.top > byteLength) {
      this.memory.grow(Math.ceil(Math.max(this.top - byteLength, byteLength / 4) / PAGE));
    }
    if (this.bytes?.buffer !== this.memory.buffer) {
      this.bytes = new Uint8Array(this.memory.buffer);
      this.words = new Int32Array(this.memory.buffer);
      this.numbers = new Float64Array(this.memory.buffer);
    }
    return address;
  }

  /** Raises the flags in a zero-ended list. */
  raise(list: number): void {
    const { bytes, words } = this;
    for (let at = list >> 2; words[at]; at++) bytes[words[at]] = RAISED;
  }

  /** Runs the operations whose flags are raised in this span, and counts them. */
  run(flag: number, end: number): number {
    return this.drive(flag, end, this.recordTable);
  }

  /** Runs the kernel that a record names. */
  call(flag: number, record: number): void {
    this.kernelOf(record)(flag, record, 0);
  }

  kernelOf(record: number): Run {
    return this.kernels.get(this.words[record >> 2] & 0xffff) as Run;
  }

  private instantiate(module: WebAssembly.Module): WebAssembly.ExportValue {
    const seek = (table: number, time: number): number => this.seek?.(table, time) ?? table;
    const machine = { memory: this.memory, kernels: this.kernels, seek };
    return new WebAssembly.Instance(module, { machine }).exports.run;
  }
}
