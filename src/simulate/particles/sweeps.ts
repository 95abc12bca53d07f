// The two passes over all the live particles that follow a death: finding who signalled, and closing the gaps.

import { cached } from '../../core/arrays.ts';
import { importOfMemory } from '../../kernel/wasm/memory.ts';
import { assemble } from '../../kernel/wasm/operation.ts';
import { increment } from '../../kernel/wasm/scratch.ts';

/** All are addresses. */
interface Sweeps {
  /** Passes over zeros, four at a time, and gives the address at which it stopped. */
  skipZeros(at: number, end: number): number;
  /** Moves words to a lower address. It is quicker than `copyWithin` for many short runs. */
  moveDown(to: number, at: number, end: number): void;
}

const copying = (type: string, size: number): string => `
  (block $done (loop $next
    (br_if $done (i32.gt_u (i32.add (local.get $at) (i32.const ${size})) (local.get $end)))
    (${type}.store (local.get $to) (${type}.load (local.get $at)))
    ${increment('at', size)} ${increment('to', size)} (br $next)))`;

const TEXT = `
  (func (export "skipZeros") (param $at i32) (param $end i32) (result i32)
    (block $done (loop $next
      (br_if $done (v128.any_true (v128.load (local.get $at))))
      ${increment('at', 16)} (br_if $next (i32.lt_u (local.get $at) (local.get $end)))))
    (local.get $at))
  (func (export "moveDown") (param $to i32) (param $at i32) (param $end i32)
    ${copying('v128', 16)} ${copying('i32', 4)})`;

const modules = new Map<boolean, WebAssembly.Module>();

export const sweepsOn = cached((memory: WebAssembly.Memory): Sweeps => {
  const isShared = !(memory.buffer instanceof ArrayBuffer);
  const module = modules.get(isShared) ?? assemble(`(module ${importOfMemory(isShared)} ${TEXT})`);
  modules.set(isShared, module);
  return new WebAssembly.Instance(module, { machine: { memory } }).exports as unknown as Sweeps;
});

/** The gaps are indexes into a column of `count` that lies in the memory, in rising order. */
export function closeGaps(
  memory: WebAssembly.Memory,
  { byteOffset }: Uint32Array,
  gaps: Uint32Array,
  count: number,
): void {
  const { moveDown } = sweepsOn(memory);
  for (let gap = 0; gap < gaps.length; gap++) {
    const from = byteOffset + 4 * (gaps[gap] + 1);
    const end = gap + 1 < gaps.length ? gaps[gap + 1] : count;
    moveDown(from - 4 * (gap + 1), from, byteOffset + 4 * end);
  }
}
